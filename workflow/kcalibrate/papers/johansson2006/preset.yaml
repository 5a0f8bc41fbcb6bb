title: Heart rate and counts against doubly labelled water, after Johansson 2006
rest: {method: [supplied, lowest]}
windows: # for the calibration in the lab
  last_s: 120
  epoch_s: 60
  by_activity: {"*max*": {}, "*sub*max*": {last_s: 120}, "*%*max*": {last_s: 120}}
activity_groups: # the last that fits counts
  seated: ["sit*", "stand*"]
  walking: "*walk*"
  running: ["*run*", "!*trunk*"]
  maximal: ["*max*", "!*sub*max*", "!*%*max*"] # not "walking at 50% VO2max"
features_if_present: [ee_kj_min, vo2_ml_min, hr_bpm, counts_per_min]
free_living:
  nonwear_min: 1 # every minute with no counts and no heart rate takes the resting rate
  nonwear_without_strap_min: 90
  sleep_as_nonwear: true # the paper's people took the devices off
  non_wear: rest
  tee_factor: 1.1
dlw: {equation: schoeller1988}
