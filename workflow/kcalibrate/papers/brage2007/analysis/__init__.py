"""Fitting and applying the seven levels of calibration."""
