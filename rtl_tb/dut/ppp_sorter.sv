// Ranks 2L candidates in one cycle by comparing every pair, and gives the best L in order.
// Candidate 2p is slot p following its hard decision, and 2p + 1 is slot p going against it.
module ppp_sorter #(
    parameter int L = 8,
    parameter int KEY_BITS = 12,
    parameter int TIE_ORDER = 0,  // 0 by path, 1 by decision, 2 reversed
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic [2*L*KEY_BITS-1:0] keys_i,     // the lower key ranks ahead
    // At the end of a stage the lower slot wins a tie, whatever TIE_ORDER is.
    input  logic                    by_slot_i,  // high during a check
    output logic [L*KEY_BITS-1:0]   keys_o,     // the best L, the best in slot 0
    output logic [L*SLOT_BITS-1:0]  parents_o,  // the slot that each comes from
    output logic [L-1:0]            against_o   // whether it went against
);
  if (L < 1 || (L & (L - 1)) != 0) begin : g_bad_l
    ppp_error_L_must_be_a_power_of_two u_error ();
  end
  if (TIE_ORDER < 0 || TIE_ORDER > 2) begin : g_bad_tie_order
    ppp_error_TIE_ORDER_must_be_0_1_or_2 u_error ();
  end

  localparam int CANDIDATES = 2 * L;
  localparam int MERGES = $clog2(CANDIDATES);
  localparam int RECORD = KEY_BITS + SLOT_BITS + 1;

  // Bit (one * CANDIDATES + other): whether `one` ranks ahead of `other`.
  logic [CANDIDATES*CANDIDATES-1:0] leads, compared;
  logic wins_tie, low_leads;

  always_comb begin
    {compared, wins_tie, low_leads} = '0;
    for (int high = 0; high < CANDIDATES; high++) begin
      for (int low = 0; low < high; low++) begin
        wins_tie = by_slot_i || TIE_ORDER == 0 || (TIE_ORDER == 1 && low % 2 <= high % 2);
        low_leads = {keys_i[low*KEY_BITS+:KEY_BITS], 1'b0} < {keys_i[high*KEY_BITS+:KEY_BITS], wins_tie};
        compared[low*CANDIDATES+high] = low_leads;
        compared[high*CANDIDATES+low] = !low_leads;
      end
    end
    // One write, so that an event-driven simulator wakes the network once.
    leads = compared;
  end

  // Counts in unary how many rank ahead of each candidate, by sorting those bits with an odd-even merge of ANDs and
  // ORs, which is quicker than adding them. A row has a bit for each candidate: at first whether candidate `row` is
  // ahead of it, and in the end whether more than `row` are.
  for (genvar merge = 0; merge <= MERGES; merge++) begin : g_merge
    for (genvar step = 0; step < (merge > 0 ? merge : 1); step++) begin : g_step
      for (genvar row = 0; row < CANDIDATES; row++) begin : g_row
        /* verilator lint_off UNUSEDSIGNAL */  // the last step's upper rows are for ranks past L
        logic [CANDIDATES-1:0] ahead;
        /* verilator lint_on UNUSEDSIGNAL */

        if (merge == 0) begin : g_entry
          assign ahead = leads[row*CANDIDATES+:CANDIDATES];
        end else begin : g_exchange
          localparam int SPAN = 2 ** (merge - 1 - step), NEXT = step == 0 ? row ^ SPAN : row / SPAN % 2 == 1 ? row + SPAN : row - SPAN;
          localparam int PARTNER = NEXT >> merge == row >> merge ? NEXT : row;
          localparam int FROM_MERGE = step > 0 ? merge : merge - 1;
          localparam int FROM_STEP = step > 0 ? step - 1 : merge > 1 ? merge - 2 : 0;
          logic [CANDIDATES-1:0] own, other;

          assign own = g_merge[FROM_MERGE].g_step[FROM_STEP].g_row[row].ahead;
          assign other = g_merge[FROM_MERGE].g_step[FROM_STEP].g_row[PARTNER].ahead;
          assign ahead = row < PARTNER ? own | other : own & other;
        end
      end
    end
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_select
    logic [CANDIDATES-1:0] at_least, more, has_rank;
    logic [RECORD-1:0] chosen;

    assign at_least = slot == 0 ? {CANDIDATES{1'b1}} : g_merge[MERGES].g_step[MERGES-1].g_row[slot > 0 ? slot - 1 : 0].ahead;
    assign more = g_merge[MERGES].g_step[MERGES-1].g_row[slot].ahead;
    assign has_rank = at_least & ~more;

    always_comb begin
      chosen = '0;
      for (int candidate = 0; candidate < CANDIDATES; candidate++) begin
        chosen = chosen | ({RECORD{has_rank[candidate]}} &
                           {keys_i[candidate*KEY_BITS+:KEY_BITS], (SLOT_BITS + 1)'(candidate)});
      end
    end

    assign {keys_o[slot*KEY_BITS+:KEY_BITS], parents_o[slot*SLOT_BITS+:SLOT_BITS], against_o[slot]} = chosen;
  end
endmodule
