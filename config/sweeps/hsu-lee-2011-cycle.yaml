# Cost against cycle time in the paper's example, which is the model's default.
model: quick-response
vary:
  shipments: [1, 2, 3]
  cycle_time: {from: 0.05, to: 0.1, step: 0.002}
