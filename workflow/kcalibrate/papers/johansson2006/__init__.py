"""Johansson et al. 2006: heart rate with activity counts against doubly labelled water."""
