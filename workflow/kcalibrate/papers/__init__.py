"""One folder a paper: its preset, published values, tables and figures."""
