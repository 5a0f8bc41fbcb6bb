# Tables 2 and 3 as printed, but for the level-7 heart-rate constant, which is +207: with the
# printed -207 the paper's own walking point (HRaS 35, PAI 152) gives -275 and -262, not 139 and 152.
# The personal terms of levels 1 to 6 are measured from a person's tests, or given in their sheet.
brage2007_acc_level7: &acc7
  label: Brage 2007, ACC, level 7
  citation: Brage et al. 2007, doi:10.1152/japplphysiol.00092.2006
  grade: paper
  site: chest
  ranges: &bodies {age_y: [22, 54], mass_kg: [48, 104], height_cm: [150, 190]}
  population: 51 healthy adults aged 22 to 54, walking and running on a treadmill
  output: aee_j_min_kg
  floor: 0
  pieces:
    - {when: acc_m_s2 < 0.5, value: 248 * acc_m_s2}
    - {when: acc_m_s2 < 2.25, value: 68 * acc_m_s2 + 90}
    - {when: acc_m_s2 < 34 / 7, value: 64 * acc_m_s2 + 99}
    - value: 78 * acc_m_s2 + 31

brage2007_acc_level1: &acc1
  <<: *acc7
  label: Brage 2007, ACC, level 1
  where:
    walk_slope: 1.0 * acc_walk_slope_treadmill_vo2
    walk_intercept: 1.0 * acc_walk_intercept_treadmill_vo2
    run_slope: 0.97 * acc_run_slope_treadmill_vo2
    run_intercept: 0.97 * acc_run_intercept_treadmill_vo2 + 43
  caution: &joints The paper gives the joints of level 7 only, and they are used here.
  pieces: # each starts no lower than the last has ended
    - when: acc_m_s2 < 0.5
      value: acc_m_s2 / 0.5 * (walk_slope * 0.5 + walk_intercept)
    - when: acc_m_s2 < 2.25
      value: walk_slope * acc_m_s2 + walk_intercept
    - when: acc_m_s2 < 34 / 7
      value: >-
        walk_slope * 2.25 + walk_intercept + (acc_m_s2 - 2.25) / (34 / 7 - 2.25) *
        max(run_slope * 34 / 7 + run_intercept - walk_slope * 2.25 - walk_intercept, 0)
    - value: max(run_slope * acc_m_s2 + run_intercept, walk_slope * 2.25 + walk_intercept)

brage2007_acc_level1_excl_run: &acc1_excl_run
  <<: *acc1
  label: Brage 2007, ACC, level 1 excl run
  where:
    walk_slope: 1.0 * acc_walk_slope_treadmill_vo2
    walk_intercept: 1.0 * acc_walk_intercept_treadmill_vo2
    run_slope: "78"
    run_intercept: "31"

brage2007_acc_level2: &acc2
  <<: *acc1
  label: Brage 2007, ACC, level 2
  where:
    walk_slope: 5.0 + 0.91 * acc_walk_slope_treadmill_no_vo2
    walk_intercept: 0.88 * acc_walk_intercept_treadmill_no_vo2 + 13
    run_slope: 0.88 * acc_run_slope_treadmill_no_vo2
    run_intercept: 0.83 * acc_run_intercept_treadmill_no_vo2 + 84

brage2007_acc_level2_excl_run: &acc2_excl_run
  <<: *acc1
  label: Brage 2007, ACC, level 2 excl run
  where:
    walk_slope: 5.0 + 0.91 * acc_walk_slope_treadmill_no_vo2
    walk_intercept: 0.88 * acc_walk_intercept_treadmill_no_vo2 + 13
    run_slope: "78"
    run_intercept: "31"

brage2007_acc_level3: &acc3
  <<: *acc1
  label: Brage 2007, ACC, level 3
  where:
    walk_slope: 46 + 0.15 * acc_slope_step_vo2
    walk_intercept: 0.072 * acc_intercept_step_vo2 + 81
    run_slope: 62 + 0.13 * acc_slope_step_vo2
    run_intercept: 0.13 * acc_intercept_step_vo2 - 21

brage2007_acc_level4: &acc4
  <<: *acc1
  label: Brage 2007, ACC, level 4
  where:
    walk_slope: 43 + 0.18 * acc_slope_step_no_vo2
    walk_intercept: 0.038 * acc_intercept_step_no_vo2 + 83
    run_slope: 57 + 0.18 * acc_slope_step_no_vo2
    run_intercept: 0.65 * acc_intercept_step_no_vo2 - 85

brage2007_acc_level5: &acc5
  <<: *acc1
  label: Brage 2007, ACC, level 5
  where:
    walk_slope: 43 + 0.15 * acc_ratio_walk_vo2
    walk_intercept: 0.27 * acc_ratio_walk_vo2 + 42
    run_slope: "80"
    run_intercept: 0.76 * acc_ratio_walk_vo2 - 131

brage2007_acc_level6: &acc6
  <<: *acc1
  label: Brage 2007, ACC, level 6
  where:
    walk_slope: 43 + 0.14 * acc_ratio_walk_no_vo2
    walk_intercept: 0.14 * acc_ratio_walk_no_vo2 + 65
    run_slope: "81"
    run_intercept: 0.74 * acc_ratio_walk_no_vo2 - 131

