// pppolar vector set, version 3: the decoder that it is for.
`ifndef PPP_DESIGN_SVH
`define PPP_DESIGN_SVH
`define PPP_N 16
`define PPP_PAYLOAD_BITS 4
`define PPP_CRC_BITS 4
`define PPP_L 1
`define PPP_P 4
`define PPP_CHANNEL_BITS 4
`define PPP_GUARD_BITS 0
`define PPP_LLR_BITS 8
`define PPP_METRIC_BITS 10
`define PPP_ROUNDING 0
`define PPP_SYMMETRIC 1
`define PPP_LIST_HANDOFF 0
`define PPP_TIE_ORDER 0
`define PPP_NORMALISE 1
`define PPP_MAX_RATE0 1
`define PPP_MAX_REPETITION 1
`define PPP_MAX_RATE1 1
`define PPP_MAX_SINGLE_PARITY 1
`define PPP_FORKS 1
`define PPP_FAMILY_PPP 0
`define PPP_FAMILY_POLAR 1
`define PPP_INPUT_BITS 4
`define PPP_BEAT_BITS 16
`define PPP_RESPONSE_BITS 128
`define PPP_WORD 1
`define PPP_PENALTY_BITS 8
`endif
