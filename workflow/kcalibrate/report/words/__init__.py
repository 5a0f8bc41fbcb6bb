"""Results, names and numbers in words."""
