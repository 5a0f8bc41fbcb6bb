"""A cohort's sheets, and the ingestion of its recordings onto one time axis."""
