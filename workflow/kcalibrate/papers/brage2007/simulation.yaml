participants: 51
rate_hz: 32
ages_y: [[22, 55]]
