"""Tables of signals that are no vendor's format, and that a layout describes."""
