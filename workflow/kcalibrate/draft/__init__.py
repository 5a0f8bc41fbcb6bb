"""From a folder or a table, as it is, to a cohort.yaml and a config."""
