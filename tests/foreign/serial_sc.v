// A successive-cancellation decoder for the (32, 16) code of the 5G sequence, with one processing element.
// It takes an LLR a clock, in bit-reversed order, as a sign and a magnitude, and has two zeros throughout.
module serial_sc (
    input             clock,
    input             reset,
    input             take,      // `sample` holds the next LLR
    input      [4:0]  sample,
    output            hungry,
    output reg        finished,  // for one clock
    output reg [31:0] u
);
  localparam [31:0] UNFROZEN = 32'hFEE8E880;

  // The node of size s lies at words s to 2s-1, and so does its left sibling's codeword in `left`.
  reg [6:0]  word [1:63];
  reg [63:0] left;
  reg [5:0]  loaded, size, index;
  reg [4:0]  phase;

  wire [6:0] upper = word[2 * size + 2 * index], lower = word[2 * size + 2 * index + 1];
  wire       is_right = |(phase & size[4:0]);
  wire       upper_sign = upper[6] ^ left[size + index];
  wire       upper_wins = upper[5:0] > lower[5:0];
  wire [5:0] larger = upper_wins ? upper[5:0] : lower[5:0], smaller = upper_wins ? lower[5:0] : upper[5:0];
  wire [6:0] total = {1'b0, larger} + {1'b0, smaller};
  wire [6:0] check = {upper[6] ^ lower[6], smaller};
  wire [6:0] variable = upper_sign == lower[6] ? {lower[6], total[5:0] | {6{total[6]}}}
                                               : {upper_wins ? upper_sign : lower[6], larger - smaller};
  wire [6:0] result = is_right ? variable : check;
  wire       decision = result[6] & UNFROZEN[phase];

  // The codeword of the largest node that ends at this bit.
  reg [31:0] done, merged;
  reg [5:0]  done_size;
  integer level, k, j;
  always @* begin
    done = {31'b0, decision};
    done_size = 1;
    for (level = 0; level < 4; level = level + 1) begin
      merged = 0;
      for (k = 0; k < 1 << level; k = k + 1) merged[2 * k +: 2] = {done[k], done[k] ^ left[(1 << level) + k]};
      if (phase[level] && done_size == 1 << level) {done, done_size} = {merged, done_size << 1};
    end
  end

  assign hungry = !loaded[5];

  always @(posedge clock) begin
    finished <= 0;
    if (reset) begin
      loaded <= 0;
    end else if (hungry) begin
      if (take) word[32 + loaded] <= {sample[4], 2'b0, sample[3:0]};
      loaded <= loaded + {5'b0, take};
      {size, index, phase} <= {6'd16, 6'd0, 5'd0};
    end else if (size != 1) begin
      word[size + index] <= result;
      {size, index} <= index + 1 == size ? {size >> 1, 6'd0} : {size, index + 6'd1};
    end else begin
      u[phase] <= decision;
      for (j = 0; j < 16; j = j + 1) if (j < done_size) left[done_size + j[5:0]] <= done[j];
      {size, phase} <= {done_size, phase + 5'd1};
      if (&phase) {finished, loaded} <= {1'b1, 6'd0};
    end
  end
endmodule
