# The paper's protocol, with round textbook costs. Nothing here is tuned to its results.
participants: 23
rate_hz: 25.6
cart_gives_breathing: true
stages:
  - {activity: supine rest, posture: lying}
  - {activity: sitting rest, net_vo2: 0.3, amplitude_g: 0.004}
  - {activity: mental arithmetic, net_vo2: 0.6, amplitude_g: 0.006, extra_hr_bpm: 9}
  - {activity: writing, net_vo2: 1.0, amplitude_g: 0.015, step_hz: 1.1}
  - {activity: sorting books, net_vo2: 2.0, vo2_per_g: 25, amplitude_g: 0.07, step_hz: 0.8}
  - {activity: walking 4 km/h, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.18, step_hz: 1.7}
  - {activity: walking 6 km/h, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.34, step_hz: 2.0}
  - {activity: jogging 8 km/h, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.8, step_hz: 2.6, share: 0.8}
