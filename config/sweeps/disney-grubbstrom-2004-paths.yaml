# Fig. 5: the classical policy (Ti = 1) with Ta = 1.
model: simulate
fixed:
  ar: [0.9]
  mean: 10
  lead_times: [2]
  gains: [1]
  forecast: {exponential: 0.5}
  safety_lead_time: 0.1
  periods: 150
  replications: 1
  trajectories: 1
