"""Filters, counts, beats and resampling: arrays in, arrays out."""
