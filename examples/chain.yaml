# The example of Hsu and Lee (2011). Run it with: orderupto what-if examples/chain.yaml
# Times are in years. Demand, its standard deviation and holding costs are for a year.
# The common order cost and the lead times are inferred from the paper's Table 1.

# The manufacturer
production_rate: 28000
setup_cost: 200          # for each production run
holding_cost: 3          # for a unit held a year
service_level: 0.99      # share of demand met from stock

common_order_cost: 100   # for each shipment, shared by all retailers
retailers: retailers.csv # or a list here, with the same keys as that file's columns

lead_times:              # the longest is today's; a crashing cost is paid on each shipment
  - {lead_time: 0.02, crashing_cost: 0}
  - {lead_time: 0.01, crashing_cost: 5}
  - {lead_time: 0.005, crashing_cost: 11}
  - {lead_time: 0.002, crashing_cost: 18}
