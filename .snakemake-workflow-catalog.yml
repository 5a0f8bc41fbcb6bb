# Read by the Snakemake workflow catalog. The rules share the environment in which kcalibrate is
# installed, so neither conda nor apptainer is a deployment method here.
usage:
  mandatory-flags:
    desc: Install kcalibrate first, with `pip install` and this repository's address.
    flags: --cores 2
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
