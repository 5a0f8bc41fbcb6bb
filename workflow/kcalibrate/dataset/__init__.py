"""A whole cohort's epochs: what they support, and which stay."""
