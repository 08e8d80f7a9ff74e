# Fig. 4: both scenarios on the same demand.
model: simulate
fixed: {ar: [0.7], mean: 0, lead_times: [2, 2], warm_up: 100, periods: 60, replications: 1, trajectories: 1}
cases:
  - {label: Scenario 1, gains: [1, 1]}
  - {label: Scenario 2, gains: [0.307, 1]}
