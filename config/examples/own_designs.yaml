# Three studies without a paper. Each cohort.yaml credits its data.
studies:
  beltrame:
    title: Does heart rate add to acceleration?
    cohort: ../shared/cohorts/beltrame2017
    criterion: vo2_ml_min_kg
    windows: {epoch_s: 30}
    models:
      motion: {formula: acc_dynamic_g}
      motion_and_heart: {formula: acc_dynamic_g + hr_bpm}

  watch:
    title: A smartwatch against a calorimeter
    cohort: ../shared/cohorts/openmetabolics
    criterion: calorimeter_ee_w # two devices give `ee`, so each is named
    models:
      watch: {column: watch_ee_w}
      heart_rate: {formula: hr_bpm + mass_kg}

  weee:
    title: Heart rate in steady state
    cohort: ../shared/cohorts/weee2022
    criterion: vo2_ml_min_kg
    windows: {last_s: 120, steady_state: true}
    models:
      heart_rate: {formula: hr_bpm}
