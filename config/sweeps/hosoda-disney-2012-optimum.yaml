# The best policy of any kind, in the paper's example.
model: best-policy
vary:
  rho: [-0.5, 0, 0.7]
