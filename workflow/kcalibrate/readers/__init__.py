"""From the files of devices to signals."""
