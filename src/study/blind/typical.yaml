# A search space of 44 candidates: 22 places on 48 control channel elements, each tried for a short and a long DCI.
# A transmitter adapts its power, so a code of a higher rate is given a higher Eb/N0.
version: 1
elements: 48
candidates:
  - {level: 1, payload_bits: 40, count: 6, ebn0: 5.0}
  - {level: 1, payload_bits: 70, count: 6, ebn0: 6.0}
  - {level: 2, payload_bits: 40, count: 6, ebn0: 3.5}
  - {level: 2, payload_bits: 70, count: 6, ebn0: 3.0}
  - {level: 4, payload_bits: 40, count: 4, ebn0: 3.0}
  - {level: 4, payload_bits: 70, count: 4, ebn0: 2.5}
  - {level: 8, payload_bits: 40, count: 4, ebn0: 3.0}
  - {level: 8, payload_bits: 70, count: 4, ebn0: 2.5}
  - {level: 16, payload_bits: 40, count: 2, ebn0: 3.0}
  - {level: 16, payload_bits: 70, count: 2, ebn0: 2.5}
