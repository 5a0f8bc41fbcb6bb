# snakemake --profile profiles/slurm
# The rules ask for memory and time by the size of their input, and for twice as much at each retry.
executor: slurm
jobs: 200
retries: 2
rerun-incomplete: true
latency-wait: 60
# default-resources:
#   slurm_partition: yours
#   slurm_account: yours
