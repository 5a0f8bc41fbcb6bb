format: 1
label: line of first
citation: 'Fitted by kcalibrate (ols) to: Five simulated people'
grade: simulated
site: not stated
population: 20 epochs of 5 participants (simulated)
output: met
pieces:
- value: -4.328366799461709 + 0.0058892624876804136 * enmo_mg + 0.07732298093461422
    * hr_bpm
ranges:
  enmo_mg:
  - 2.9000000000000026
  - 274.823883420996
  hr_bpm:
  - 67.66666666666667
  - 161.0