brage2007_hr_level1: &hr1
  <<: *acc7
  label: Brage 2007, HR, level 1
  where:
    slope: 1.0 * hr_slope_treadmill_vo2
    intercept: 1.0 * hr_intercept_treadmill_vo2
  site: any
  ranges: {<<: *bodies, shr_bpm: [39, 71]}
  extrapolated_if:
    a heart-rate line below zero: (hras_bpm > 0) * (value <= 0)
    below the flex point: hras_bpm < 0.37 * shr_bpm - 2.5
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: hras_bpm / (0.37 * shr_bpm - 2.5) * (slope * (0.37 * shr_bpm - 2.5) + intercept)
    - value: slope * hras_bpm + intercept

brage2007_hr_level1_excl_run: &hr1_excl_run
  <<: *hr1
  label: Brage 2007, HR, level 1 excl run
  where:
    slope: 1.4 + 0.78 * hr_slope_walking_vo2
    intercept: 0.85 * hr_intercept_walking_vo2 - 1.6 * shr_bpm + 76

brage2007_hr_level2: &hr2
  <<: *hr1
  label: Brage 2007, HR, level 2
  where:
    slope: 1.0 * hr_slope_treadmill_no_vo2
    intercept: 0.89 * hr_intercept_treadmill_no_vo2 - 1.1 * shr_bpm + 49

brage2007_hr_level2_excl_run: &hr2_excl_run
  <<: *hr1
  label: Brage 2007, HR, level 2 excl run
  where:
    slope: 2.4 + 0.65 * hr_slope_walking_no_vo2
    intercept: 0.76 * hr_intercept_walking_no_vo2 - 3.3 * shr_bpm + 147

brage2007_hr_level3: &hr3
  <<: *hr1
  label: Brage 2007, HR, level 3
  where:
    slope: 3.4 + 0.51 * hr_slope_step_vo2
    intercept: >-
      0.27 * hr_intercept_step_vo2 + 8.5 * step_duration_min - 1.8 * step_recovery_hras_bpm - 71

brage2007_hr_level4: &hr4
  <<: *hr1
  label: Brage 2007, HR, level 4
  where:
    slope: 3.3 + 0.52 * hr_slope_step_no_vo2
    intercept: >-
      0.30 * hr_intercept_step_no_vo2 + 4.9 * step_duration_min - 1.3 * step_recovery_hras_bpm -
      0.85 * shr_bpm - 13

brage2007_hr_level5: &hr5
  <<: *hr1
  label: Brage 2007, HR, level 5
  where:
    slope: 5.1 + 0.21 * hr_ratio_walk_vo2
    intercept: 23 * hr_ratio_walk_vo2 + 30 * log(walk_rmssd_ms) + 39 * male - 1.2 * shr_bpm - 230

brage2007_hr_level6: &hr6
  <<: *hr1
  label: Brage 2007, HR, level 6
  where:
    slope: 5.0 + 0.23 * hr_ratio_walk_no_vo2
    intercept: 22 * hr_ratio_walk_no_vo2 + 9.2 * log(walk_rmssd_ms) + 31 * male - 2.6 * shr_bpm - 82

brage2007_hr_level7: &hr7
  <<: *hr1
  label: Brage 2007, HR, level 7
  where:
    slope: 5.5 + 1.6 * male
    intercept: -7.8 * shr_bpm * male + 338 * male - 4.7 * shr_bpm + 207

brage2007_branched_level7: &branched
  <<: *hr1
  label: Brage 2007, branched, level 7
  where: {from_acc: *acc7, from_hr: *hr7}
  site: chest
  extrapolated_if: {a heart-rate line below zero: (hras_bpm > 0) * (from_hr <= 0)}
  pieces: # the paper's boxes 1 to 4
    - when: (acc_m_s2 >= 0.075) * (hras_bpm >= 0.80 * shr_bpm + 28.3)
      value: 0.9 * from_hr + 0.1 * from_acc
    - when: acc_m_s2 >= 0.075
      value: 0.5 * from_hr + 0.5 * from_acc
    - when: hras_bpm >= 0.37 * shr_bpm - 2.5
      value: 0.5 * from_hr + 0.5 * from_acc
    - value: 0.1 * from_hr + 0.9 * from_acc

brage2007_branched_level1:
  <<: *branched
  label: Brage 2007, branched, level 1
  where: {from_acc: *acc1, from_hr: *hr1}
  caution: *joints

brage2007_branched_level1_excl_run:
  <<: *branched
  label: Brage 2007, branched, level 1 excl run
  where: {from_acc: *acc1_excl_run, from_hr: *hr1_excl_run}
  caution: *joints

brage2007_branched_level2:
  <<: *branched
  label: Brage 2007, branched, level 2
  where: {from_acc: *acc2, from_hr: *hr2}
  caution: *joints

brage2007_branched_level2_excl_run:
  <<: *branched
  label: Brage 2007, branched, level 2 excl run
  where: {from_acc: *acc2_excl_run, from_hr: *hr2_excl_run}
  caution: *joints

brage2007_branched_level3:
  <<: *branched
  label: Brage 2007, branched, level 3
  where: {from_acc: *acc3, from_hr: *hr3}
  caution: *joints

brage2007_branched_level4:
  <<: *branched
  label: Brage 2007, branched, level 4
  where: {from_acc: *acc4, from_hr: *hr4}
  caution: *joints

brage2007_branched_level5:
  <<: *branched
  label: Brage 2007, branched, level 5
  where: {from_acc: *acc5, from_hr: *hr5}
  caution: *joints

brage2007_branched_level6:
  <<: *branched
  label: Brage 2007, branched, level 6
  where: {from_acc: *acc6, from_hr: *hr6}
  caution: *joints
