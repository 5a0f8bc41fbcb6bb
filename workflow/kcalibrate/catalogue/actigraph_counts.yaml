# Equations on an ActiGraph's counts at the hip.

freedson1998: &common
  site: hip
  population: adults
  output: met
  ranges: {age_y: [18, null]}
  label: Freedson 1998
  citation: Freedson et al. 1998
  grade: second-hand
  pieces:
    - value: 1.439008 + 0.000795 * counts_per_min

hendelman2000_walking:
  <<: *common
  label: Hendelman 2000, walking
  citation: Hendelman et al. 2000
  grade: second-hand
  pieces:
    - value: 1.602 + 0.000638 * counts_per_min

hendelman2000_all:
  <<: *common
  label: Hendelman 2000, all activities
  citation: Hendelman et al. 2000
  grade: second-hand
  pieces:
    - value: 2.922 + 0.000409 * counts_per_min

swartz2000:
  <<: *common
  label: Swartz 2000
  citation: Swartz et al. 2000
  grade: second-hand
  pieces:
    - value: 2.606 + 0.0006863 * counts_per_min

sasaki2011:
  <<: *common
  label: Sasaki 2011
  citation: Sasaki et al. 2011
  grade: second-hand
  pieces:
    - value: 0.668876 + 0.000863 * vector_counts_per_min

crouter2006:
  <<: *common
  label: Crouter 2006
  citation: Crouter et al. 2006
  grade: paper
  epoch_s: 60
  pieces:
    - when: counts_per_min <= 50
      value: "1"
    - when: 0 < counts_cv_percent <= 10
      value: 2.379833 * exp(0.00013529 * counts_per_min)
    - value: >-
        2.330519 + 0.001646 * counts_per_min - 1.2017e-7 * counts_per_min ** 2
        + 3.3779e-12 * counts_per_min ** 3

crouter2010:
  <<: *common
  label: Crouter 2010
  citation: Crouter et al. 2010
  grade: paper
  epoch_s: 10
  caution: The paper then averages the six estimates of each minute.
  pieces:
    - when: counts_per_min / 6 <= 8
      value: "1"
    - when: counts_lowest_cv_percent <= 10
      value: 2.294275 * exp(0.00084679 * counts_per_min / 6)
    - value: >-
        0.749395 + 0.716431 * log(counts_per_min / 6) - 0.179874 * log(counts_per_min / 6) ** 2
        + 0.033173 * log(counts_per_min / 6) ** 3
