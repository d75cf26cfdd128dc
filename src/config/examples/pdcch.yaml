# A 5G DCI of 40 bits on a PDCCH at aggregation level 4.
version: 1
code:
  family: nr_pdcch                     # ppp, polar, nr_pdcch, nr_pbch, nr_uci
  payload_bits: 40                     # 12 to 140, without the CRC
  sent_bits: 432                       # 108 times the aggregation level
  rnti: 0x4601                         # the user; it masks the CRC
