// 5G's input interleaver (3GPP TS 38.212, 5.3.1.1), undone: says which bit of payload and CRC each arriving bit is, and
// puts a decoded payload back in order. A bit is named by its power, which is its distance from the CRC's last bit.
// The standard's table of 164 entries is eight runs of falling powers, and a shorter DCI skips the start of each run.
module ppp_dci_interleaver #(
    parameter int WORD = 1
) (
    input  logic              clk_i,
    input  logic [7:0]        payload_bits_i,  // up to 140
    input  logic              clear_i,         // a new frame
    input  logic              advance_i,       // powers_o takes those of the next bits
    input  logic [WORD-1:0]   lanes_i,         // with that, the bits that are then counted as past: a run from lane 0
    output logic [WORD*8-1:0] powers_o,        // of each lane's bit
    input  logic [146:0]      message_i,       // a path's payload and first 7 CRC bits as they arrived, with the last on top
    input  logic [2:0]        word_i,          // which word of its payload is wanted
    output logic [31:0]       payload_o        // with zeros past the end
);
  localparam int ENTRIES = 164, RUNS = 8, CRC_BITS = 24, MAX_PAYLOAD = ENTRIES - CRC_BITS;
  // The run that holds each power, as a digit; power 0 is the last.
  localparam logic [8*ENTRIES-1:0] RUN_OF = {
    "0101012010123401234001230001012012012345670120123000100101001001200010000123001230",
    "0012300010101012012012010101001010120001001200101201012300012345677777777777777777"
  };

  // These two run only at elaboration.
  /* verilator coverage_off */
  // For each payload length, 64 bits apart: how many entries it skips after each run.
  function automatic logic [64*(MAX_PAYLOAD+1)-1:0] tabulate_skips(input logic [8*ENTRIES-1:0] run_of);
    logic [63:0] skips;
    skips = '0;
    for (int length = MAX_PAYLOAD; length >= 0; length--) begin
      tabulate_skips[64*length+:64] = skips;
      skips = skips + (64'h0001_0101_0101_0101 >> {~run_of[8*(length+CRC_BITS-1)+:3], 3'd0});
    end
  endfunction

  // The power of each entry of the table.
  function automatic logic [8*ENTRIES-1:0] tabulate_powers(input logic [8*ENTRIES-1:0] run_of);
    int entry;
    entry = 0;
    for (int run = 0; run < RUNS; run++) begin
      for (int power = ENTRIES - 1; power >= 0; power--) begin
        if (run_of[8*power+:3] == 3'(run)) begin
          tabulate_powers[8*entry+:8] = 8'(power);
          entry = entry + 1;
        end
      end
    end
  endfunction
  /* verilator coverage_on */

  localparam logic [64*(MAX_PAYLOAD+1)-1:0] SKIPS = tabulate_skips(RUN_OF);
  localparam logic [8*ENTRIES-1:0] POWERS = tabulate_powers(RUN_OF);

  // Bits are numbered so that the last has the last entry's number. The short runs at the end then move little.
  logic [63:0] tabulated, skips, ends;
  logic [7:0] first, place_q;
  logic [MAX_PAYLOAD-1:0] longest;
  wire [63:0] skips_of[MAX_PAYLOAD+1];
  wire [7:0] power_of[ENTRIES];

  for (genvar length = 0; length <= MAX_PAYLOAD; length++) begin : g_length
    assign skips_of[length] = SKIPS[64*length+:64];
  end

  assign tabulated = skips_of[payload_bits_i];
  assign first = 8'(MAX_PAYLOAD) - payload_bits_i;

  // The longest step comes first, so that the later ones need only the few bits that can reach the output.
  function automatic logic [146:0] shifted(input logic [146:0] bits, input logic [7:0] distance);
    logic [146:0] moved;
    moved = bits;
    for (int step = 0; step < 8; step++) moved = distance[7-step] ? moved >> (128 >> step) : moved;
    shifted = moved;
  endfunction

  for (genvar run = 0; run < RUNS; run++) begin : g_run
    localparam logic [7:0] USED = 8'(2 ** $clog2(32'(SKIPS[8*run+:8]) + 1) - 1);
    logic [146:0] by_entry;  // each run gives only its own entries
    logic [7:0] skip_q;

    always_ff @(posedge clk_i) skip_q <= tabulated[8*run+:8];

    assign skips[8*run+:8] = skip_q & USED;
    assign by_entry = shifted(message_i, skips[8*run+:8]);
  end

  for (genvar entry = 0; entry < ENTRIES; entry++) begin : g_entry
    localparam int POWER = 32'(POWERS[8*entry+:8]);
    localparam int RUN = 32'(RUN_OF[8*POWER+:3]);

    assign power_of[entry] = 8'(POWER);

    if (POWER >= CRC_BITS) begin : g_payload
      assign longest[ENTRIES-1-POWER] = g_run[RUN].by_entry[entry];
    end else if (POWER == CRC_BITS - 1 - RUN) begin : g_end
      assign ends[8*RUN+:8] = 8'(entry) + skips[8*RUN+:8];
    end
  end

  assign payload_o = 32'(shifted(147'(longest), first + {word_i, 5'd0}));

  function automatic logic [7:0] entry_of(input logic [7:0] place, input logic [63:0] run_ends, input logic [63:0] run_skips);
    logic [7:0] skip;
    skip = '0;
    for (int run = RUNS - 2; run >= 0; run--) begin
      if (place <= run_ends[8*run+:8]) skip = run_skips[8*run+:8];
    end
    entry_of = place - skip;
  endfunction

  function automatic logic [7:0] count_of(input logic [WORD-1:0] lanes);
    count_of = '0;
    for (int lane = 0; lane < WORD; lane++) count_of = count_of + 8'(lanes[lane]);
  endfunction

  always_ff @(posedge clk_i) begin
    if (clear_i) place_q <= first;
    else if (advance_i) place_q <= place_q + count_of(lanes_i);
  end

  // The powers take a cycle, and so stay off the path into the syndromes.
  for (genvar lane = 0; lane < WORD; lane++) begin : g_lane
    logic [7:0] entry, power_q;

    assign entry = entry_of(place_q + 8'(lane), ends, skips);
    always_ff @(posedge clk_i) if (advance_i) power_q <= power_of[entry];
    assign powers_o[lane*8+:8] = power_q;
  end
endmodule
