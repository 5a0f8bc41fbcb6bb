"""Constants between units."""

KJ_PER_KCAL = 4.184
KCAL_PER_L_O2, KCAL_PER_L_CO2 = 3.941, 1.106  # Weir 1949, without the protein term
ML_MIN_KG_PER_MET = 3.5
AEE_J_MIN_KG_PER_MET = 71.225  # White et al. 2016
STANDARD_GRAVITY_M_S2 = 9.80665
KJ_MIN_PER_W = 0.06
KG_PER_LB, CM_PER_INCH = 0.45359237, 2.54
MINUTES_A_DAY = 1440
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}
