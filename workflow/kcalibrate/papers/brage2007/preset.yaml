title: Levels of individual calibration, after Brage 2007
criterion: aee_j_min_kg # the paper's physical activity intensity, PAI
energy: {trim_breaths: true, moving_epochs: 3}
rest: {method: [supplied, mean], start_s: 420}
sleep: {method: [supplied, days]}
acceleration: {m_s2_per_count: 0.003} # Actiheart's
windows:
  epoch_s: 15
  phases:
    treadmill:
      walk test: [0, 180]
      level walking: [180, 540]
      graded walking: [540, 900]
      level running: [960, 1230]
activity_groups: # the last that fits counts
  level_walking: "*walk*"
  graded_walking: ["*graded*", "*uphill*"]
  level_running: "*run*"
  other_exercise: [] # counts for heart rate only
  walk_test: "walk*test"
  step_test: "*step*"
  step_recovery: "*step*recovery*"
  treadmill_recovery: "*treadmill*recovery*"
features_if_present: [acc_m_s2, hras_bpm, hr_bpm, vo2_ml_min_kg, elapsed_s, step_rate_per_min]
validation: leave_one_out
models: # the levels themselves are fitted by the paper's own code
  acc_level7_published: &published
    label: ACC, level 7 as published
    equation: brage2007_acc_level7
    activities: [level_walking, graded_walking, level_running]
    optional: true
    plot: false
  hr_level7_published:
    <<: *published
    label: HR, level 7 as published
    equation: brage2007_hr_level7
    activities: &exercise [level_walking, graded_walking, level_running, other_exercise]
  branched_level7_published:
    label: Branched, level 7 as published
    combine:
      from_acc: acc_level7_published
      from_hr: hr_level7_published
      transition_hr: 0.80 * shr_bpm + 28.3
      flex_hr: 0.37 * shr_bpm - 2.5
    activities: [level_walking, graded_walking, level_running]
    optional: true
    plot: false
  keytel:
    {<<: *published, label: Keytel 2005, equation: keytel2005, activities: *exercise}
