# The paper's protocol, with round costs. Nothing here is tuned to its results.
# A fifth of its people at half its sample rate keep the demo quick.
participants: 36
rate_hz: 50
break_s: 120
ages_y: [[6, 12], [18, 55], [55, 72], [12, 18], [18, 55], [55, 72]]
stages:
  - {activity: supine rest, duration_s: 1800, posture: lying}
  - {activity: sitting, duration_s: 480, net_vo2: 0.4, amplitude_g: 0.003}
  - {activity: standing, duration_s: 480, net_vo2: 1.2, amplitude_g: 0.012, from_age_y: 12}
  - {activity: cycling, duration_s: 480, net_vo2: 4, vo2_per_g: 70, amplitude_g: 0.18, step_hz: 2.2}
  - &walking
    {activity: regular walking, duration_s: 480, net_vo2: 1, vo2_per_g: 30, amplitude_g: 0.35, step_hz: 1.9}
  - {<<: *walking, activity: slow walking, amplitude_g: 0.25, step_hz: 1.7, from_age_y: 18}
  - {<<: *walking, activity: fast walking, duration_s: 180, amplitude_g: 0.55, step_hz: 2.2}
  - {activity: stair walking, duration_s: 180, net_vo2: 10, vo2_per_g: 35, amplitude_g: 0.38, step_hz: 1.8}
