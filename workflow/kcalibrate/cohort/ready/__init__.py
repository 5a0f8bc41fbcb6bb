"""A cohort that is one ready table, perhaps with a sheet of participants beside it."""
