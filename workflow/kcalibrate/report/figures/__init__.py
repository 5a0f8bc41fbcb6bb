"""The figures that every study gets, and the style of all figures."""
