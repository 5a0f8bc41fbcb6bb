# Two in three do all of the paper's tests; the others only step and walk, without gas exchange.
participants: 24
rate_hz: 32
ages_y: [[22, 55]]
days: 7
calorimetry_share: 0.67
