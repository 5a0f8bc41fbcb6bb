"""Numbers, names, marks and tables as a reader sees them."""
