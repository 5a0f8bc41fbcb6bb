# Second-hand: the coefficients were read in other software, not in the paper.
freedson1998:
  label: Freedson 1998
  citation: Freedson et al. 1998
  site: hip
  population: adults walking and running on a treadmill, with an ActiGraph's vertical counts
  output: met
  pieces:
    - value: 1.439008 + 0.000795 * counts_per_min
