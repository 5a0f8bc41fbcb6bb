keytel2005: &keytel
  label: Keytel 2005
  citation: Keytel et al. 2005
  grade: second-hand
  site: any
  ranges: {age_y: [18, 45]}
  population: adults aged 18 to 45, at 57 to 90% of maximal heart rate
  output: ee_kj_min
  pieces:
    - when: male > 0.5
      value: -55.0969 + 0.6309 * hr_bpm + 0.1988 * mass_kg + 0.2017 * age_y
    - value: -20.4022 + 0.4472 * hr_bpm - 0.1263 * mass_kg + 0.0740 * age_y

keytel2005_fitness:
  <<: *keytel
  label: Keytel 2005, with VO2max
  pieces:
    - when: male > 0.5
      value: >-
        -95.7735 + 0.6344 * hr_bpm + 0.3942 * mass_kg + 0.2713 * age_y + 0.4044 * vo2max_ml_min_kg
    - value: >-
        -59.3954 + 0.4498 * hr_bpm + 0.1032 * mass_kg + 0.2735 * age_y + 0.3802 * vo2max_ml_min_kg
