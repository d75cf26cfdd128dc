version: 1
candidates:
  - {level: 1, payload_bits: 20, count: 3, ebn0: 6}
