// Runs an unchanged decoder, its modules renamed gold_*, beside the one with a bug, and writes the first cycle in which a
// value of a live path differs. It uses neither the model nor the traces, and so checks them. planted.py adds it to the wrapper.
module ppp_first_act;
  localparam int L = `PPP_L, P = `PPP_P, M = `PPP_N / 2, SLOT_BITS = $clog2(L), WORD = `PPP_WORD;

  gold_wrapper u_gold (
      .clk_i(u_decoder.clk_i), .rst_ni(u_decoder.rst_ni), .result_tready_i(u_decoder.result_tready_i),
      .code_tvalid_i(u_decoder.code_tvalid_i), .code_tdata_i(u_decoder.code_tdata_i), .code_tlast_i(u_decoder.code_tlast_i),
      .llr_tvalid_i(u_decoder.llr_tvalid_i), .llr_tdata_i(u_decoder.llr_tdata_i), .llr_tlast_i(u_decoder.llr_tlast_i)
  );

  `define GOLD u_gold.u_decoder
  `define TREE u_core.g_levels.u_tree
  `define DIFFERS(signal, index, width) (u_decoder.signal[(index)*(width)+:(width)] !== `GOLD.signal[(index)*(width)+:(width)])

  ppp_step_t step, last = '0;
  int cycle = 0, file = 0;
  logic differs;

  task automatic report(input int when);
    if (differs && `GOLD.rst_ni && file == 0) begin
      file = $fopen("FIRST_ACT_FILE", "w");
      $fdisplay(file, "%0d", when);
      $fflush(file);
    end
  endtask

  always @(posedge `GOLD.clk_i) begin
    step = `GOLD.step;
    // What the last cycle left in the registers.
    differs = last.permute && u_decoder.u_core.live !== `GOLD.u_core.live;
    for (int slot = 0; slot < L; slot++) begin
      if (`GOLD.u_core.live[slot]) begin
        differs |= (last.sort || last.pay) && `DIFFERS(u_core.u_list.u_path_metrics.metrics_q, slot, `PPP_METRIC_BITS);
        differs |= last.sort && (`DIFFERS(`TREE.u_partial_sums.sums_q, slot, M) || `DIFFERS(u_core.words, slot, WORD));
        differs |= last.retire && `DIFFERS(u_core.u_path_memory.open_q, slot, `PPP_PAYLOAD_BITS < 32 ? `PPP_PAYLOAD_BITS : 32);
        differs |= last.retire && `DIFFERS(u_core.u_checks.g_segment[0].g_own.u_crc.registers_q, slot, `PPP_CRC_BITS);
        differs |= last.retire && `DIFFERS(u_core.u_checks.g_segment[1].g_own.u_crc.registers_q, slot, `PPP_CRC_BITS);
      end
    end
    report(cycle - 1);

    // What this cycle computes.
    differs = `GOLD.llr_beat && u_decoder.new_row !== `GOLD.new_row;
    for (int slot = 0; slot < L; slot++) begin
      if (`GOLD.u_core.live[slot]) begin
        for (int lane = 0; lane < P && lane < 1 << step.level; lane++) begin
          differs |= (step.tau || step.pass) && `DIFFERS(`TREE.stored, slot * P + lane, `PPP_LLR_BITS);
        end
        differs |= step.pass && `DIFFERS(`TREE.banks, slot, SLOT_BITS);
        differs |= step.retire && `DIFFERS(u_core.bits, slot, WORD);
        differs |= step.check && `DIFFERS(u_core.u_list.sorted_keys, slot, `PPP_METRIC_BITS + 2);
        differs |= step.check && `DIFFERS(u_core.parents, slot, SLOT_BITS);
        differs |= `PPP_FORKS > 1 && step.sort && `DIFFERS(u_core.fork_penalties, slot, `PPP_PENALTY_BITS);
        differs |= `PPP_FORKS > 1 && step.pay && `DIFFERS(u_core.dues, slot, `PPP_PENALTY_BITS);
      end
      differs |= step.sort && `GOLD.u_core.u_list.u_path_metrics.live_d[slot] && `DIFFERS(u_core.parents, slot, SLOT_BITS);
    end
    report(step.load ? -1 : cycle);

    cycle = step.load ? 0 : cycle + 1;
    last = `GOLD.rst_ni ? step : '0;
  end
endmodule
