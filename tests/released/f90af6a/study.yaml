studies:
  lab:
    cohort: cohort
    criterion: vo2_ml_min_kg
    windows: {last_s: 60, epoch_s: 30}
    rest: {method: mean}
    features: [aee_j_min_kg, ee_w, met]
    equations: {stored: stored.yaml}
    agreement: {equivalence_percent: 10, subgroups: {sex: []}}
    models:
      line: {formula: mad_mg}
      selected: {formula: enmo_mg + hr_bpm + male, fit: stepwise}
      mixed: {formula: mad_mg + hr_bpm, fit: mixed, plot: false}
      gls: {formula: hr_bpm, fit: gls, plot: false}
      stored: {equation: stored, plot: false}
      keytel: {equation: keytel2005, plot: false}
  preset:
    paper: weippert2013
    cohort: cohort
    windows: {last_s: 60}
