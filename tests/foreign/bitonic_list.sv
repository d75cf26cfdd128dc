// A list decoder with four slots of four lanes for 12 bits and a 6-bit CRC in 32, a bit a clock. It has two habits that no
// key describes: a bitonic network orders equal metrics as its wiring has it, and f takes the magnitude of a received
// word in four bits, so that of -16 is 0. The number in the file `BUG_FILE plants one of ten bugs, or with 0 none.
module bitonic_list (
    input  logic            clk,
    input  logic            rst_n,
    input  logic            go,
    input  logic [32*5-1:0] soft_bits,
    output logic            done,
    output logic [11:0]     message,
    output logic            crc_ok
);
  localparam logic [31:0] CARRIES = 32'hFFF8E880;
  localparam int SLOTS = 4, LANES = 4, EMPTY = 64;

  logic [3:0] chosen_bug[1];
  initial $readmemh(`BUG_FILE, chosen_bug);
  wire [3:0] bug = chosen_bug[0];

  // A slot's LLRs for a node of size s start at s.
  logic [63:0][5:0] llrs[SLOTS];
  logic [31:0]      history[SLOTS];
  int               metric[SLOTS], position;
  logic             busy;

  function automatic int f(input int a, input int b, input int half);
    int size_a, size_b;
    size_a = (a < 0 ? -a : a) % (half == 16 ? 16 : 32);
    size_b = (b < 0 ? -b : b) % (half == 16 ? 16 : 32);
    if (bug == 1 && half == 2 ? size_b / 2 < size_a / 2 : size_b < size_a) size_a = size_b;
    return (a < 0) != (b < 0) ? -size_a : size_a;
  endfunction

  function automatic int g(input int sum, input int slot, input int lane);
    int high, low, result;
    high = bug == 2 ? 30 : 31;
    low = bug == 3 ? -30 : -31;
    result = sum > high ? high : sum < low ? low : sum;
    return bug == 4 && slot == 1 && lane == 2 ? result / 2 * 2 : result;
  endfunction

  // Works out the nodes that start at `position`, from the largest down.
  task automatic descend(input int slot);
    int a, b;
    logic [31:0] sums;
    for (int half = position == 0 ? 16 : position & -position; half > 0; half /= 2) begin
      sums = history[slot] >> (position & ~(2 * half - 1));
      for (int span = 1; span < half; span *= 2)
        for (int i = 0; i < half; i++) if ((i & span) == 0) sums[i] = sums[i] ^ sums[i+span];
      for (int i = 0; i < half; i++) begin
        a = int'($signed(llrs[slot][2*half+i]));
        b = int'($signed(llrs[slot][3*half+i]));
        llrs[slot][half+i] = 6'((position & half) != 0 ? g(sums[i] ? b - a : b + a, slot, i % LANES) : f(a, b, half));
      end
    end
  endtask

  function automatic int metric_after(input int slot, input logic decided);
    int penalty;
    penalty = decided ? int'($signed(llrs[slot][1])) : -int'($signed(llrs[slot][1]));
    if (penalty < 0) penalty = 0;
    if (bug == 5 && slot == 3 && !CARRIES[position] && penalty > 0) penalty++;
    if (bug == 6 && slot == 2 && CARRIES[position]) penalty &= ~1;
    if (metric[slot] == EMPTY) return EMPTY;
    if (bug == 7 && slot == 2) return (metric[slot] + penalty) % 64;
    return metric[slot] + penalty > 63 ? 63 : metric[slot] + penalty;
  endfunction

  task automatic split;
    // A candidate is its metric, its slot and its bit.
    logic [9:0] wires[2*SLOTS], low, high;
    logic [63:0][5:0] old_llrs[SLOTS];
    logic [31:0] old_history[SLOTS];
    int ignored, best;
    for (int c = 0; c < 2 * SLOTS; c++) wires[c] = {7'(metric_after(c / 2, c[0])), c[2:0]};
    for (int run = 2; run <= 2 * SLOTS; run *= 2)
      for (int span = run / 2; span > 0; span /= 2)
        for (int c = 0; c < 2 * SLOTS; c++)
          if ((c & span) == 0) begin
            {low, high} = {wires[c], wires[c+span]};
            ignored = bug == 8 && span == 4 && c == 1 ? 4 : 3;
            if ((low >> ignored > high >> ignored) == ((c & run) == 0)) {wires[c], wires[c+span]} = {high, low};
          end
    for (int slot = 0; slot < SLOTS; slot++) {old_llrs[slot], old_history[slot]} = {llrs[slot], history[slot]};
    for (int slot = 0; slot < SLOTS; slot++) begin
      best = int'(wires[0][9:3]) & (bug == 9 && slot == 3 ? ~1 : ~0);
      metric[slot] = wires[slot][9] ? EMPTY : int'(wires[slot][9:3]) - best;
      llrs[slot] = old_llrs[wires[slot][2:1]];
      history[slot] = old_history[wires[slot][2:1]] | 32'(wires[slot][0]) << position;
    end
  endtask

  task automatic choose;
    int rank, best_rank, count;
    logic [5:0] remainder;
    logic [11:0] bits;
    best_rank = 256;
    for (int slot = SLOTS - 1; slot >= 0; slot--) begin
      {remainder, bits, count} = {6'h3F, 12'd0, 32'd0};
      for (int i = 0; i < 32; i++)
        if (CARRIES[i]) begin
          remainder = (remainder << 1) ^ (remainder[5] != history[slot][i] ? 6'h21 : 6'h0);
          if (count < 12) bits[count] = history[slot][i];
          count++;
        end
      rank = (remainder == 0 ? 0 : 128) + (bug == 10 ? metric[slot] & ~1 : metric[slot]);
      if (rank < best_rank) begin
        best_rank = rank;
        message <= bits;
        crc_ok <= remainder == 0;
      end
    end
  endtask

  always @(posedge clk) begin
    done <= 0;
    if (!rst_n) begin
      busy = 0;
    end else if (go) begin
      for (int i = 0; i < 32; i++) llrs[0][32+i] = 6'($signed(soft_bits[5*i+:5]));
      for (int slot = 0; slot < SLOTS; slot++) {history[slot], metric[slot]} = {32'd0, slot == 0 ? 32'd0 : EMPTY};
      {busy, position} = {1'b1, 32'd0};
    end else if (busy && position < 32) begin
      for (int slot = 0; slot < SLOTS; slot++) if (metric[slot] != EMPTY) descend(slot);
      if (CARRIES[position]) split();
      else for (int slot = 0; slot < SLOTS; slot++) metric[slot] = metric_after(slot, 0);
      position++;
    end else if (busy) begin
      choose();
      done <= 1;
      busy = 0;
    end
  end
endmodule
