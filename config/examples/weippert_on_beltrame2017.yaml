# A cohort with a device's own acceleration magnitude, no axes and no activities.
# Data: Beltrame, Amelard, Wong & Hughson 2017, doi:10.1038/srep45738.
studies:
  weippert_beltrame:
    paper: weippert2013
    cohort: ../shared/cohorts/beltrame2017
    windows: {last_s: null} # each whole session, in the preset's 30-s epochs
    models:
      magnitude: {label: Shirt's magnitude, formula: acc_dynamic_g}
