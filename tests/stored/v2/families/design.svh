// pppolar vector set, version 2: the decoder that it is for.
`ifndef PPP_DESIGN_SVH
`define PPP_DESIGN_SVH
`define PPP_N 128
`define PPP_PAYLOAD_BITS 20
`define PPP_CRC_BITS 16
`define PPP_L 2
`define PPP_P 8
`define PPP_CHANNEL_BITS 6
`define PPP_GUARD_BITS 0
`define PPP_LLR_BITS 8
`define PPP_METRIC_BITS 10
`define PPP_ROUNDING 0
`define PPP_SYMMETRIC 1
`define PPP_LIST_HANDOFF 0
`define PPP_TIE_ORDER 0
`define PPP_NORMALISE 1
`define PPP_MAX_RATE0 8
`define PPP_MAX_REPETITION 8
`define PPP_MAX_RATE1 8
`define PPP_MAX_SINGLE_PARITY 8
`define PPP_FORKS 3
`define PPP_FAMILY_POLAR 1
`define PPP_FAMILY_PDCCH 1
`define PPP_RATE_MATCHING 1
`define PPP_RATE1_FORKS 2
`define PPP_SKIP_FROZEN 1
`define PPP_LEVELS_PER_PASS 2
`define PPP_WEAKEST_PER_CYCLE 2
`define PPP_INPUT_BITS 6
`define PPP_BEAT_BITS 48
`define PPP_RESPONSE_BITS 144
`define PPP_WORD 8
`define PPP_PENALTY_BITS 11
`endif
