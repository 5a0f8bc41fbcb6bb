"""A simulated cohort that follows the paper's protocol."""
