# A cohort with one activity a session, and thigh acceleration at 1 Hz.
# Data: Slade, Kochenderfer, Delp & Collins 2021, doi:10.1038/s41467-021-24173-x.
studies:
  weippert_slade:
    paper: weippert2013
    cohort: ../shared/cohorts/slade2021
    models:
      # No one is at rest here, so the cut-off parts running from the rest.
      tav_branch: {branch: {upper_activities: ["run*"]}}
