"""What looks wrong in the recordings. It warns, and changes data only where asked to."""
