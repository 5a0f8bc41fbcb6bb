name: Johansson 2006
citation: >-
  Johansson HP, Rossander-Hulthén L, Slinde F, Ekblom B (2006). Accelerometry combined with heart
  rate telemetry in the assessment of total energy expenditure.
caveat: >-
  The paper's heteroscedasticity checks are those of PAEE/kg. Its statistics come from unrounded
  values, so those of its own rounded Table 4 differ in the last digit.
values:
  Table 1:
    "Table 1: participants": [27, ""]
    "Table 1: Age": [29, "y"]
    "Table 1: Height": [178.0, "cm"]
    "Table 1: Mass": [75.4, "kg"]
    "Table 1: BMI": [23.7, "kg/m²"]
    "Table 1: VO₂max": [49.3, "mL/min/kg"]
  Table 2:
    "Table 2: participants": [8, ""]
    "Table 2: Age": [38.5, "y"]
    "Table 2: Height": [177.8, "cm"]
    "Table 2: Mass": [76.5, "kg"]
    "Table 2: BMI": [24.1, "kg/m²"]
    "Table 2: Body fat": [21.4, "%"]
    "Table 2: VO₂max": [52.6, "mL/min/kg"]
  Table 3:
    "VO₂, walking 2 km/h": [660, "mL/min"]
    "Heart rate, walking 2 km/h": [85, "beats/min"]
    "Activity counts, walking 2 km/h": [157, "counts/min"]
    "VO₂, walking 4 km/h": [800, "mL/min"]
    "Heart rate, walking 4 km/h": [91, "beats/min"]
    "Activity counts, walking 4 km/h": [1468, "counts/min"]
    "VO₂, walking 6 km/h": [1170, "mL/min"]
    "Heart rate, walking 6 km/h": [104, "beats/min"]
    "Activity counts, walking 6 km/h": [3911, "counts/min"]
    "VO₂, running 10 km/h": [2430, "mL/min"]
    "Heart rate, running 10 km/h": [150, "beats/min"]
    "Activity counts, running 10 km/h": [10043, "counts/min"]
    "VO₂, VO₂max": [3720, "mL/min"]
    "Heart rate, VO₂max": [190, "beats/min"]
    "Activity counts, VO₂max": [9608, "counts/min"]
  Table 4:
    "Mean DLW: TEE": [13.8, "MJ/day"]
    "Mean DLW: PAEE": [67.5, "kJ/kg/day"]
    "Mean HR-ACC: TEE": [15.6, "MJ/day"]
    "Mean HR-ACC: PAEE": [85.6, "kJ/kg/day"]
    "Mean FLEX-HR: TEE": [10.4, "MJ/day"]
    "Mean FLEX-HR: PAEE": [26.4, "kJ/kg/day"]
    "Mean ACC: TEE": [14.2, "MJ/day"]
    "Mean ACC: PAEE": [67.5, "kJ/kg/day"]
    "Mean RMR": [7.2, "MJ/day"]
    "HR-ACC, TEE: RMSE": [2.99, "MJ/day"]
    "HR-ACC, PAEE: RMSE": [31.1, "kJ/kg/day"]
    "FLEX-HR, TEE: RMSE": [3.99, "MJ/day"]
    "FLEX-HR, PAEE: RMSE": [47.3, "kJ/kg/day"]
    "ACC, TEE: RMSE": [2.99, "MJ/day"]
    "ACC, PAEE: RMSE": [34.1, "kJ/kg/day"]
  Table 5:
    "Mean ND (kg)": [46.1, "kg"]
    "Mean NO (kg)": [44.48, "kg"]
    "Mean ND/NO": [1.037, ""]
  Table 6:
    "RMR: % of time": [33.7, "%"]
    "RMR: % of energy": [18.2, "%"]
    "ACC1: % of time": [42.6, "%"]
    "ACC1: % of energy": [36.3, "%"]
    "ACC2: % of time": [15.8, "%"]
    "ACC2: % of energy": [22.9, "%"]
    "HR: % of time": [7.9, "%"]
    "HR: % of energy": [23.2, "%"]
  Results:
    "Median COHR": [90, "beats/min"]
    "Median COACC": [9700, "counts/min"]
    "HR-ACC, PAEE: heteroscedasticity r": [0.267, ""]
    "HR-ACC, PAEE: heteroscedasticity P": [0.523, ""]
    "FLEX-HR, PAEE: heteroscedasticity r": [0.62, ""]
    "FLEX-HR, PAEE: heteroscedasticity P": [0.101, ""]
    "ACC, PAEE: heteroscedasticity r": [0.037, ""]
    "ACC, PAEE: heteroscedasticity P": [0.931, ""]
