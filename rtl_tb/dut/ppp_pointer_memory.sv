// For each path and level, the bank that holds its LLRs. Entry k belongs to level k + 1.
module ppp_pointer_memory #(
    parameter int M = 512,
    parameter int L = 8,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  logic [3:0]             level_i,       // the level being written, of 2^level LLRs
    input  logic                   write_i,       // every slot writes level_i of its own bank
    input  logic                   permute_i,     // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0] parents_i,     // for each slot, the slot that its path comes from
    output logic [L*SLOT_BITS-1:0] banks_o,       // where each slot finds the level above
    input  logic [L-1:0]           live_i,        // the slots that hold a path
    input  logic [3:0]             next_level_i,  // the next cycle's level_i
    output logic [L-1:0]           wanted_o       // the banks that a path may need then; the others need not be read
);
  localparam int LEVELS = $clog2(M);
  localparam int ROW = LEVELS * SLOT_BITS;

  logic [L*ROW-1:0] pointers_d, pointers_q, inherited;
  wire [L-1:0] wanted[LEVELS+1];

  ppp_crossbar #(.L(L), .WIDTH(ROW)) u_inherit (.rows_i(pointers_q), .select_i(parents_i), .rows_o(inherited));

  always_comb begin
    pointers_d = permute_i ? inherited : pointers_q;
    for (int slot = 0; slot < L; slot++) begin
      for (int entry = 0; entry < LEVELS; entry++) begin
        if (write_i && level_i == 4'(entry + 1)) pointers_d[slot*ROW+entry*SLOT_BITS+:SLOT_BITS] = SLOT_BITS'(slot);
      end
    end
  end

  always_comb begin
    banks_o = '0;
    for (int slot = 0; slot < L; slot++) begin
      for (int entry = 0; entry < LEVELS; entry++) begin
        if (level_i == 4'(entry)) banks_o[slot*SLOT_BITS+:SLOT_BITS] = pointers_q[slot*ROW+entry*SLOT_BITS+:SLOT_BITS];
      end
    end
  end

  // A sort only drops paths from among those that point to a bank, so its late result is not needed here.
  for (genvar entry = 0; entry < LEVELS; entry++) begin : g_entry
    logic [L-1:0] named;

    always_comb begin
      named = '0;
      for (int slot = 0; slot < L; slot++) named = named | L'(live_i[slot]) << pointers_q[slot*ROW+entry*SLOT_BITS+:SLOT_BITS];
    end

    assign wanted[entry] = write_i && level_i == 4'(entry + 1) ? live_i : named;
  end

  assign wanted[LEVELS] = '0;
  assign wanted_o = wanted[32'(next_level_i) < LEVELS ? 32'(next_level_i) : LEVELS];

  always_ff @(posedge clk_i) pointers_q <= pointers_d;

`ifndef SYNTHESIS
  always @(posedge clk_i) if (write_i) assert (!permute_i) else $error("a level is stored while the paths move");
`endif
endmodule
