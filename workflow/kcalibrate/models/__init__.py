"""Applying a study's models, and predicting people whom a fit has not seen."""
