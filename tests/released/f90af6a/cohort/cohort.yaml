title: Five simulated people
simulated: true
layouts:
  hip:
    rate_hz: 10
    channels:
      acc_x: {column: x, unit: mg}
      acc_y: {column: y, unit: mg}
      acc_z: {column: z, unit: mg}
  cart:
    time: {column: s, unit: s}
    channels:
      vo2: {column: VO2, unit: mL/min}
      hr: HR
