# A PPP design that guards against false alarms as well as 5G does. Every key is optional.
version: 1
code:
  tau: auto
  first:  {crc: crc6}                  # for the early stop: none, crc4, crc6, crc8, crc11, crc16, crc24c
  second: {crc: crc24c, covers: payload, rnti: 0x4601} # guards the whole payload; the RNTI names the user
  scrambling: {id: 500}                # by this cell identity and the RNTI, so other users' messages look like noise
decoder:
  margin: 20                           # a path this many LLRs behind the best one fails its CRC
