# A saved model as format 1 writes it. Never edit this file: every release must read it.
format: 1
label: two lines of first
citation: 'Fitted by kcalibrate (branched) to: a made-up table'
grade: simulated
site: hip
population: 60 epochs from 6 participants (simulated)
output: vo2_ml_min_kg
pieces:
- when: enmo_mg < 100.0
  value: 3.5 + 0.02 * enmo_mg
- value: -1.5 + 2.0 * log(enmo_mg) + 0.0001 * enmo_mg ** 2.0
rate_hz: 100.0
ranges:
  enmo_mg:
  - 10.0
  - 400.0
floor: 3.6
