# A moving average with a gain, against the length of its window.
model: simulate
fixed:
  policy: own_policy.py:smoothed
  ar: [0.7]
  lead_times: [2, 2]
  holding_cost: 1
  backlog_cost: 9
  periods: 1000
vary:
  policy_parameters.gain: [0.3, 0.6, 1]
  policy_parameters.window: {from: 4, to: 20, step: 4}
