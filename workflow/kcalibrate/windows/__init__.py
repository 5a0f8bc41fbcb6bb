"""From bouts to analysis windows and epochs."""
