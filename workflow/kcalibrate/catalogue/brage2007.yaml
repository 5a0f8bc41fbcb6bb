# Tables 2 and 3 as printed, but for the level-7 heart-rate constant, which is +207: with the
# printed -207 the paper's own walking point (HRaS 35, PAI 152) gives -275 and -262, not 139 and 152.
# The inputs of levels 1 to 6 are the columns of a study's tables/calibration.csv.
brage2007_acc_level7: &brage
  label: Brage 2007, ACC, level 7
  citation: Brage et al. 2007, doi:10.1152/japplphysiol.00092.2006
  grade: paper
  site: chest
  ranges: {age_y: [22, 54]}
  population: 51 healthy adults aged 22 to 54, walking and running on a treadmill
  output: aee_j_min_kg
  floor: 0
  pieces:
    - {when: acc_m_s2 < 0.5, value: 248 * acc_m_s2}
    - {when: acc_m_s2 < 2.25, value: 68 * acc_m_s2 + 90}
    - {when: acc_m_s2 < 34 / 7, value: 64 * acc_m_s2 + 99}
    - value: 78 * acc_m_s2 + 31

brage2007_hr_level1:
  <<: *brage
  label: Brage 2007, HR, level 1
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (1.0 * (0.37  *  shr_bpm - 2.5) *
        hr_slope_treadmill_vo2 + 1.0 * hr_intercept_treadmill_vo2)
    - value: >-
        1.0 * hras_bpm * hr_slope_treadmill_vo2 + 1.0 * hr_intercept_treadmill_vo2

brage2007_hr_level1_excl_run:
  <<: *brage
  label: Brage 2007, HR, level 1 excl run
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (1.4 * (0.37  *  shr_bpm - 2.5) + 0.78 * (0.37  *
        shr_bpm - 2.5) * hr_slope_walking_vo2 + 0.85 * hr_intercept_walking_vo2 - 1.6 * shr_bpm +
        76)
    - value: >-
        1.4 * hras_bpm + 0.78 * hras_bpm * hr_slope_walking_vo2 + 0.85 * hr_intercept_walking_vo2
        - 1.6 * shr_bpm + 76

brage2007_hr_level2:
  <<: *brage
  label: Brage 2007, HR, level 2
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (1.0 * (0.37  *  shr_bpm - 2.5) *
        hr_slope_treadmill_no_vo2 + 0.89 * hr_intercept_treadmill_no_vo2 - 1.1 * shr_bpm + 49)
    - value: >-
        1.0 * hras_bpm * hr_slope_treadmill_no_vo2 + 0.89 * hr_intercept_treadmill_no_vo2 - 1.1 *
        shr_bpm + 49

brage2007_hr_level2_excl_run:
  <<: *brage
  label: Brage 2007, HR, level 2 excl run
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (2.4 * (0.37  *  shr_bpm - 2.5) + 0.65 * (0.37  *
        shr_bpm - 2.5) * hr_slope_walking_no_vo2 + 0.76 * hr_intercept_walking_no_vo2 - 3.3 *
        shr_bpm + 147)
    - value: >-
        2.4 * hras_bpm + 0.65 * hras_bpm * hr_slope_walking_no_vo2 + 0.76 *
        hr_intercept_walking_no_vo2 - 3.3 * shr_bpm + 147

brage2007_hr_level3:
  <<: *brage
  label: Brage 2007, HR, level 3
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (3.4 * (0.37  *  shr_bpm - 2.5) + 0.51 * (0.37  *
        shr_bpm - 2.5) * hr_slope_step_vo2 + 0.27 * hr_intercept_step_vo2 + 8.5 *
        step_duration_min - 1.8 * step_recovery_hras_bpm - 71)
    - value: >-
        3.4 * hras_bpm + 0.51 * hras_bpm * hr_slope_step_vo2 + 0.27 * hr_intercept_step_vo2 + 8.5
        * step_duration_min - 1.8 * step_recovery_hras_bpm - 71

brage2007_hr_level4:
  <<: *brage
  label: Brage 2007, HR, level 4
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (3.3 * (0.37  *  shr_bpm - 2.5) + 0.52 * (0.37  *
        shr_bpm - 2.5) * hr_slope_step_no_vo2 + 0.30 * hr_intercept_step_no_vo2 + 4.9 *
        step_duration_min - 1.3 * step_recovery_hras_bpm - 0.85 * shr_bpm - 13)
    - value: >-
        3.3 * hras_bpm + 0.52 * hras_bpm * hr_slope_step_no_vo2 + 0.30 * hr_intercept_step_no_vo2
        + 4.9 * step_duration_min - 1.3 * step_recovery_hras_bpm - 0.85 * shr_bpm - 13

brage2007_hr_level5:
  <<: *brage
  label: Brage 2007, HR, level 5
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (5.1 * (0.37  *  shr_bpm - 2.5) + 0.21 * (0.37  *
        shr_bpm - 2.5) * hr_ratio_walk_vo2 + 23 * hr_ratio_walk_vo2 + 30 * log(walk_rmssd_ms) + 39
        * male - 1.2 * shr_bpm - 230)
    - value: >-
        5.1 * hras_bpm + 0.21 * hras_bpm * hr_ratio_walk_vo2 + 23 * hr_ratio_walk_vo2 + 30 *
        log(walk_rmssd_ms) + 39 * male - 1.2 * shr_bpm - 230

