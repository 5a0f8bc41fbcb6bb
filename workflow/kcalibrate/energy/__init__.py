"""Energy expenditure from gas exchange, and units."""
