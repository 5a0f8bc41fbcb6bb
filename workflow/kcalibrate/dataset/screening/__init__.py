"""Leaving out what the user has excluded and what cannot be right, and asking where that is open."""
