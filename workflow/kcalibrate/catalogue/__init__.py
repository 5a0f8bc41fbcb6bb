"""Published equations, as data."""
