// pppolar vector set, version 3: the decoder that it is for.
`ifndef PPP_DESIGN_SVH
`define PPP_DESIGN_SVH
`define PPP_N 256
`define PPP_PAYLOAD_BITS 20
`define PPP_CRC_BITS 16
`define PPP_L 2
`define PPP_P 2
`define PPP_CHANNEL_BITS 6
`define PPP_GUARD_BITS 0
`define PPP_LLR_BITS 8
`define PPP_METRIC_BITS 10
`define PPP_ROUNDING 0
`define PPP_SYMMETRIC 1
`define PPP_LIST_HANDOFF 0
`define PPP_TIE_ORDER 0
`define PPP_NORMALISE 1
`define PPP_MAX_RATE0 32
`define PPP_MAX_REPETITION 32
`define PPP_MAX_RATE1 16
`define PPP_MAX_SINGLE_PARITY 16
`define PPP_FORKS 1
`define PPP_FAMILY_PDCCH 1
`define PPP_FAMILY_UCI 1
`define PPP_RATE_MATCHING 1
`define PPP_SCRAMBLING 1
`define PPP_MAX_SEGMENTS 4
`define PPP_MARGIN 24
`define PPP_REGISTERED_READS 1
`define PPP_FIRST_CRC_BITS 11
`define PPP_INPUT_BITS 6
`define PPP_BEAT_BITS 12
`define PPP_RESPONSE_BITS 152
`define PPP_WORD 16
`define PPP_PENALTY_BITS 13
`endif
