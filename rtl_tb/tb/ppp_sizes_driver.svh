// The part of ppp_block_tb that drives ppp_sizes. A vector is a whole packet, and ends when its last beat is taken.

localparam int PACKET_WORDS = 41, CYCLE_BITS = 16, RESET_EDGES = 3;

wire [12*32-1:0] packet = `PPP_PORT_SIZES_I;
// Each is a pattern of eight cycles.
wire [7:0] gaps = {1'b0, `PPP_PORT_GAPS_I}, stalls = {1'b0, `PPP_PORT_STALLS_I};

logic [PACKET_WORDS*32-1:0] code_words;
logic [33:0] held_beat;
logic [31:0] code_data, noise = 32'd1;
logic [CYCLE_BITS-1:0] cycles;
logic [5:0] code_length;
logic sizes_ready, code_valid, code_last, refused;
bit rst_n, has_gap, was_offered, is_held, was_refused, was_reset, is_fresh, no_cycles;
int finished, taken, received, age, reset_edges, patience;

wire is_busy = finished != applied;
wire sizes_valid = rst_n && is_busy && !has_gap;
wire sizes_last = sizes_valid ? taken + 1 == 32'(`PPP_PORT_SIZES_WORDS_I) : noise[7];
wire [31:0] sizes_data = sizes_valid ? packet[32*taken+:32] : noise;
// A receiver that stalls also waits for tvalid, which the DUT must raise unasked.
wire code_ready = stalls == '0 || (was_offered && !stalls[age%8]);

ppp_sizes u_dut (
    .clk_i(clk), .rst_ni(rst_n),
    .sizes_tvalid_i(sizes_valid), .sizes_tready_o(sizes_ready), .sizes_tdata_i(sizes_data), .sizes_tlast_i(sizes_last),
    .code_tvalid_o(code_valid), .code_tready_i(code_ready), .code_tdata_o(code_data), .code_tlast_o(code_last),
    .refused_o(refused)
);

assign {`PPP_PORT_REFUSED_O, `PPP_PORT_CODE_WORDS_O, `PPP_PORT_CODE_O} = {was_refused, code_length, code_words};
assign `PPP_PORT_CYCLES_O = no_cycles ? expected[RESPONSE_BITS-1-:CYCLE_BITS] : cycles;

initial begin
  no_cycles = $test$plusargs("no_cycles") != 0;
  if (!$value$plusargs("timeout=%d", patience) || patience == 0) patience = 20000;
end

task automatic break_protocol(input string rule);
  abort($sformatf("protocol frame=%0d %s", finished, rule));
endtask

task automatic watch_streams;
  if (is_fresh) {code_words, code_length, cycles, received} = '0;
  is_fresh = sizes_valid && sizes_ready && sizes_last;
  was_refused = refused;
  if (^{sizes_valid && sizes_ready, code_valid, code_valid && code_last, refused} === 1'bx) begin
    break_protocol("a tready, tvalid, tlast or refused output is unknown");
  end else if (is_held && {code_valid, code_last, code_data} !== held_beat) begin
    break_protocol("the code stream changed or withdrew a beat before it was taken");
  end else if (refused && !is_fresh) begin
    break_protocol("refused_o is high, but no packet's last beat is taken");
  end else if (code_valid && (code_length != '0 || received == PACKET_WORDS)) begin
    break_protocol("the code packet runs on");
  end else if (is_fresh && code_valid && !code_ready) begin
    break_protocol("the last beat is taken before the code packet's");
  end else if (age > patience) begin
    abort($sformatf("timeout frame=%0d the DUT did not take the packet in %0d cycles", finished, patience));
  end else if (code_valid && code_ready) begin
    code_words[32*received+:32] = code_data;
    received++;
    if (code_last) code_length = 6'(received);
  end
  if (sizes_valid && sizes_last && !sizes_ready && !code_valid) cycles++;
  {is_held, held_beat} = {code_valid && !code_ready, code_valid, code_last, code_data};
endtask

always @(posedge clk) begin
  noise <= noise * 32'd1664525 + 32'd1013904223;
  was_offered <= code_valid === 1'b1;
  if (reset_edges < RESET_EDGES) begin
    if (reset_edges > 0 && code_valid !== 1'b0) break_protocol("code_tvalid is not low during reset");
    {is_fresh, is_held} = 2'b10;
    reset_edges++;
    {taken, age} <= '0;
    rst_n <= reset_edges == RESET_EDGES;
  end else if (is_busy) begin
    watch_streams();
    has_gap <= gaps[age%8] && (sizes_ready || !sizes_valid);
    taken <= is_fresh ? 0 : taken + 32'(sizes_valid && sizes_ready);
    age <= is_fresh ? 0 : age + 1;
    if (is_fresh) begin
      finished <= applied;
      was_reset = 1'b0;
    end else if (age + 1 == 32'(`PPP_PORT_RESET_AFTER_I) && !was_reset) begin
      {was_reset, reset_edges} = {1'b1, 32'd0};
      rst_n <= 1'b0;
    end
  end
end
