# Individual against group calibration of heart rate, in a cohort with no acceleration, no step
# test and no nights. Data: Gashi, Min, Montanari, Santini & Kawsar 2022, doi:10.5281/zenodo.6420886.
studies:
  brage_weee:
    paper: brage2007
    cohort: ../shared/cohorts/weee2022
    rest: {method: mean, activities: sit, start_s: 60} # five minutes of sitting is all there is
    sleep: {method: rest}
    windows: {start_s: 120} # each stage lasts five minutes
    activity_groups: {other_exercise: "cycle*"}
    exclude: {P06: implausibly low VO2}
