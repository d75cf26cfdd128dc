// The pages that paths have filled. A page stays in the bank of the slot that filled it, with a pointer back to the bank
// of the page before. A path carries pointers only to its newest page and to the last of each group of pages, so finding
// any other takes fewer steps back than a group has pages.
module ppp_full_pages #(
    parameter int L = 8,
    parameter int PAGE = 32,
    parameter int PAGES = 4,
    parameter int REGISTERED_READS = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int PAGE_BITS = $clog2(PAGES + 1)
) (
    input  logic                   clk_i,
    input  logic                   retire_i,     // each slot takes its origin's pointers
    input  logic [L*SLOT_BITS-1:0] origins_i,    // as on ppp_retire
    input  logic [PAGE_BITS-1:0]   open_page_i,  // the pages before it are full
    input  logic                   write_i,      // with retire_i: so is this one
    input  logic [L*PAGE-1:0]      pages_i,      // each slot's
    input  logic                   read_i,       // slot 0's page is wanted
    input  logic [PAGE_BITS-1:0]   read_page_i,  // which
    input  logic                   is_newest_i,  // the newest was read, perhaps before its path came to slot 0
    output logic [PAGE-1:0]        page_o        // from the next cycle on
);
  localparam int GROUP = PAGES < 4 ? PAGES : 4, GROUPS = (PAGES + GROUP - 1) / GROUP, CARRIED = GROUPS * SLOT_BITS;
  localparam int ADDR_BITS = PAGES > 1 ? $clog2(PAGES) : 1, GROUP_BITS = GROUPS > 1 ? $clog2(GROUPS) : 1;

  logic [L*PAGE-1:0] by_bank;
  // A group's pointer is to its newest page. The top one follows every page, so it is to the newest of all.
  logic [L*CARRIED-1:0] carried_q, inherited;
  logic [L*SLOT_BITS-1:0] newest;
  logic [SLOT_BITS-1:0] bank_q;
  logic [31:0] open_page, read_page, read_group;

  assign {open_page, read_page} = {32'(open_page_i), 32'(read_page_i)};
  assign read_group = GROUPS > 1 ? read_page / GROUP : '0;

  ppp_memory #(.WIDTH(L * PAGE), .DEPTH(PAGES), .REGISTERED_READS(REGISTERED_READS)) u_memory (
      .clk_i, .write_i, .write_addr_i(ADDR_BITS'(open_page)), .write_data_i(pages_i), .read_i, .read_addr_i(ADDR_BITS'(read_page)),
      .read_data_o(by_bank)
  );
  ppp_crossbar #(.L(L), .WIDTH(CARRIED)) u_inherit (.rows_i(carried_q), .select_i(origins_i), .rows_o(inherited));
  ppp_crossbar #(.L(1), .ROWS(L), .WIDTH(PAGE)) u_read (.rows_i(by_bank), .select_i(is_newest_i ? newest[SLOT_BITS-1:0] : bank_q), .rows_o(page_o));

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign newest[slot*SLOT_BITS+:SLOT_BITS] = inherited[(slot+1)*CARRIED-1-:SLOT_BITS];

    for (genvar group = 0; group < GROUPS; group++) begin : g_group
      localparam int LOW = slot * CARRIED + group * SLOT_BITS;
      logic [SLOT_BITS-1:0] pointer_q;

      always_ff @(posedge clk_i) begin
        if (retire_i) pointer_q <= write_i && (group == GROUPS - 1 || open_page / GROUP == group) ? SLOT_BITS'(slot) : inherited[LOW+:SLOT_BITS];
      end

      assign carried_q[LOW+:SLOT_BITS] = pointer_q;
    end
  end

  // The walk back through a group passes over the pages that are not full.
  for (genvar turn = 0; turn < GROUP; turn++) begin : g_walk
    localparam int PLACE = GROUP - turn;  // of the page whose pointer this turn follows
    logic [SLOT_BITS-1:0] bank;

    if (turn == 0) begin : g_start
      assign bank = SLOT_BITS'(inherited[CARRIED-1:0] >> read_group * SLOT_BITS);
    end else begin : g_back
      logic [L*SLOT_BITS-1:0] backs;
      logic [SLOT_BITS-1:0] later;

      ppp_ram #(.WIDTH(L * SLOT_BITS), .DEPTH(GROUPS)) u_backs (
          .clk_i, .write_i(write_i && open_page % GROUP == PLACE), .write_addr_i(GROUP_BITS'(GROUPS > 1 ? open_page / GROUP : '0)),
          .write_data_i(newest), .read_addr_i(GROUP_BITS'(read_group)), .read_data_o(backs)
      );

      assign later = g_walk[turn-1].bank;
      assign bank = read_page < read_group * GROUP + PLACE && read_group * GROUP + PLACE < open_page ? backs[later*SLOT_BITS+:SLOT_BITS] : later;
    end
  end

  always_ff @(posedge clk_i) if (read_i) bank_q <= g_walk[GROUP-1].bank;
endmodule
