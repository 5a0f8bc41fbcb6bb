"""What the readers of vendors' formats share. A format is a module with `recognises` and `read`."""
