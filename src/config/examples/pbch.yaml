# 5G's broadcast channel: 32 bits in 864.
version: 1
code:
  family: nr_pbch                      # ppp, polar, nr_pdcch, nr_pbch, nr_uci
