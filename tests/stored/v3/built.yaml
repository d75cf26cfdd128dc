version: 1
code:
  n: 128
  segments: 4
  payload_bits: 12
  sent_bits: 100
  tau: [1/2, 3/4, 1]
  checks: [{crc: crc4}, {crc: none}, {crc: crc4}, {crc: crc16, covers: payload, rnti: 0x4601}]
  scrambling: {id: 500}
decoder: {list_size: 2, margin: 6}
fixed: {frac_bits: auto}
hardware:
  pes: 2
  schedule: fast
  registered_reads: true
  supports: {families: [ppp, nr_pdcch, nr_uci], segment_length: 64, segments: 4, payload_bits: 20, crc_bits: 16, first_crc_bits: 11, rate_matching: true, scrambling: true}
