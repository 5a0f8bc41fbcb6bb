"""Columns that a study needs, worked out from those that a table or a sheet has."""
