# A real cohort in one command: this fetches 2.7 MB into downloads/ and checks it.
# Every predictor is from the sensor shirt; nothing that the calorimeter measured is an input.
studies:
  beltrame2017:
    title: Better models than a line on acceleration
    cohort: downloads/beltrame2017/TB-File-01.csv
    download:
      url: https://raw.githubusercontent.com/BXS-Lab/Comparative-Evaluation-of-Wearable-Oxygen-Uptake-Estimators/cebe75a034dda790de9c4bbab6fc7ff563843324/data/TB-File-01.csv
      sha256: 39e0473d536d3badec2df0caead7ff11b2765470ec372bcf266a3cdd279c4b01
      traits: {mass_kg: Weight}
      description:
        title: Walking and daily activities with a sensor shirt and a portable calorimeter
        source: Beltrame, Amelard, Wong & Hughson 2017, doi:10.1038/srep45738
        licence: CC BY 4.0
        layouts:
          merged:
            participant_column: ID
            rate_hz: 1
            channels:
              vo2: {column: VO2, unit: mL/min}
              hr: {column: HR}
              acc_dynamic: {column: ACC, unit: g}
    criterion: vo2_ml_min_kg
    windows: {epoch_s: 30}
    agreement: {equivalence_percent: 10}
    models:
      acceleration: {formula: acc_dynamic_g}
      ridge:
        formula: &all acc_dynamic_g + acc_dynamic_g_lag1 + acc_dynamic_g_lag2 + hr_above_rest_bpm
        fit: ridge
      boosting: {formula: *all, fit: gradient_boosting}
