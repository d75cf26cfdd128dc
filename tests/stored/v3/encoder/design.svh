// pppolar vector set, version 3: the encoder that it is for.
`ifndef PPP_DESIGN_SVH
`define PPP_DESIGN_SVH
`define PPP_N 256
`define PPP_PAYLOAD_BITS 20
`define PPP_CRC_BITS 16
`define PPP_FAMILY_PDCCH 1
`define PPP_FAMILY_UCI 1
`define PPP_RATE_MATCHING 1
`define PPP_SCRAMBLING 1
`define PPP_MAX_SEGMENTS 4
`define PPP_ENCODER 1
`define PPP_INPUT_BITS 1
`define PPP_BEAT_BITS 32
`define PPP_SENT_BITS 128
`define PPP_RESPONSE_BITS 260
`endif
