"""Running studies: the plan, jobs and their resources, and each stage's one entry."""
