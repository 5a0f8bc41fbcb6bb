"""Each stage's one entry, which the scripts, `analyse` and `check` all call."""
