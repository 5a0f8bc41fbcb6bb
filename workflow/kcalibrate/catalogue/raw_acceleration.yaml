# Equations on summaries of raw acceleration.

hildebrand2014_adults_actigraph_hip: &common
  grade: paper
  output: vo2_ml_min_kg
  label: Hildebrand 2014, adults, ActiGraph, hip
  citation: Hildebrand et al. 2014
  site: hip
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 6.67 + 0.0554 * enmo_mg

hildebrand2014_adults_actigraph_wrist:
  <<: *common
  label: Hildebrand 2014, adults, ActiGraph, wrist
  citation: Hildebrand et al. 2014
  site: wrist
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 7.28 + 0.0320 * enmo_mg

hildebrand2014_adults_geneactiv_hip:
  <<: *common
  label: Hildebrand 2014, adults, GENEActiv, hip
  citation: Hildebrand et al. 2014
  site: hip
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 6.86 + 0.0530 * enmo_mg

hildebrand2014_adults_geneactiv_wrist:
  <<: *common
  label: Hildebrand 2014, adults, GENEActiv, wrist
  citation: Hildebrand et al. 2014
  site: wrist
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 7.49 + 0.0323 * enmo_mg

hildebrand2014_children_actigraph_hip:
  <<: *common
  label: Hildebrand 2014, children, ActiGraph, hip
  citation: Hildebrand et al. 2014
  site: hip
  population: children
  ranges: {age_y: [null, 18]}
  pieces:
    - value: 10.03 + 0.0559 * enmo_mg

hildebrand2014_children_actigraph_wrist:
  <<: *common
  label: Hildebrand 2014, children, ActiGraph, wrist
  citation: Hildebrand et al. 2014
  site: wrist
  population: children
  ranges: {age_y: [null, 18]}
  pieces:
    - value: 10.83 + 0.0356 * enmo_mg

hildebrand2014_children_geneactiv_hip:
  <<: *common
  label: Hildebrand 2014, children, GENEActiv, hip
  citation: Hildebrand et al. 2014
  site: hip
  population: children
  ranges: {age_y: [null, 18]}
  pieces:
    - value: 10.39 + 0.0498 * enmo_mg

hildebrand2014_children_geneactiv_wrist:
  <<: *common
  label: Hildebrand 2014, children, GENEActiv, wrist
  citation: Hildebrand et al. 2014
  site: wrist
  population: children
  ranges: {age_y: [null, 18]}
  pieces:
    - value: 11.16 + 0.0357 * enmo_mg

ellingson2017:
  <<: *common
  label: Ellingson 2017
  citation: Ellingson et al. 2017
  site: wrist
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 0.901 * enmo_mg ** 0.534

white2016_linear:
  <<: *common
  label: White 2016, linear
  citation: White et al. 2016
  site: wrist
  population: adults
  ranges: {age_y: [18, null]}
  grade: second-hand
  output: aee_j_min_kg
  pieces:
    - value: 5.01 + 1.000 * enmo_mg

white2016_quadratic:
  <<: *common
  label: White 2016, quadratic
  citation: White et al. 2016
  site: wrist
  population: adults
  ranges: {age_y: [18, null]}
  grade: second-hand
  output: aee_j_min_kg
  pieces:
    - value: -10.58 + 1.1176 * enmo_mg + 2.9418 * sqrt(enmo_mg) - 0.00059277 * enmo_mg ** 2

vaha_ypya2015:
  <<: *common
  label: Vähä-Ypyä 2015
  citation: Vähä-Ypyä et al. 2015
  site: hip
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 10.015 * exp(0.0017 * mad_mg)

vaha_ypya2015_walking:
  <<: *common
  label: Vähä-Ypyä 2015, walking
  citation: Vähä-Ypyä et al. 2015
  site: hip
  population: adults
  ranges: {age_y: [18, null]}
  pieces:
    - value: 7.920 + 0.0331 * mad_mg

ohkawara2011:
  <<: *common
  label: Ohkawara 2011
  citation: Ohkawara et al. 2011
  site: hip
  population: adults
  ranges: {age_y: [18, null]}
  output: met
  epoch_s: 10
  caution: Made for a sensor at the waist, whose own filter ours only approximates.
  pieces:
    - when: high_pass_mg < 29.9
      value: 0.8823 + 0.0351 * high_pass_mg
    - when: high_pass_ratio >= 1.16
      value: 1.3435 + 0.0196 * high_pass_mg
    - value: 1.1128 + 0.0086 * high_pass_mg

van_hees2013:
  <<: *common
  label: van Hees 2013
  citation: van Hees et al. 2013
  site: wrist
  population: women in daily life
  ranges: {age_y: [18, null], male: [0, 0]}
  output: aee_kj_min
  caution: Made for a person's mean over days, in MJ/day. It says little about a single epoch.
  pieces:
    - value: (-0.172 + 0.025 * mass_kg + 0.057 * enmo_mg) * 1000 / 1440
