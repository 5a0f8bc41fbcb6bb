"""Statistics that take arrays and give numbers."""
