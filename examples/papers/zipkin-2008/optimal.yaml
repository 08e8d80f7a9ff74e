model: exact.py:optimal
vary:
  penalty: [4, 9, 19, 39]
  lead_time: [1, 2, 3, 4]
