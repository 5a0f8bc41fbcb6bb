"""Drafting a cohort.yaml for a folder of recordings."""
