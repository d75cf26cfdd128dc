version: 1
code: {family: polar, n: 16, payload_bits: 4, crc: crc4}
decoder: {list_size: 1}
fixed: {channel_bits: 4, llr_bits: 8, frac_bits: 1}
conventions: {open: [ties, most_negative]}
