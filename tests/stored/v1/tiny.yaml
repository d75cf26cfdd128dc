code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: none, min_unfrozen: 2}, second: {crc: crc4}}
decoder: {list_size: 4, handoff: list}
