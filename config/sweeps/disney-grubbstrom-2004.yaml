# Table 1. A setting that is left out is optimised.
model: smoothed-forecast
cases:
  - {label: Level scheduling, forecast_age: 99, adjustment_time: 99}
  - {label: Pass on orders, forecast_age: 99, adjustment_time: 1}
  - {label: Optimal classical OUT, adjustment_time: 1}
  - {label: Global minimum}
  # The printed optima, to see how much dearer they are.
  - {label: Optimal classical OUT as printed, forecast_age: 0.873852, adjustment_time: 1}
  - {label: Global minimum as printed, forecast_age: 1.46997, adjustment_time: 0.81625}
  - {label: Its mirror as printed, forecast_age: -0.18374, adjustment_time: 2.46997}
  - {label: Costs as in the text, forecast_age: 99, adjustment_time: 1, holding_cost: 6, backlog_cost: 3}
