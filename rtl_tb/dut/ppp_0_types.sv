// The structs that pass between blocks. The 0 in this file's name makes it the first that a tool reads.
// A type here cannot follow a parameter, so each number is as wide as the largest decoder needs, and its top bits are 0.
`ifndef PPP_TYPES
`define PPP_TYPES

// What holds for the whole code.
typedef struct packed {
  logic        loaded;        // a whole packet has arrived
  logic        one_segment;   // it is no PPP code
  logic [2:0]  last_segment;  // of a PPP code, and else 1; it has a 1 for each row of joins
  logic        dci;           // the CRC is distributed
  logic        broadcast;     // and starts from zero
  logic        early_stop;    // a failed CRC ends the frame
  logic        matched;       // the code is rate-matched
  logic        punctured;     // by leaving out the first bits of the circular buffer
  logic        shortened;     // by leaving out its last
  logic        scrambled;     // the sent bits are XORed with the sequence of c_init
  logic [30:0] c_init;
  logic [3:0]  root_level;    // log2 of a segment's length
  logic [15:0] payload_bits;  // of all segments
  logic [17:0] sent_bits;     // of each segment or block
  // An uplink code's. The flags are low for every other code.
  logic        uplink;            // it has the channel interleaver
  logic [6:0]  last_column;       // whose side is this and one
  logic        two_blocks;        // each is the code of the first descriptor
  logic        has_filler;        // the first block starts with a bit that is no payload
  logic        has_spare;         // a last bit is sent that belongs to neither block
  logic        has_parity;        // it has three parity-check bits
  logic [23:0] parity_positions;  // there
} ppp_code_t;

// A segment's descriptor. Yosys 0.23 has neither arrays of structs nor $bits of a type, so they pass side by side.
/* verilator lint_off UNUSEDPARAM */  // where a block is the top
localparam int PPP_SEGMENT_BITS = 128;
/* verilator lint_on UNUSEDPARAM */
typedef struct packed {
  logic [31:0] poly, init;      // its CRC's, left-aligned in the lowest CRC_BITS
  logic [31:0] rnti;            // right-aligned
  logic        covers_payload;  // its CRC also spans the earlier segments' shares
  logic [15:0] stored_end;      // the bits that a path has stored by its end
  logic [14:0] start;           // the position at which its walk starts
} ppp_segment_t;

// The kind of a subtree; all low if it is no node.
typedef struct packed {
  logic rate0;          // all frozen
  logic single_bit;     // one position, which is unfrozen
  logic repetition;     // only the last is unfrozen
  logic rate1;          // none frozen
  logic single_parity;  // only the first is frozen
  logic parity_check;   // one position, which is a parity-check bit
} ppp_kind_t;

// What every block does in this cycle.
typedef struct packed {
  logic        idle;              // no frame has begun, so a code can be taken
  logic        load;              // waits for a frame, or takes it
  logic        clear;             // and has decoded no block of it
  logic        tau;               // a chunk of the segment's input LLRs
  logic        pass;              // a chunk of f or g
  logic        to_node;           // this pass fills a node
  logic        inner;             // this pass of two levels goes on to its inner one
  logic        last_chunk;        // it is the level's last chunk
  logic        weigh;             // a node's sums, or its weakest position
  logic        anchor;            // evens a single-parity node
  logic        pay;               // every path pays without forking
  logic        sort;              // every path forks
  logic        parity;            // every path takes the value of its parity check
  logic        decides;           // that, or the node's last sort: each path's word is final
  logic        retire;            // the last node's bits are taken
  logic        check;             // the end of a stage
  logic        permute;           // each slot takes its parent's state
  logic        unload;            // the result is on offer
  logic [2:0]  segment;           // the one being decoded
  logic        second_block;      // of an uplink frame is being loaded or decoded
  logic [14:0] target;            // the position that the walk is making for
  logic [14:0] position;          // the subtree's first
  logic [3:0]  outer_level;       // the first level that this pass computes
  logic [3:0]  level;             // the level being written, of 2^level LLRs
  logic [14:0] chunk;             // which of its chunks
  logic        is_bit;            // these three are the kind of the node that was last filled
  logic        is_repetition;
  logic        is_single_parity;
  logic [3:0]  word_level;        // log2 of the bits in that node's word
} ppp_step_t;

