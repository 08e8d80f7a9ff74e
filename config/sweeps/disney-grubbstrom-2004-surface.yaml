# Figs 2-4 and 8.
model: smoothed-forecast
vary:
  rho: [0, 0.9]
  forecast_age: [-0.45, -0.4, -0.35, -0.3, -0.25, -0.2, -0.15, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6,
                 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, inf]
  adjustment_time: {from: 0.512, to: 20, count: 240, spacing: log}
