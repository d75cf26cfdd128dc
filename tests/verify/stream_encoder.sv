// A polar encoder without a CRC, as a user might write one: a few payload bits a beat in, and a few sent bits a beat out.
module stream_encoder #(parameter N = 32, IN = 1, OUT = 1) (
    input  logic           clk, rst_n, in_valid, in_last, out_ready,
    input  logic [31:0]    n,
    input  logic [N-1:0]   frozen,
    input  logic [IN-1:0]  in_bits,
    output logic           in_ready, out_valid,
    output logic [OUT-1:0] bits
);
  logic [N-1:0] word, next;
  int position, at, sent;

  assign in_ready = !out_valid;
  assign bits = OUT'(word >> sent);

  always @(posedge clk) begin
    if (!rst_n || out_valid && out_ready && sent + OUT >= n) begin
      {word, position, sent, out_valid} <= '0;
    end else if (out_valid) begin
      if (out_ready) sent <= sent + OUT;
    end else if (in_valid) begin
      {next, at} = {word, position};
      for (int lane = 0; lane < IN; lane++) begin
        while (at < n && frozen[at]) at++;
        if (at < n) next[at] = in_bits[lane];
        at++;
      end
      for (int half = 1; half < N && in_last; half *= 2) begin
        for (int i = 0; i < N; i++) if ((i & half) == 0) next[i] = next[i] ^ next[i+half];
      end
      {word, position, out_valid} <= {next, at, in_last};
    end
  end
endmodule
