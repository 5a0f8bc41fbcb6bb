"""Finding a cohort's recordings by the patterns of their paths."""
