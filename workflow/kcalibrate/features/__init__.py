"""The features of one person's epochs."""
