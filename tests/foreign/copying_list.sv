// A list decoder with four paths for 12 bits and a 6-bit CRC in 32, a bit a clock. It sorts nothing: a path stays where it
// is, and one that splits is copied whole into a free place. Scores count from the first bit, and sums use all of two's
// complement.
module copying_list (
    input  logic            clk,
    input  logic            rst_n,
    input  logic            go,
    input  logic [32*5-1:0] soft_bits,
    output logic            done,
    output logic [11:0]     message,
    output logic            crc_ok
);
  localparam logic [31:0] CARRIES = 32'hFFF8E880;
  localparam int PATHS = 4;

  int          received[32], score[PATHS], cost[2*PATHS], position;
  logic [31:0] history[PATHS];
  logic [PATHS-1:0]   alive;
  logic [2*PATHS-1:0] kept;
  logic               busy;

  function automatic int magnitude(input int value);
    return value < 0 ? -value : value;
  endfunction

  function automatic int limited(input int value);
    return value > 31 ? 31 : value < -32 ? -32 : value;
  endfunction

  // The belief in bit `position`, worked out afresh from the channel.
  function automatic int belief(input logic [31:0] decided);
    int values[32], a, b;
    logic [31:0] sums;
    for (int i = 0; i < 32; i++) values[i] = received[i];
    for (int half = 16; half > 0; half /= 2) begin
      sums = decided >> (position / (2 * half) * 2 * half);
      for (int span = 1; span < half; span *= 2)
        for (int i = 0; i < half; i++) if ((i & span) == 0) sums[i] = sums[i] ^ sums[i+span];
      for (int i = 0; i < half; i++) begin
        a = values[i];
        b = values[i+half];
        if ((position & half) != 0) values[i] = limited(sums[i] ? b - a : b + a);
        else values[i] = limited(((a < 0) != (b < 0) ? -1 : 1) * (magnitude(a) < magnitude(b) ? magnitude(a) : magnitude(b)));
      end
    end
    return values[0];
  endfunction

  function automatic logic divides(input logic [31:0] decided);
    logic [5:0] remainder;
    remainder = '1;
    for (int i = 0; i < 32; i++) if (CARRIES[i]) remainder = (remainder << 1) ^ (remainder[5] != decided[i] ? 6'h21 : 6'h0);
    return remainder == 0;
  endfunction

  task automatic extend;
    int value, ahead, free;
    // Choice PATHS * b + p is path p with bit b.
    for (int p = 0; p < PATHS; p++) begin
      value = belief(history[p]);
      cost[p] = score[p] + (value < 0 ? -value : 0);
      cost[PATHS+p] = score[p] + (value > 0 ? value : 0);
    end
    for (int c = 0; c < 2 * PATHS; c++) begin
      ahead = 0;
      for (int d = 0; d < 2 * PATHS; d++)
        if (alive[d%PATHS] && (cost[d] < cost[c] || (cost[d] == cost[c] && d < c))) ahead++;
      kept[c] = alive[c%PATHS] && (CARRIES[position] ? ahead < PATHS : c < PATHS);
    end
    alive = kept[PATHS-1:0] | kept[2*PATHS-1:PATHS];
    for (int p = 0; p < PATHS; p++) begin
      free = p;
      if (kept[p]) score[p] = cost[p];
      if (kept[p] && kept[PATHS+p]) for (int q = PATHS - 1; q >= 0; q--) if (!alive[q]) free = q;
      if (kept[PATHS+p]) begin
        alive[free] = 1;
        score[free] = cost[PATHS+p];
        history[free] = history[p] | 32'd1 << position;
      end
    end
  endtask

  task automatic choose;
    int best, count;
    logic [31:0] chosen;
    best = 0;
    for (int p = 1; p < PATHS; p++)
      if (divides(history[p]) == divides(history[best]) ? score[p] <= score[best] : divides(history[p])) best = p;
    chosen = history[best];
    count = 0;
    for (int i = 0; i < 32; i++)
      if (CARRIES[i] && count < 12) begin
        message[count] <= chosen[i];
        count++;
      end
    crc_ok <= divides(chosen);
  endtask

  always @(posedge clk) begin
    done <= 0;
    if (!rst_n) begin
      busy = 0;
    end else if (go) begin
      for (int i = 0; i < 32; i++) received[i] = int'($signed(soft_bits[5*i+:5]));
      for (int p = 0; p < PATHS; p++) history[p] = 0;
      for (int p = 0; p < PATHS; p++) score[p] = 0;
      position = 0;
      alive = 1;
      busy = 1;
    end else if (busy && position < 32) begin
      extend();
      position++;
    end else if (busy) begin
      choose();
      done <= 1;
      busy = 0;
    end
  end
endmodule
