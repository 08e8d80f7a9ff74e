# An ordinary sweep file. The model may also be one of `orderupto models`.
model: model.py:lot_size
fixed: {holding_cost: 2}
vary:
  setup_cost: [2, 8, 32]
  demand: {from: 25, to: 200, step: 25}
