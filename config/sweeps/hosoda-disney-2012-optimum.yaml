# The best policy of any kind, in the paper's example.
model: best-policy
fixed: {pay_for_idle: true}
vary:
  rho: [-0.5, 0, 0.7]
