model: own_model.py:lot_size
vary:
  demand: {from: 50, to: 1000, step: 50}
  setup_cost: [2, 8, 32]
