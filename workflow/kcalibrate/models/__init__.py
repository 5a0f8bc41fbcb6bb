"""Fitting, and prediction for people whom the fit has not seen."""
