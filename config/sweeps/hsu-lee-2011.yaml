# Table 1, and the what-if analysis of Fig. 5.
model: quick-response
fixed:
  # As printed in Fig. 2.
  production_rate: 28000
  setup_cost: 200
  holding_cost: 3
  service_level: 0.99
  retailers:
    - {demand: 6000, sd: 600, order_cost: 100, holding_cost: 5, service_level: 0.99}
    - {demand: 5000, sd: 800, order_cost: 150, holding_cost: 4, service_level: 0.99}
    - {demand: 10000, sd: 900, order_cost: 80, holding_cost: 4.5, service_level: 0.99}
  # Not in our copy of the paper. The run infers them again, and fails if these differ.
  common_order_cost: 100
  lead_times:
    - {lead_time: 0.02, crashing_cost: 0}
    - {lead_time: 0.01, crashing_cost: 5}
    - {lead_time: 0.005, crashing_cost: 11}
    - {lead_time: 0.002, crashing_cost: 18}
cases:
  - {label: base}
  - {label: σ_i +100%, retailers.0.sd: 1200, retailers.1.sd: 1600, retailers.2.sd: 1800}
  - {label: P +100%, production_rate: 56000}
  - {label: C +100%, common_order_cost: 200}
  - label: C_i +100%
    retailers.0.order_cost: 200
    retailers.1.order_cost: 300
    retailers.2.order_cost: 160
  - {label: A +100%, setup_cost: 400}
  - label: h_i +100%
    retailers.0.holding_cost: 10
    retailers.1.holding_cost: 8
    retailers.2.holding_cost: 9
  - {label: h_v +100%, holding_cost: 6}
  - {label: 1−α_i +100%, retailers.*.service_level: 0.98}
  - {label: 1−α_v +100%, service_level: 0.98}
  - {label: σ_i -75%, retailers.0.sd: 150, retailers.1.sd: 200, retailers.2.sd: 225}
  - {label: σ_i -50%, retailers.0.sd: 300, retailers.1.sd: 400, retailers.2.sd: 450}
  - {label: σ_i -25%, retailers.0.sd: 450, retailers.1.sd: 600, retailers.2.sd: 675}
  - {label: σ_i +25%, retailers.0.sd: 750, retailers.1.sd: 1000, retailers.2.sd: 1125}
  - {label: σ_i +50%, retailers.0.sd: 900, retailers.1.sd: 1200, retailers.2.sd: 1350}
  - {label: σ_i +75%, retailers.0.sd: 1050, retailers.1.sd: 1400, retailers.2.sd: 1575}
  # Two rows of Table 1 again, held to the choices that the paper prints.
  - {label: A row at K = 2, setup_cost: 400, shipments: 2}
  - label: h_i row at l = 0.005
    retailers.0.holding_cost: 10
    retailers.1.holding_cost: 8
    retailers.2.holding_cost: 9
    lead_times: [{lead_time: 0.02, crashing_cost: 0}, {lead_time: 0.005, crashing_cost: 11}]
