# Minute and daily estimates with no criterion: a day of counts and heart rate by the second.
# Data: Rossi et al. 2020, doi:10.13026/cerq-fc86. The sensor was probably on the wrist, where
# Freedson's hip equation reads high.
studies:
  mmash:
    title: A day in the life
    cohort: ../shared/cohorts/mmash2020
    rest: {method: henry}
    sleep: {}
    free_living: {days: from_start} # each record runs from one morning to the next
    models:
      counts: {equation: freedson1998, label: Freedson 1998}
      heart_rate: {equation: brage2007_hr_level7, label: "Brage 2007, level 7"}
