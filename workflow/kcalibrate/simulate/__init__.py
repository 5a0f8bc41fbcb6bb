"""Simulated cohorts, written as ordinary raw files and sheets."""
