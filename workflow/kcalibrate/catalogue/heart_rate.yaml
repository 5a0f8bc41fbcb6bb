# Equations on heart rate.

keytel2005: &keytel
  label: Keytel 2005
  citation: Keytel et al. 2005
  grade: second-hand
  site: any
  ranges: {age_y: [18, 45], mass_kg: [47, 120]}
  extrapolated_if:  # with the maximum taken as 220 less age
    under 57% of maximal heart rate: hr_bpm < 0.57 * (220 - age_y)
    over 90% of maximal heart rate: hr_bpm > 0.9 * (220 - age_y)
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

wicks2011: &net
  label: Wicks 2011, heart rate index
  citation: Wicks et al. 2011, doi:10.1249/MSS.0b013e318217276e
  grade: second-hand
  confirmed_in: the abstracts of two validations, PMC7745899 and PMC3841054
  site: any
  population: the group means of 60 studies
  output: met
  extrapolated_if: {below rest: value < 1}
  caution: It rests on the resting heart rate, so give rest_hr_bpm in the participants sheet.
  value: 6 * hr_bpm / (hr_bpm - hr_above_rest_bpm) - 5  # the brackets hold the resting heart rate

bragada2009:
  <<: *net
  label: Bragada 2009, net heart rate
  citation: Bragada et al. 2009, Journal of Sports Science and Medicine 8:616
  confirmed_in: the journal's own abstract of the paper
  population: 39 middle-aged and older adults aged 58.2 ± 11.0, walking at 3 to 6 km/h
  ranges: {age_y: [18, null]}  # the abstract gives no range
  caution: Its resting heart rate is supine; give that as rest_hr_bpm in the participants sheet.
  value: 1.265780 + 0.109479 * hr_above_rest_bpm
