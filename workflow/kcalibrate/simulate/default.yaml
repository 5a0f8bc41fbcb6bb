# The cohort of a study that has no paper.
participants: 12
rate_hz: 50
stages:
  - {activity: sitting, net_vo2: 0.3, amplitude_g: 0.004}
  - {activity: standing, net_vo2: 0.9, amplitude_g: 0.012}
  - {activity: slow walking, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.16, step_hz: 1.6}
  - {activity: brisk walking, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.34, step_hz: 2.0}
  - {activity: running, net_vo2: 1.5, vo2_per_g: 30, amplitude_g: 0.8, step_hz: 2.6}
