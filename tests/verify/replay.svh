// Stands in for a decoder inside a written wrapper. It asserts that its inputs are those of an export, and gives that
// export's answers. Macros choose its port styles; MSB and ANSWER_MSB are 1 where index 0 is in the highest bits.
logic [LLR_BITS-1:0] exported_llrs[8192];
logic exported_bits[8192];
logic [N-1:0] exported_masks[64];
int frame = 0, first_llr = 0, first_bit = 0, row_in, row_out, rows_read, clock = 0;
logic is_reading, is_answering, has_answered;

initial begin
  $readmemb("../files/stimulus.txt", exported_llrs);
  $readmemb("../files/response.txt", exported_bits);
  $readmemb("../files/frozen.txt", exported_masks);
end

task automatic expect_llrs(input logic [FRAME_LLRS*LLR_BITS-1:0] given, input int first, input int count);
  for (int lane = 0; lane < count; lane++) begin
    assert (given[(`MSB ? count-1-lane : lane)*LLR_BITS+:LLR_BITS] === (first + lane < sent_bits ? exported_llrs[first_llr+first+lane] : '0))
    else $error("LLR %0d is wrong", first + lane);
  end
endtask

function automatic logic [OUT_BITS-1:0] part(input int first, input int row);
  logic [OUT_BITS-1:0] word;
  for (int lane = 0; lane < OUT_BITS; lane++) word[`ANSWER_MSB ? OUT_BITS-1-lane : lane] = exported_bits[first+row*OUT_BITS+lane];
  part = word;
endfunction

wire is_last_out = (row_out + 1) * OUT_BITS >= `LENGTH;
logic [OUT_BITS-1:0] next_bits;
always @(negedge clk_i) next_bits <= part(first_bit, row_out);
assign bits = is_answering ? next_bits : '1;

`ifdef OUT_STREAM
assign out_valid = is_answering;
wire is_given = out_valid && out_ready;
always @(posedge clk_i) if (rst_ni && is_given) assert (out_last == is_last_out);
`elsif OUT_SERIAL
assign out_valid = is_answering && clock % 3 != 0;
wire is_given = out_valid;
`elsif OUT_MEMORY
assign {out_valid, write_address, done} = {is_answering, row_out, has_answered};
wire is_given = is_answering;
`else
// It stays high until the next start.
assign done = is_answering || has_answered;
wire is_given = is_answering;
`endif

`ifdef IN_STREAM
assign in_ready = is_reading && clock % 4 != 0;
wire has_row = in_valid && in_ready;
`elsif IN_SERIAL
wire has_row = in_valid;
`elsif IN_MEMORY
assign read_address = rows_read;
wire has_row = is_reading && rows_read >= `READ_LATENCY;
`else
wire has_row = is_reading && !start;
`endif

always @(posedge clk_i) begin
  clock <= clock + 1;
  rows_read <= rows_read + 1;
  if (!rst_ni) begin
    {is_reading, is_answering, has_answered, row_out, rows_read} <= '0;
  end else if (start) begin
    {is_reading, has_answered, row_in, row_out, rows_read} <= {1'b1, 97'd0};
    for (int position = 0; position < N; position++) begin
      assert (frozen[`MSB ? N-1-position : position] === (position >= n || exported_masks[frame][position]));
    end
  end else if (has_row) begin
    row_in <= row_in + 1;
    if ((row_in + 1) * LANES >= sent_bits) {is_reading, is_answering} <= 2'b01;
`ifdef IN_PARALLEL
    expect_llrs(llrs, 0, FRAME_LLRS);
    {is_reading, is_answering} <= 2'b01;
`elsif IN_MEMORY
    expect_llrs((FRAME_LLRS * LLR_BITS)'(read_llrs), row_in * LANES, LANES);
`else
    expect_llrs((FRAME_LLRS * LLR_BITS)'(in_llrs), row_in * LANES, LANES);
    assert (in_first == (row_in == 0) && in_last == ((row_in + 1) * LANES >= sent_bits));
    if (row_in * LANES < n) assert (in_frozen[`MSB ? LANES-1 : 0] === exported_masks[frame][row_in*LANES]);
`endif
  end else if (is_given) begin
    row_out <= row_out + 1;
    if (is_last_out) {is_answering, has_answered} <= 2'b01;
  end
  if (rst_ni && result_tvalid_o && result_tready_i && result_tlast_o) begin
    {frame, first_llr, first_bit} <= {frame + 32'd1, first_llr + sent_bits, first_bit + `LENGTH};
  end
end
