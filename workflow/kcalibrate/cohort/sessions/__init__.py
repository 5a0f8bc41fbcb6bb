"""Reading a cohort's recordings onto one time axis for each session."""
