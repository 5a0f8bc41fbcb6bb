"""Weippert et al. 2013: chest acceleration against oxygen uptake."""
