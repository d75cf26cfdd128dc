version: 1
elements: 4
candidates: [{level: 1, payload_bits: 12, count: 2}, {level: 2, payload_bits: 12, ppp: {tau: 1}}]
