// pppolar vector set, version 1: the decoder that it is for.
`ifndef PPP_DESIGN_SVH
`define PPP_DESIGN_SVH
`define PPP_N 1024
`define PPP_PAYLOAD_BITS 160
`define PPP_CRC_BITS 16
`define PPP_L 8
`define PPP_P 64
`define PPP_CHANNEL_BITS 6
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
`define PPP_INPUT_BITS 6
`define PPP_BEAT_BITS 384
`define PPP_RESPONSE_BITS 284
`define PPP_WORD 1
`define PPP_PENALTY_BITS 8
`define PPP_BLOCK_SIZES 1
`define PPP_BLOCK_STIMULUS_BITS 413
`define PPP_PORT_SIZES_WORDS_I stimulus[0+:4]
`define PPP_PORT_SIZES_I stimulus[4+:384]
`define PPP_PORT_GAPS_I stimulus[388+:7]
`define PPP_PORT_STALLS_I stimulus[395+:7]
`define PPP_PORT_RESET_AFTER_I stimulus[402+:11]
`define PPP_BLOCK_RESPONSE_BITS 1335
`define PPP_PORT_REFUSED_O response[0+:1]
`define PPP_PORT_CODE_WORDS_O response[1+:6]
`define PPP_PORT_CODE_O response[7+:1312]
`define PPP_PORT_CYCLES_O response[1319+:16]
`endif
