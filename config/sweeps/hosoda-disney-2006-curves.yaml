# Figs 1 and 2, and our case with two minima.
model: two-echelon
cases:
  - {lead_time_1: 2, lead_time_2: 2}
  - {lead_time_1: 1, lead_time_2: 3}
  - {lead_time_1: 1, lead_time_2: 9}
vary:
  rho: [-0.7, 0, 0.7, 0.9]
  gain: {from: 0.005, to: 1.995, step: 0.005}
