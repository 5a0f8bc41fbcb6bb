# Snakemake reads this by itself. A job that was interrupted is run again without being asked.
rerun-incomplete: true
