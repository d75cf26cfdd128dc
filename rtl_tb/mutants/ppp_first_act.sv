// Runs an unchanged copy of the decoder (its modules renamed gold_*) beside the mutant, and writes to first_act the
// first cycle in which a value of a live path differs. It uses neither the model nor the traces, and so checks them.
// scripts/mutants adds it, and the copy, to the wrapper.
`include "design.svh"

module ppp_first_act;
  localparam int L = `PPP_L, P = `PPP_P, M = `PPP_N / 2, PAYLOAD_BITS = `PPP_PAYLOAD_BITS, CRC_BITS = `PPP_CRC_BITS;
  localparam int LLR_BITS = `PPP_LLR_BITS, METRIC_BITS = `PPP_METRIC_BITS, CHANNEL_BITS = `PPP_CHANNEL_BITS;
  localparam int SLOT_BITS = $clog2(L), PENALTY_BITS = `PPP_PENALTY_BITS, WORD = `PPP_WORD, KEY_BITS = METRIC_BITS + 2;

  `define DIFFERS(signal, index, width) (u_decoder.signal[(index)*(width)+:(width)] !== u_gold.signal[(index)*(width)+:(width)])

  int cycle = 0, file;
  logic found = 1'b0, differs, was_sort = 1'b0, was_pay = 1'b0, was_retire = 1'b0, was_check = 1'b0;

  task automatic report(input int when);
    if (!found) begin
      found = 1'b1;
      file = $fopen(`FIRST_ACT_FILE, "w");
      $fdisplay(file, "%0d", when);
      $fclose(file);
    end
  endtask

  always @(posedge u_gold.clk_i) begin
    // What the last cycle left in the registers.
    differs = (was_sort || was_check) && u_decoder.u_core.live !== u_gold.u_core.live;
    for (int slot = 0; slot < L; slot++) begin
      if (u_gold.u_core.live[slot]) begin
        differs |= (was_sort || was_pay) && `DIFFERS(u_core.u_path_metrics.metrics_q, slot, METRIC_BITS);
        differs |= was_sort && (`DIFFERS(u_core.u_partial_sums.sums_q, slot, M) || `DIFFERS(u_core.words, slot, WORD));
        differs |= was_retire && `DIFFERS(u_core.u_path_memory.payloads_q, slot, PAYLOAD_BITS);
        differs |= was_retire && `DIFFERS(u_core.u_first_crc.registers_q, slot, CRC_BITS);
        differs |= was_retire && `DIFFERS(u_core.u_second_crc.registers_q, slot, CRC_BITS);
      end
    end
    if (differs && u_gold.rst_ni) report(cycle - 1);

    // What this cycle computes.
    differs = 1'b0;
    for (int lane = 0; lane < P; lane++) differs |= u_gold.llr_beat && `DIFFERS(quantised, lane, CHANNEL_BITS);
    for (int slot = 0; slot < L; slot++) begin
      if (u_gold.u_core.live[slot]) begin
        for (int lane = 0; lane < P && lane < 1 << u_gold.level; lane++) begin
          differs |= (u_gold.u_controller.tau_o || u_gold.u_controller.pass_o) && `DIFFERS(u_core.stored, slot * P + lane, LLR_BITS);
        end
        differs |= u_gold.u_controller.pass_o && `DIFFERS(u_core.banks, slot, SLOT_BITS);
        differs |= u_gold.u_controller.retire_o && `DIFFERS(u_core.bits, slot, WORD);
        differs |= u_gold.u_controller.check_o && (`DIFFERS(u_core.sorted_keys, slot, KEY_BITS) || `DIFFERS(u_core.parents, slot, SLOT_BITS));
        if (`PPP_FORKS > 1) begin
          differs |= u_gold.u_controller.sort_o && `DIFFERS(u_core.fork_penalties, slot, PENALTY_BITS);
          differs |= u_gold.u_core.u_path_metrics.pay_i && `DIFFERS(u_core.dues, slot, PENALTY_BITS);
        end
      end
      differs |= u_gold.u_controller.sort_o && u_gold.u_core.u_path_metrics.live_d[slot] && `DIFFERS(u_core.parents, slot, SLOT_BITS);
    end
    if (differs && u_gold.rst_ni) report(u_gold.u_controller.load_o ? -1 : cycle);

    cycle <= u_gold.u_controller.load_o ? 0 : cycle + 1;
    {was_sort, was_retire, was_check} <= u_gold.rst_ni ? {u_gold.u_controller.sort_o, u_gold.u_controller.retire_o, u_gold.u_controller.check_o} : '0;
    was_pay <= u_gold.rst_ni && u_gold.u_core.u_path_metrics.pay_i;
  end
endmodule
