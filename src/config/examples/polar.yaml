# A plain polar code on the 5G sequence: (1024, 501 + 11).
version: 1
code:
  family: polar                        # ppp, polar, nr_pdcch, nr_pbch, nr_uci
  n: 1024                              # a power of two, 8 to 32768
  payload_bits: 501                    # without the CRC
  # sent_bits: 864                     # turns on rate matching; by default n bits are sent
  construction: {method: nr}           # or alpha_beta, bhattacharyya, gaussian, sequence, explicit and others
  crc: crc11                           # none, crc4, crc6, crc8, crc11, crc16, crc24c, or {width, poly, init}
  # rnti: 0x4601                       # masks the CRC
