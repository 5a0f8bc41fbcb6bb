# Four watches against a cart in 40 people: Shcherbina et al. 2017, doi:10.3390/jpm7020003.
# Their published errors are those of each stage's first minute. Steady state is nearer in the last.
studies:
  last_minute: &watches
    title: Four wrist-worn devices, in the last minute of each stage
    cohort: ../shared/cohorts/shcherbina2017
    criterion: cart_ee_kcal_min
    windows: {last_s: 60}
    agreement: {equivalence_percent: 10, by: [sex]}
    models:
      apple: {column: apple_ee_kcal_min, label: Apple Watch}
      basis: {column: basis_ee_kcal_min, label: Basis Peak}
      fitbit: {column: fitbit_ee_kcal_min, label: Fitbit Surge}
      microsoft: {column: microsoft_ee_kcal_min, label: Microsoft Band}
  first_minute:
    <<: *watches
    title: Four wrist-worn devices, in the first minute of each stage
    windows: {start_s: 0, end_s: 60}
    flagged: keep # as the authors did
