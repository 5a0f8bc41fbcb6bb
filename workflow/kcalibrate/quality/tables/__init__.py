"""The checks of a table's cells and rows."""
