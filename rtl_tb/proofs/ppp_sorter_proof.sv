// A candidate's rank is the number of candidates ahead of it, by key and then by the tie order. Each slot holds the
// candidate whose rank is the slot's number, and its key.
module prove_sorter #(
    parameter int L = 8,
    parameter int KEY_BITS = 12,
    parameter int TIE_ORDER = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic [2*L*KEY_BITS-1:0] keys_i,
    input  logic                    by_slot_i,
    output logic                    bad_o
);
  localparam int RANK_BITS = SLOT_BITS + 2;

  logic [L*KEY_BITS-1:0] keys_o;
  logic [L*SLOT_BITS-1:0] parents_o;
  logic [L-1:0] against_o;

  ppp_sorter #(.L(L), .KEY_BITS(KEY_BITS), .TIE_ORDER(TIE_ORDER)) u_dut (.*);

  // The lower number wins a tie.
  function automatic int number(input int candidate);
    number = TIE_ORDER == 0 ? candidate : TIE_ORDER == 1 ? candidate / 2 + L * (candidate % 2) : 2 * L - 1 - candidate;
  endfunction

  logic [2*L*RANK_BITS-1:0] ranks;
  logic [L-1:0] wrong;

  for (genvar one = 0; one < 2 * L; one++) begin : g_candidate
    logic [2*L-1:0] is_ahead;

    for (genvar other = 0; other < 2 * L; other++) begin : g_other
      logic [KEY_BITS-1:0] key, other_key;

      assign {key, other_key} = {keys_i[one*KEY_BITS+:KEY_BITS], keys_i[other*KEY_BITS+:KEY_BITS]};
      assign is_ahead[other] = other_key < key || (other_key == key && (by_slot_i ? other < one : number(other) < number(one)));
    end

    assign ranks[one*RANK_BITS+:RANK_BITS] = $countones(is_ahead);
  end

  // The order is total, so exactly one candidate has each rank, and the OR over all that have it is that one.
  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [KEY_BITS+SLOT_BITS:0] expected;

    always_comb begin
      expected = '0;
      for (int one = 0; one < 2 * L; one++) begin
        expected = expected | (ranks[one*RANK_BITS+:RANK_BITS] == slot ? {keys_i[one*KEY_BITS+:KEY_BITS], (SLOT_BITS + 1)'(one)} : '0);
      end
    end

    assign wrong[slot] = {keys_o[slot*KEY_BITS+:KEY_BITS], parents_o[slot*SLOT_BITS+:SLOT_BITS], against_o[slot]} != expected;
  end

  assign bad_o = wrong != '0;
endmodule