brage2007_hr_level6:
  <<: *brage
  label: Brage 2007, HR, level 6
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (5.0 * (0.37  *  shr_bpm - 2.5) + 0.23 * (0.37  *
        shr_bpm - 2.5) * hr_ratio_walk_no_vo2 + 22 * hr_ratio_walk_no_vo2 + 9.2 *
        log(walk_rmssd_ms) + 31 * male - 2.6 * shr_bpm - 82)
    - value: >-
        5.0 * hras_bpm + 0.23 * hras_bpm * hr_ratio_walk_no_vo2 + 22 * hr_ratio_walk_no_vo2 + 9.2
        * log(walk_rmssd_ms) + 31 * male - 2.6 * shr_bpm - 82

brage2007_hr_level7:
  <<: *brage
  label: Brage 2007, HR, level 7
  site: any
  pieces:
    - when: hras_bpm <= 0
      value: "0"
    - when: hras_bpm < 0.37 * shr_bpm - 2.5
      value: >-
        hras_bpm / (0.37 * shr_bpm - 2.5) * (5.5 * (0.37  *  shr_bpm - 2.5) + 1.6 * (0.37  *
        shr_bpm - 2.5) * male - 7.8 * shr_bpm * male + 338 * male - 4.7 * shr_bpm + 207)
    - value: >-
        5.5 * hras_bpm + 1.6 * hras_bpm * male - 7.8 * shr_bpm * male + 338 * male - 4.7 * shr_bpm
        + 207

brage2007_acc_level1:
  <<: *brage
  label: Brage 2007, ACC, level 1
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (1.0 * 0.5 * acc_walk_slope_treadmill_vo2 + 1.0 *
        acc_walk_intercept_treadmill_vo2)
    - when: acc_m_s2 < 2.25
      value: >-
        1.0 * acc_m_s2 * acc_walk_slope_treadmill_vo2 + 1.0 * acc_walk_intercept_treadmill_vo2
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (1.0 * 2.25 * acc_walk_slope_treadmill_vo2 + 1.0 *
        acc_walk_intercept_treadmill_vo2) + (acc_m_s2 - 2.25) * (0.97 * 34 / 7 *
        acc_run_slope_treadmill_vo2 + 0.97 * acc_run_intercept_treadmill_vo2 + 43)) / (34 / 7 -
        2.25)
    - value: >-
        0.97 * acc_m_s2 * acc_run_slope_treadmill_vo2 + 0.97 * acc_run_intercept_treadmill_vo2 +
        43

brage2007_acc_level1_excl_run:
  <<: *brage
  label: Brage 2007, ACC, level 1 excl run
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (1.0 * 0.5 * acc_walk_slope_treadmill_vo2 + 1.0 *
        acc_walk_intercept_treadmill_vo2)
    - when: acc_m_s2 < 2.25
      value: >-
        1.0 * acc_m_s2 * acc_walk_slope_treadmill_vo2 + 1.0 * acc_walk_intercept_treadmill_vo2
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (1.0 * 2.25 * acc_walk_slope_treadmill_vo2 + 1.0 *
        acc_walk_intercept_treadmill_vo2) + (acc_m_s2 - 2.25) * (78 * 34 / 7 + 31)) / (34 / 7 -
        2.25)
    - value: >-
        78 * acc_m_s2 + 31

brage2007_acc_level2:
  <<: *brage
  label: Brage 2007, ACC, level 2
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (5.0 * 0.5 + 0.91 * 0.5 * acc_walk_slope_treadmill_no_vo2 + 0.88 *
        acc_walk_intercept_treadmill_no_vo2 + 13)
    - when: acc_m_s2 < 2.25
      value: >-
        5.0 * acc_m_s2 + 0.91 * acc_m_s2 * acc_walk_slope_treadmill_no_vo2 + 0.88 *
        acc_walk_intercept_treadmill_no_vo2 + 13
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (5.0 * 2.25 + 0.91 * 2.25 * acc_walk_slope_treadmill_no_vo2 + 0.88
        * acc_walk_intercept_treadmill_no_vo2 + 13) + (acc_m_s2 - 2.25) * (0.88 * 34 / 7 *
        acc_run_slope_treadmill_no_vo2 + 0.83 * acc_run_intercept_treadmill_no_vo2 + 84)) / (34 /
        7 - 2.25)
    - value: >-
        0.88 * acc_m_s2 * acc_run_slope_treadmill_no_vo2 + 0.83 *
        acc_run_intercept_treadmill_no_vo2 + 84

