# Coefficients of Table 4. The Discussion's walking slope of 831 is not used.
# The ranges of acceleration are read off Figure 1; that of BMI is the rule of inclusion.
brandes2012_walking_kj_sum: &brandes
  citation: Brandes et al. 2012, doi:10.1249/MSS.0b013e318260402b
  grade: paper
  site: lower back
  ranges: {age_y: [8, 81], bmi_kg_m2: [null, 27.5], bfen_g: [0.19, 0.9]}
  floor: 0
  extrapolated_if: {below rest: value < 0}
  population: 186 healthy children and adults aged 8 to 81, with a BMI up to 27.5
  caution: It holds only for its own activity; far from that activity's accelerations it is implausible.
  label: Brandes 2012, walking, absolute, without interaction
  output: aee_kj_min
  pieces:
    - value: -18.61 + 0.24 * mass_kg + 53.97 * bfen_g

brandes2012_walking_kj:
  <<: *brandes
  label: Brandes 2012, walking, absolute
  output: aee_kj_min
  pieces:
    - value: -3.24 + 0.01 * mass_kg + 8.97 * bfen_g + 0.68 * mass_kg * bfen_g

brandes2012_walking_per_kg:
  <<: *brandes
  label: Brandes 2012, walking, per kg
  output: aee_j_min_kg
  pieces:
    - value: -40.19 + 816.11 * bfen_g

brandes2012_cycling_kj_sum:
  <<: *brandes
  label: Brandes 2012, cycling, absolute, without interaction
  ranges: &cycling {age_y: [8, 81], bmi_kg_m2: [null, 27.5], bfen_g: [0.09, 0.31]}
  output: aee_kj_min
  pieces:
    - value: -23.44 + 0.39 * mass_kg + 125.91 * bfen_g

brandes2012_cycling_kj:
  <<: *brandes
  label: Brandes 2012, cycling, absolute
  ranges: *cycling
  output: aee_kj_min
  pieces:
    - value: 10.5 - 0.15 * mass_kg - 65.95 * bfen_g + 3.02 * mass_kg * bfen_g

brandes2012_cycling_per_kg:
  <<: *brandes
  label: Brandes 2012, cycling, per kg
  ranges: *cycling
  output: aee_j_min_kg
  pieces:
    - value: 29.83 + 1895.23 * bfen_g

brandes2012_stairs_kj_sum:
  <<: *brandes
  label: Brandes 2012, stairs, absolute, without interaction
  ranges: &stairs {age_y: [8, 81], bmi_kg_m2: [null, 27.5], bfen_g: [0.2, 0.78]}
  output: aee_kj_min
  pieces:
    - value: -20.2 + 0.55 * mass_kg + 51.55 * bfen_g

brandes2012_stairs_kj:
  <<: *brandes
  label: Brandes 2012, stairs, absolute
  ranges: *stairs
  output: aee_kj_min
  pieces:
    - value: 6.52 + 0.15 * mass_kg - 15.21 * bfen_g + 1.02 * mass_kg * bfen_g

brandes2012_stairs_per_kg:
  <<: *brandes
  label: Brandes 2012, stairs, per kg
  ranges: *stairs
  output: aee_j_min_kg
  pieces:
    - value: 256.17 + 759.25 * bfen_g
