"""The `kcalibrate` command: what comes before and after a run of Snakemake."""
