"""The sheets of a cohort folder: participants, recordings, bouts and urine samples."""