brage2007_acc_level2_excl_run:
  <<: *brage
  label: Brage 2007, ACC, level 2 excl run
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (5.0 * 0.5 + 0.91 * 0.5 * acc_walk_slope_treadmill_no_vo2 + 0.88 *
        acc_walk_intercept_treadmill_no_vo2 + 13)
    - when: acc_m_s2 < 2.25
      value: >-
        5.0 * acc_m_s2 + 0.91 * acc_m_s2 * acc_walk_slope_treadmill_no_vo2 + 0.88 *
        acc_walk_intercept_treadmill_no_vo2 + 13
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (5.0 * 2.25 + 0.91 * 2.25 * acc_walk_slope_treadmill_no_vo2 + 0.88
        * acc_walk_intercept_treadmill_no_vo2 + 13) + (acc_m_s2 - 2.25) * (78 * 34 / 7 + 31)) /
        (34 / 7 - 2.25)
    - value: >-
        78 * acc_m_s2 + 31

brage2007_acc_level3:
  <<: *brage
  label: Brage 2007, ACC, level 3
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (46 * 0.5 + 0.15 * 0.5 * acc_slope_step_vo2 + 0.072 *
        acc_intercept_step_vo2 + 81)
    - when: acc_m_s2 < 2.25
      value: >-
        46 * acc_m_s2 + 0.15 * acc_m_s2 * acc_slope_step_vo2 + 0.072 * acc_intercept_step_vo2 + 81
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (46 * 2.25 + 0.15 * 2.25 * acc_slope_step_vo2 + 0.072 *
        acc_intercept_step_vo2 + 81) + (acc_m_s2 - 2.25) * (62 * 34 / 7 + 0.13 * 34 / 7 *
        acc_slope_step_vo2 + 0.13 * acc_intercept_step_vo2 - 21)) / (34 / 7 - 2.25)
    - value: >-
        62 * acc_m_s2 + 0.13 * acc_m_s2 * acc_slope_step_vo2 + 0.13 * acc_intercept_step_vo2 - 21

brage2007_acc_level4:
  <<: *brage
  label: Brage 2007, ACC, level 4
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (43 * 0.5 + 0.18 * 0.5 * acc_slope_step_no_vo2 + 0.038 *
        acc_intercept_step_no_vo2 + 83)
    - when: acc_m_s2 < 2.25
      value: >-
        43 * acc_m_s2 + 0.18 * acc_m_s2 * acc_slope_step_no_vo2 + 0.038 *
        acc_intercept_step_no_vo2 + 83
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (43 * 2.25 + 0.18 * 2.25 * acc_slope_step_no_vo2 + 0.038 *
        acc_intercept_step_no_vo2 + 83) + (acc_m_s2 - 2.25) * (57 * 34 / 7 + 0.18 * 34 / 7 *
        acc_slope_step_no_vo2 + 0.65 * acc_intercept_step_no_vo2 - 85)) / (34 / 7 - 2.25)
    - value: >-
        57 * acc_m_s2 + 0.18 * acc_m_s2 * acc_slope_step_no_vo2 + 0.65 * acc_intercept_step_no_vo2
        - 85

brage2007_acc_level5:
  <<: *brage
  label: Brage 2007, ACC, level 5
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (43 * 0.5 + 0.15 * 0.5 * acc_ratio_walk_vo2 + 0.27 * acc_ratio_walk_vo2 +
        42)
    - when: acc_m_s2 < 2.25
      value: >-
        43 * acc_m_s2 + 0.15 * acc_m_s2 * acc_ratio_walk_vo2 + 0.27 * acc_ratio_walk_vo2 + 42
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (43 * 2.25 + 0.15 * 2.25 * acc_ratio_walk_vo2 + 0.27 *
        acc_ratio_walk_vo2 + 42) + (acc_m_s2 - 2.25) * (80 * 34 / 7 + 0.76 * acc_ratio_walk_vo2 -
        131)) / (34 / 7 - 2.25)
    - value: >-
        80 * acc_m_s2 + 0.76 * acc_ratio_walk_vo2 - 131

brage2007_acc_level6:
  <<: *brage
  label: Brage 2007, ACC, level 6
  caution: The paper gives the joints of level 7 only, and they are used here.
  pieces:
    - when: acc_m_s2 < 0.5
      value: >-
        acc_m_s2 / 0.5 * (43 * 0.5 + 0.14 * 0.5 * acc_ratio_walk_no_vo2 + 0.14 *
        acc_ratio_walk_no_vo2 + 65)
    - when: acc_m_s2 < 2.25
      value: >-
        43 * acc_m_s2 + 0.14 * acc_m_s2 * acc_ratio_walk_no_vo2 + 0.14 * acc_ratio_walk_no_vo2 +
        65
    - when: acc_m_s2 < 34 / 7
      value: >-
        ((34 / 7 - acc_m_s2) * (43 * 2.25 + 0.14 * 2.25 * acc_ratio_walk_no_vo2 + 0.14 *
        acc_ratio_walk_no_vo2 + 65) + (acc_m_s2 - 2.25) * (81 * 34 / 7 + 0.74 *
        acc_ratio_walk_no_vo2 - 131)) / (34 / 7 - 2.25)
    - value: >-
        81 * acc_m_s2 + 0.74 * acc_ratio_walk_no_vo2 - 131
