participants: 27
rate_hz: 1
ages_y: [[20, 50]]
