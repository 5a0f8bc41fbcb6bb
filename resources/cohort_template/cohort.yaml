title: My cohort
layouts:
  chest:
    rate_hz: 100
    channels:
      acc_x: {column: X, unit: g}
      acc_y: {column: Y, unit: g}
      acc_z: {column: Z, unit: g}
  cart:
    time: {column: t, unit: "mm:ss"}
    channels:
      vo2: {column: VO2, unit: L/min}
      vco2: {column: VCO2, unit: L/min}
      hr: {column: HR}
