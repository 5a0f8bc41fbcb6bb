"""The checks that set a person or a bout against the others, and against what a body can do."""
