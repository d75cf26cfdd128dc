`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Each path's payload so far, in pages. Only the page that is being filled moves with the path, and only when a node
// retires. The winner's pages are read one a beat, ahead of the result.
module ppp_path_memory #(
    parameter int L = 8,
    parameter int PATH_BITS = 160,
    parameter int DCI_END = 0,  // where the bits of every DCI end, in a build that takes DCIs
    parameter int WORD = 1,
    parameter int REGISTERED_READS = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int COUNT_BITS = $clog2(PATH_BITS + 1)
) (
    input  logic                   clk_i,
    input  ppp_step_t              step_i,
    input  logic                   dci_i,      // the code is one
    input  logic [L*SLOT_BITS-1:0] origins_i,  // as on ppp_retire
    // The lanes of each path's bits that are stored, from offset_i on.
    input  logic [WORD-1:0]        lanes_i,    // a run from lane 0
    input  logic [COUNT_BITS-1:0]  offset_i,   // where the stored bits end
    input  logic [L*WORD-1:0]      bits_i,     // each path's new bits
    // The winner's bits.
    input  ppp_unload_t            unload_i,
    output logic [31:0]            word_o,     // the word on offer; bits that are not decided are 0
    output logic [146:0]           message_o   // from the fourth beat on, all of a DCI's, with the last on top
);
  localparam int FULL_PAGE = WORD > 32 ? WORD : 32, PAGES = (PATH_BITS + FULL_PAGE - 1) / FULL_PAGE;
  localparam int PAGE = PAGES > 1 ? FULL_PAGE : PATH_BITS, PAGE_BITS = PAGES > 1 ? $clog2(PAGES) : 1;
  // The full pages of a DCI. The last page of all stays open.
  localparam int DCI_PAGES = DCI_END / FULL_PAGE < PAGES ? DCI_END / FULL_PAGE : PAGES - 1;

  logic [L*PAGE-1:0] open_d, open_q, inherited, filled;
  logic [PAGE-1:0] in_open_page, in_next_page, found;
  logic [PAGE_BITS-1:0] open_page, read_page, read_page_q;
  logic [31:0] rotation, decided;
  logic turns_page, gathers, read;

  ppp_crossbar #(.L(L), .WIDTH(PAGE)) u_inherit (.rows_i(open_q), .select_i(origins_i), .rows_o(inherited));

  // All paths share the wide shift; each has only a WORD-bit rotation of its own.
  assign {in_next_page, in_open_page} = (2 * PAGE)'((2 * FULL_PAGE)'(lanes_i) << (32'(offset_i) & 32'(FULL_PAGE - 1)));
  assign rotation = 32'(offset_i) & 32'(WORD - 1);
  assign open_page = PAGE_BITS'(32'(offset_i) / FULL_PAGE - 32'(32'(offset_i) == PAGES * FULL_PAGE));
  assign turns_page = in_open_page[PAGE-1] && open_page != PAGE_BITS'(PAGES - 1);

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [WORD-1:0] rotated;
    logic [PAGE-1:0] spread;

    assign rotated = WORD'(({2{bits_i[slot*WORD+:WORD]}} << rotation) >> WORD);
    assign spread = PAGE'({(FULL_PAGE / WORD) {rotated}});
    assign filled[slot*PAGE+:PAGE] = (in_open_page & spread) | (~in_open_page & inherited[slot*PAGE+:PAGE]);
    assign open_d[slot*PAGE+:PAGE] = (in_next_page & spread) | (~in_next_page & filled[slot*PAGE+:PAGE]);
  end

  always_ff @(posedge clk_i) begin
    if (step_i.retire) open_q <= open_d;
    if (read) read_page_q <= read_page;
  end

  // Any word of a DCI may need all its pages. They are read from the last back, in the check and the header's beats.
  assign gathers = DCI_PAGES > 0 && dci_i;
  assign read = gathers ? step_i.check || (unload_i.beat && read_page_q != '0) : unload_i.beat && unload_i.payload_follows;
  assign read_page = !gathers ? PAGE_BITS'(32'(unload_i.next_word) * 32 / FULL_PAGE) : step_i.check ? PAGE_BITS'(DCI_PAGES - 1) : read_page_q - 1'b1;

  if (PAGES > 1) begin : g_pages
    ppp_full_pages #(.L(L), .PAGE(PAGE), .PAGES(PAGES - 1), .REGISTERED_READS(REGISTERED_READS)) u_pages (
        .clk_i, .retire_i(step_i.retire), .origins_i, .open_page_i(open_page), .write_i(turns_page), .pages_i(filled), .read_i(read),
        .read_page_i(read_page), .is_newest_i(gathers && read_page_q == PAGE_BITS'(DCI_PAGES - 1)), .page_o(found)
    );
  end else begin : g_one_page
    assign found = '0;
  end

  assign decided = 32'(unload_i.word) < 32'(offset_i) / 32 ? '1 : 32'(unload_i.word) == 32'(offset_i) / 32 ? ~(32'hFFFF_FFFF << 5'(offset_i)) : '0;
  assign word_o = decided & 32'(FULL_PAGE'({read_page_q == open_page ? inherited[PAGE-1:0] : found}) >> (32'(unload_i.word) * 32 % FULL_PAGE));

  logic [(DCI_PAGES+1)*PAGE-1:0] message;

  for (genvar page = 0; page <= DCI_PAGES; page++) begin : g_message
    if (page == DCI_PAGES || page == 0) begin : g_at_hand
      assign message[page*PAGE+:PAGE] = page == DCI_PAGES ? inherited[PAGE-1:0] : found;
    end else begin : g_gathered
      logic [PAGE-1:0] page_q;

      always_ff @(posedge clk_i) if (gathers && unload_i.beat && read_page_q == PAGE_BITS'(page)) page_q <= found;

      assign message[page*PAGE+:PAGE] = page_q;
    end
  end

  assign message_o = 147'({message, 147'd0} >> DCI_END);

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) assert ((lanes_i & (lanes_i + 1'b1)) == '0) else $error("the lanes are not a run from lane 0");
  end
`endif
endmodule
