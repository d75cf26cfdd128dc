// Each path's payload so far, in pages. A sort copies only the page that is being filled. A full page goes to the slot's
// own memory, where the path's descendants find it by a pointer.
module ppp_path_memory #(
    parameter int L = 8,
    parameter int PAYLOAD_BITS = 160,
    parameter int WORD = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                    clk_i,
    input  logic                    clear_i,    // a new frame
    input  logic                    permute_i,  // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0]  parents_i,  // for each slot, the slot that its path comes from
    // The lanes of each path's bits that are stored, from offset_i on.
    input  logic [WORD-1:0]         lanes_i,    // a run from lane 0
    input  logic [COUNT_BITS-1:0]   offset_i,   // the bits stored so far
    input  logic [L*WORD-1:0]       bits_i,     // each path's new bits
    output logic [PAYLOAD_BITS-1:0] winner_o    // slot 0's payload; bits that are not yet decided are 0
);
  localparam int FULL_PAGE = WORD > 32 ? WORD : 32;
  localparam int PAGES = (PAYLOAD_BITS + FULL_PAGE - 1) / FULL_PAGE, PAGE = PAGES > 1 ? FULL_PAGE : PAYLOAD_BITS;

  logic [L*PAGE-1:0] open_q, inherited, filled;
  logic [L*PAYLOAD_BITS-1:0] payloads_q;
  logic [PAGES-1:0] is_open_q;
  logic [PAGE-1:0] in_open_page, in_next_page;
  logic [31:0] rotation;
  logic turns_page;

  ppp_crossbar #(.L(L), .WIDTH(PAGE)) u_inherit (.rows_i(open_q), .select_i(parents_i), .rows_o(inherited));

  // All paths share the wide shift; each has only a WORD-bit rotation of its own. The last page stays open.
  assign {in_next_page, in_open_page} = (2 * PAGE)'((2 * FULL_PAGE)'(lanes_i) << (32'(offset_i) & 32'(FULL_PAGE - 1)));
  assign rotation = 32'(offset_i) & 32'(WORD - 1);
  assign turns_page = in_open_page[PAGE-1] && !is_open_q[PAGES-1];

  always_ff @(posedge clk_i) begin
    if (clear_i) is_open_q <= PAGES'(1);
    else if (turns_page) is_open_q <= PAGES'({is_open_q, 1'b0});
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [WORD-1:0] rotated;
    logic [PAGE-1:0] spread, row_q;

    assign rotated = WORD'(({2{bits_i[slot*WORD+:WORD]}} << rotation) >> WORD);
    assign spread = PAGE'({(FULL_PAGE / WORD) {rotated}});
    assign filled[slot*PAGE+:PAGE] = row_q | (in_open_page & spread);

    always_ff @(posedge clk_i) begin
      if (clear_i) row_q <= '0;
      else if (permute_i) row_q <= inherited[slot*PAGE+:PAGE];
      else row_q <= turns_page ? in_next_page & spread : filled[slot*PAGE+:PAGE];
    end

    assign open_q[slot*PAGE+:PAGE] = row_q;
  end

  for (genvar page = 0; page < PAGES; page++) begin : g_page
    localparam int BITS = page < PAGES - 1 ? PAGE : PAYLOAD_BITS - page * PAGE;
    logic [L*PAGE-1:0] by_slot;

    if (page < PAGES - 1) begin : g_kept
      logic [L*PAGE-1:0] by_bank_q, found;
      logic [L*SLOT_BITS-1:0] banks_q, inherited_banks;

      ppp_crossbar #(.L(L), .WIDTH(PAGE)) u_read (.rows_i(by_bank_q), .select_i(banks_q), .rows_o(found));
      ppp_crossbar #(.L(L), .WIDTH(SLOT_BITS)) u_inherit (.rows_i(banks_q), .select_i(parents_i), .rows_o(inherited_banks));

      always_ff @(posedge clk_i) begin
        if (permute_i) banks_q <= inherited_banks;
        if (turns_page && is_open_q[page]) begin
          by_bank_q <= filled;
          for (int slot = 0; slot < L; slot++) banks_q[slot*SLOT_BITS+:SLOT_BITS] <= SLOT_BITS'(slot);
        end
      end

      assign by_slot = is_open_q[page] ? open_q : is_open_q[PAGES-1:page+1] != '0 ? found : '0;
    end else begin : g_last
      assign by_slot = is_open_q[page] ? open_q : '0;
    end

    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      assign payloads_q[slot*PAYLOAD_BITS+page*PAGE+:BITS] = by_slot[slot*PAGE+:BITS];
    end
  end

  // Only a trace reads the other slots' payloads, so synthesis drops their multiplexers.
  assign winner_o = payloads_q[PAYLOAD_BITS-1:0];

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert (!permute_i || lanes_i == '0) else $error("bits arrive while the paths move, and are lost");
      assert ((lanes_i & (lanes_i + 1'b1)) == '0) else $error("the lanes are not a run from lane 0");
    end
  end
`endif
endmodule
