# Each chunk asks for the `resources` of its sweep file. docs/slurm.md tells what to adapt.
executor: slurm
jobs: 100
latency-wait: 60
show-failed-logs: true
default-resources:
  mem_mb: 1000
  runtime: 30
