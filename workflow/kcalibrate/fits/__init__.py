"""The ways of fitting a formula: arrays in, a fit out."""
