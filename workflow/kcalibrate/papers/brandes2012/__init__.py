"""Brandes et al. 2012: lower-back acceleration in walking, cycling and stair walking."""
