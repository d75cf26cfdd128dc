# A pppolar configuration. Every key is optional.
version: 1
code:
  family: ppp                          # ppp, polar, nr_pdcch, nr_pbch, nr_uci
  n: 1024                              # a power of two, 16 to 32768
  payload_bits: 160                    # without CRCs
  # sent_bits: 864                     # turns on rate matching; by default n bits are sent
  tau: 7/8                             # the share of the last XOR layer that is kept: 7/8 by default, or auto
  mask: bit_reversed                   # which XORs: bit_reversed, natural, or n/2 bits in quotes
  # construction: {method: alpha_beta} # or nr, gaussian (the default with sent_bits), sequence, explicit and others
  first:  {crc: crc16, rnti: 0x4601}   # none, crc4, crc6, crc8, crc11, crc16, crc24c; `rnti` masks the CRC
  second: {crc: crc8, covers: segment} # or covers: payload
decoder:
  list_size: 8                         # 1, 2, 4, 8, 16, 32
  handoff: best                        # the paths that enter the second stage: best, list
  early_stop: true                     # end the frame if the first CRC fails
  arithmetic: fixed                    # fixed, min_sum, exact
  tie_order: by_path                   # by_path, by_decision, reversed
  normalise: true                      # subtract the best metric after each sort
  # first: list                        # list, detect, ml; the RTL has the list
  second: list                         # list, flip; the RTL has the list
fixed:
  channel_bits: 6                      # 3 to llr_bits
  frac_bits: 2                         # an LLR word counts steps of 2^-frac_bits
  llr_bits: 8                          # up to 16
  metric_bits: 10                      # 4 to 24
  guard_bits: 0                        # further input bits, which the hardware rounds away
  rounding: ties_even                  # ties_even, ties_away, truncate
  saturation: symmetric                # symmetric, twos_complement
hardware:
  # pes: 64                            # a path; 1 to n/4; by default the lesser of 64 and n/4
  schedule: plain                      # plain, fast
  # nodes: {forks: 7}                  # under fast: the largest nodes, and the most sorts in one
  # skip_frozen: false                 # a lone path goes straight to the first unfrozen position
  # levels_per_pass: 1                 # 2 stores only every second level of LLRs
  # weakest_per_cycle: 1               # 2 saves a cycle in each single-parity node
channel:
  model: awgn                          # awgn, or rayleigh: QPSK under fading that the receiver knows
  block_symbols: 1                     # under rayleigh, the symbols that share a gain
