# A made-up shop that orders once a week. Run it with: orderupto advise examples/shop/advice.yaml
format: 1
sales: sales.csv
items:
  file: stock.csv
  columns: {item: Article, on_hand: Free stock, pack_size: Case size, lead_time: Lead time}
open_orders:
  file: open-orders.csv
  columns: {item: Article, quantity: Open quantity, due: Delivery date}
events: events.csv
service_level: 95%
lost_sales: true # a customer who finds an empty shelf does not wait
holding_cost: 0.05
regular_cost: 0 # the shop buys its goods, so it has no costs of production capacity
overtime_cost: 0
