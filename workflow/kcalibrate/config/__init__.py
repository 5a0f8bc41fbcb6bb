"""The schemas of the config and of cohort.yaml, and a study's resolution against its preset."""
