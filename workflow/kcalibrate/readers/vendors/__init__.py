"""Files as devices write them. Each format is a module with `recognises` and `read`."""
