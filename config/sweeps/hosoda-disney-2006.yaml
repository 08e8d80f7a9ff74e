# Tables 1-5 and Fig. 3.
model: two-echelon
cases:
  - {lead_time_1: 2, lead_time_2: 2}
  - {lead_time_1: 1, lead_time_2: 3}
vary:
  gain: [1, null]  # Scenario 1, and Scenario 2 at F*
  rho: {from: -0.9, to: 0.9, step: 0.1}
