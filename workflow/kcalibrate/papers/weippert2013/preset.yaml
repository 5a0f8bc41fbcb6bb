title: Acceleration against oxygen uptake, after Weippert 2013
criterion: vo2_ml_min_kg
windows: {last_s: 180, epoch_s: 30}
acceleration: {resample_hz: 25.6}
validation: holdout
split: order
features_if_present: ["*_hr_bpm", "*_breathing_rate_per_min"]
models:
  odba: {label: ODBA, formula: odba_mg_s, optional: true}
  tav: {label: TAV, formula: tav_mg, optional: true}
  tav_branch:
    label: TAV-branch
    formula: tav_mg
    fit: branched
    branch: {upper_activities: ["*walk*", "*run*", "*jog*"], upper_fit: all}
    optional: true
  vedba: {label: VeDBA, formula: vedba_mg, optional: true}
  odba_published: {label: ODBA (published), equation: weippert2013_odba, optional: true}
  tav_published: {label: TAV (published), equation: weippert2013_tav, optional: true}
  tav_branch_published:
    {label: TAV-branch (published), equation: weippert2013_tav_branch, optional: true}
  vedba_published: {label: VeDBA (published), equation: weippert2013_vedba, optional: true}
