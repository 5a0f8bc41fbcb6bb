"""From signals and epochs to the feature table."""
