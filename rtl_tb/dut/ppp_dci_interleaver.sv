// 5G's input interleaver (3GPP TS 38.212, 5.3.1.1), undone: says which bit of payload and CRC each arriving bit is, and
// puts a decoded payload back in order. A bit is named by its power, which is its distance from the CRC's last bit.
// The standard's table of 164 entries is eight runs of falling powers, and a shorter DCI skips the start of each run.
module ppp_dci_interleaver #(
    parameter int WORD = 1
) (
    input  logic              clk_i,
    input  logic [7:0]        payload_bits_i,  // up to 140
    input  logic              clear_i,         // a new frame
    input  logic [WORD-1:0]   lanes_i,         // the bits that arrive: a run from lane 0, at most every other cycle
    output logic [WORD*8-1:0] powers_o,        // of each lane's bit
    input  logic [146:0]      message_i,       // a path's bits as they arrived; the payload ends 7 past its length
    output logic [139:0]      payload_o        // its payload, with zeros above
);
  localparam int ENTRIES = 164, RUNS = 8, CRC_BITS = 24, MAX_PAYLOAD = ENTRIES - CRC_BITS;
  // The run that holds each power, as a digit; power 0 is the last.
  localparam logic [8*ENTRIES-1:0] RUN_OF = {
    "0101012010123401234001230001012012012345670120123000100101001001200010000123001230",
    "0012300010101012012012010101001010120001001200101201012300012345677777777777777777"
  };

  // These two run only at elaboration.
  /* verilator coverage_off */
  // For each payload length, 64 bits apart: how many bits have arrived by the end of each run.
  function automatic logic [64*(MAX_PAYLOAD+1)-1:0] tabulate_ends(input logic [8*ENTRIES-1:0] run_of);
    logic [63:0] ends;
    ends = '0;
    for (int power = 0; power < ENTRIES; power++) begin
      ends = ends + (64'h0101_0101_0101_0101 << {run_of[8*power+:3], 3'd0});
      if (power >= CRC_BITS - 1) tabulate_ends[64*(power-CRC_BITS+1)+:64] = ends;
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

  localparam logic [64*(MAX_PAYLOAD+1)-1:0] ENDS = tabulate_ends(RUN_OF);
  localparam logic [63:0] TABLE_ENDS = ENDS[64*MAX_PAYLOAD+:64];
  localparam logic [8*ENTRIES-1:0] POWERS = tabulate_powers(RUN_OF);

  logic [63:0] ends, skipped;
  logic [7:0] arrived_q;
  wire [63:0] ends_of[MAX_PAYLOAD+1];
  wire [7:0] power_of[ENTRIES];

  for (genvar length = 0; length <= MAX_PAYLOAD; length++) begin : g_length
    assign ends_of[length] = ENDS[64*length+:64];
  end

  assign ends = ends_of[payload_bits_i];

  for (genvar run = 0; run < RUNS; run++) begin : g_run
    logic [ENTRIES-1:0] by_entry;  // each run gives only its own entries

    assign skipped[8*run+:8] = TABLE_ENDS[8*run+:8] - ends[8*run+:8];
    assign by_entry = ENTRIES'(message_i) << skipped[8*run+:8];
  end

  function automatic logic [7:0] entry_of(input logic [7:0] place, input logic [63:0] run_ends, input logic [63:0] skips);
    logic [7:0] skip;
    skip = skips[8*(RUNS-1)+:8];
    for (int run = RUNS - 2; run >= 0; run--) begin
      if (place < run_ends[8*run+:8]) skip = skips[8*run+:8];
    end
    entry_of = place + skip;
  endfunction

  function automatic logic [7:0] count_of(input logic [WORD-1:0] lanes);
    count_of = '0;
    for (int lane = 0; lane < WORD; lane++) count_of = count_of + 8'(lanes[lane]);
  endfunction

  // The powers take the cycle between two arrivals, and so stay off the path into the syndromes.
  always_ff @(posedge clk_i) arrived_q <= clear_i ? '0 : arrived_q + count_of(lanes_i);

  for (genvar lane = 0; lane < WORD; lane++) begin : g_lane
    logic [7:0] entry, power_q;

    assign entry = entry_of(arrived_q + 8'(lane), ends, skipped);
    always_ff @(posedge clk_i) power_q <= power_of[entry];
    assign powers_o[lane*8+:8] = power_q;
  end

  logic [MAX_PAYLOAD-1:0] longest;

  for (genvar entry = 0; entry < ENTRIES; entry++) begin : g_entry
    localparam int POWER = 32'(POWERS[8*entry+:8]);
    localparam int RUN = 32'(RUN_OF[8*POWER+:3]);

    assign power_of[entry] = 8'(POWER);

    if (POWER >= CRC_BITS) begin : g_payload
      assign longest[ENTRIES-1-POWER] = g_run[RUN].by_entry[entry];
    end
  end

  assign payload_o = longest >> (8'(MAX_PAYLOAD) - payload_bits_i);

`ifndef SYNTHESIS
  bit was_cleared, arrived;  // registers hold anything until the first clear

  always @(posedge clk_i) begin
    {was_cleared, arrived} <= {was_cleared || clear_i, lanes_i != '0};
    if (was_cleared) assert (!arrived || lanes_i == '0) else $error("bits arrive in successive cycles, so the powers are stale");
  end
`endif
endmodule
