"""Brage et al. 2007: seven levels of individual calibration of heart rate and acceleration."""