// What the next cycle will do, unless the frame stops. The memories are read by it.
typedef struct packed {
  logic        starts;       // it is a stage's first
  logic        after_load;   // and this one is the last of loading
  logic        tau;          // these four are as in ppp_step_t
  logic        pass;
  logic [3:0]  outer_level;
  logic [14:0] chunk;
  logic        moves;        // it needs another row of unfrozen positions
  logic [2:0]  segment;      // of this segment
  logic [14:0] target;       // with this position
} ppp_ahead_t;

// The row of the channel memory that loading reads, and whether it replaces it.
typedef struct packed {
  logic        enable;
  logic [1:0]  pair;        // of segments
  logic        lower_half;  // in that pair's second segment, or in the second half of the only one
  logic [14:0] chunk;
  // With registered reads: the row after this one. A segment's first row is not told, since nothing of it is kept.
  logic        next_lower_half;
  logic [14:0] next_chunk;
} ppp_write_t;

// How far the result has been sent.
typedef struct packed {
  logic        beat;             // a word is taken
  logic        payload_follows;  // the next word is of the payload
  logic [11:0] word, next_word;  // this one's place there, and the next one's
} ppp_unload_t;

// What every block of the encoder does in this cycle.
typedef struct packed {
  logic        idle;      // no frame has begun, so a code can be taken
  logic        clear;     // the codeword and the CRCs start again
  logic        count;     // a row's unfrozen positions are counted
  logic        walk;      // a position takes its bit
  logic        unfrozen;  // which is a filler, payload or CRC bit
  logic        send;      // a run of the codeword joins the beat, unless that waits to be taken
  logic        spare;     // likewise the bit that belongs to neither of two blocks
  logic        last;      // the frame's last beat is on offer
  logic        second;    // this is the last of several segments, or the second block
  logic [2:0]  segment;   // the one of the code's descriptors and tables that applies
  logic [14:0] position;  // of the walk
} ppp_encoder_step_t;

// What 5G derives from a message's sizes, for each of its blocks.
typedef struct packed {
  logic        fits;        // the standard can carry it; else the rest means nothing
  logic        two_blocks;
  logic        has_parity;  // it has three parity-check bits, and a CRC of 6
  logic        by_weight;   // one of them lies on the lightest row
  logic        punctured;
  logic        shortened;
  logic [3:0]  level;       // log2 N
  logic [9:0]  unfrozen;    // the bits of payload, CRC and parity checks
  logic [13:0] sent_bits;
} ppp_shape_t;

`ifdef VERILATOR
`verilator_config
// A block reads only some fields of a struct, and a small decoder only some bits of a port.
lint_off -rule UNUSEDSIGNAL -file "*ppp_*" -match "Bits of signal are not used: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_*" -match "Bits of signal are not used: '*segment'*"
// These are read only with some parameters, or only in some turns of a loop.
lint_off -rule UNUSEDSIGNAL -file "*ppp_channel_memory.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_checks.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_checks.sv" -match "*: 'dci_lanes'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_dci_interleaver.sv" -match "*: 'by_entry'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_encoder_codeword.sv" -match "*: 'mask_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_encoder_codeword.sv" -match "*: 'read'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_encoder_output.sv" -match "*: 'interleaved'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_full_pages.sv" -match "*: 'newest'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_input.sv" -match "*: 'row_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_level_tree.sv" -match "*: 'joined'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_level_tree.sv" -match "*: 'mask'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_list.sv" -match "*: 'parity_lanes_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_llr_bank.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_pair_bank.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_pair_bank.sv" -match "*: 'newest_q'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_pair_pes.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_pair_tree.sv" -match "*: 'first_codewords'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_path_memory.sv" -match "*: 'turns_page'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_partial_sums.sv" -match "*: 'read_offset_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_tables.sv" -match "*: 'root_level_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_top_levels.sv" -match "*: '*_i'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_uplink_recovery.sv" -match "*: 'index'*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_weakest.sv" -match "*: 'key*"
lint_off -rule UNUSEDSIGNAL -file "*ppp_weakest.sv" -match "*: 'is_lower'*"
`verilog
`endif
`endif
