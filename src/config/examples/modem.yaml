# A handset's decoder: one small build for every DCI, the broadcast channel and PPP codes. Every key is optional.
version: 1
code:
  payload_bits: 140
  sent_bits: 864
  tau: auto
  first:  {crc: crc6}                  # for the early stop: none, crc4, crc6
  second: {crc: crc24c, covers: payload, rnti: 0x4601} # guards the whole payload; the RNTI names the user
  scrambling: {id: 500}                # by this cell identity and the RNTI, so other users' messages look like noise
decoder:
  margin: 24                           # a path this far behind the best one fails its CRC: 96 metric steps
fixed:
  frac_bits: auto                      # 1, 2 or 3 by the code's rate; it scales the input, and is not built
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
    first_crc_bits: 6                  # any CRC but a PPP code's last
    rate_matching: true
    scrambling: true
