# Second-hand: the coefficients were read in other software, not in the paper.
keytel2005: &keytel
  label: Keytel 2005
  citation: Keytel et al. 2005
  site: chest strap
  population: adults aged 18 to 45, at 57 to 90% of maximal heart rate
  output: ee_kj_min
  pieces:
    - when: male > 0.5
      value: -55.0969 + 0.6309 * hr_bpm + 0.1988 * mass_kg + 0.2017 * age_y
    - value: -20.4022 + 0.4472 * hr_bpm - 0.1263 * mass_kg + 0.0740 * age_y

keytel2005_aee:
  <<: *keytel
  label: Keytel 2005, above rest
  output: aee_j_min_kg
  pieces:
    - when: male > 0.5
      value: >-
        (-55.0969 + 0.6309 * hr_bpm + 0.1988 * mass_kg + 0.2017 * age_y - rmr_kj_min)
        * 1000 / mass_kg
    - value: >-
        (-20.4022 + 0.4472 * hr_bpm - 0.1263 * mass_kg + 0.0740 * age_y - rmr_kj_min)
        * 1000 / mass_kg
