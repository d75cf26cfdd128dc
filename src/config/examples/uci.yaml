# 64 bits of 5G uplink control on a PUCCH.
version: 1
code:
  family: nr_uci                       # ppp, polar, nr_pdcch, nr_pbch, nr_uci
  payload_bits: 64                     # 12 to 1706, without the CRC
  sent_bits: 288                       # up to 8192 for each code block
  # scrambling: {id: 500, rnti: 0x4601}  # the cell and the user
