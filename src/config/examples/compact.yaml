# The default code on the quickest decoder.
version: 1
fixed:
  channel_bits: 5
  metric_bits: 8
hardware:
  schedule: fast
  nodes: {rate0: 16, repetition: 16, forks: 3, rate1_forks: 2}
  skip_frozen: true
  levels_per_pass: 2
  weakest_per_cycle: 2
