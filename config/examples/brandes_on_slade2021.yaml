# Thigh acceleration at 1 Hz, too slow for the filter; no resting test, age or sex.
# Data: Slade, Kochenderfer, Delp & Collins 2021, doi:10.1038/s41467-021-24173-x.
studies:
  brandes_slade:
    paper: brandes2012
    cohort: ../shared/cohorts/slade2021
    substitute: {bfen_g: odba_mg_s}
    rest: {method: met}
    windows: {last_s: 180} # the bouts last under 8 minutes, and ODBA needs windows of one length
    activities: ["walk*", "cycle*", "stairs*"]
