version: 1
code: {n: 128, payload_bits: 20, sent_bits: 108, tau: 1/2, first: {crc: crc6}, second: {crc: crc6}}
decoder: {list_size: 2}
hardware:
  schedule: fast
  nodes: {forks: 3, rate1_forks: 2}
  skip_frozen: true
  levels_per_pass: 2
  weakest_per_cycle: 2
