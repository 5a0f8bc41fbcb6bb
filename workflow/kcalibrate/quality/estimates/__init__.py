"""The checks of a device's estimates. Its errors are the result, and no fault."""
