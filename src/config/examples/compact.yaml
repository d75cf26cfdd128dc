# The default code on the smallest and quickest decoder.
version: 1
hardware:
  schedule: fast
  nodes: {forks: 3, rate1_forks: 2}
  skip_frozen: true
  levels_per_pass: 2
