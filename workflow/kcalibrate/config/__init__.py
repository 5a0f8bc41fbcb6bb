"""The config's schema, and its resolution against a paper's preset."""
