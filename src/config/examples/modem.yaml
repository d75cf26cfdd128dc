# A handset's decoder: one small build for every DCI, the broadcast channel and PPP codes. Every key is optional.
version: 1
code:
  payload_bits: 140
  sent_bits: 864
  tau: auto
  first:  {crc: crc6}                  # for the early stop: none, crc4, crc6, crc8, crc11, crc16
  second: {crc: crc24c, covers: payload, rnti: 0x4601} # guards the whole payload; the RNTI names the user
  scrambling: {id: 500}                # by this cell identity and the RNTI, so other users' messages look like noise
decoder:
  margin: 20                           # a path this many LLRs behind the best one fails its CRC
fixed:
  metric_bits: 9
hardware:
  pes: 8                               # a path; 2 to an eighth of supports.segment_length
  schedule: fast
  nodes: {rate0: 8, repetition: 8, rate1: 4, single_parity: 4, forks: 3, rate1_forks: 2}
  skip_frozen: true
  levels_per_pass: 2
  registered_reads: true               # the large memories are RAMs
  supports:                            # the build is the same whichever of these codes it runs
    families: [ppp, nr_pdcch, nr_pbch]
    segment_length: 512
    segments: 2
    payload_bits: 400
    crc_bits: 24
    first_crc_bits: 16                 # any CRC but a PPP code's last
    rate_matching: true
    scrambling: true
