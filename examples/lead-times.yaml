# The tables of Hosoda and Disney (2006), for 400 pairs of lead times.
model: two-echelon
vary:
  rho: {from: -0.9, to: 0.9, step: 0.1}
  lead_time_1: {from: 1, to: 20, step: 1}
  lead_time_2: {from: 1, to: 20, step: 1}
