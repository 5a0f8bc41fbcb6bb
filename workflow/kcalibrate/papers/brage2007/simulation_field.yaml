# A step test, a 3-minute walk and a week of records. No one meets a calorimeter.
participants: 20
rate_hz: 32
ages_y: [[22, 55]]
days: 7
calorimetry_share: 0
