//! The RTL of the same machine, embedded so that the binary works outside the checkout.

use super::Design;

/// A file's name and text.
pub(crate) type Source = (&'static str, &'static str);

macro_rules! embed {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/rtl_tb/", $folder, "/", $name)))),*]
    };
}
pub(crate) use embed;

pub(crate) const DUT: &[Source] = embed!("dut":
    "ppp_block_sums.sv",
    "ppp_channel_banks.sv",
    "ppp_channel_memory.sv",
    "ppp_code_format.sv",
    "ppp_code_registers.sv",
    "ppp_controller.sv",
    "ppp_core.sv",
    "ppp_crc.sv",
    "ppp_crc24_powers.sv",
    "ppp_crossbar.sv",
    "ppp_dci_interleaver.sv",
    "ppp_decoder.sv",
    "ppp_distributed_crc.sv",
    "ppp_first_unfrozen.sv",
    "ppp_llr_bank.sv",
    "ppp_llr_memory.sv",
    "ppp_magnitude_pes.sv",
    "ppp_metric_adder.sv",
    "ppp_node_buffer.sv",
    "ppp_node_classifier.sv",
    "ppp_node_forks.sv",
    "ppp_node_unit.sv",
    "ppp_pair_bank.sv",
    "ppp_pair_classifier.sv",
    "ppp_pair_pes.sv",
    "ppp_pair_sums.sv",
    "ppp_pair_tree.sv",
    "ppp_partial_sums.sv",
    "ppp_path_memory.sv",
    "ppp_path_metrics.sv",
    "ppp_pe_array.sv",
    "ppp_pointer_memory.sv",
    "ppp_quantiser.sv",
    "ppp_ram.sv",
    "ppp_rate_recovery.sv",
    "ppp_result.sv",
    "ppp_retire.sv",
    "ppp_sorter.sv",
    "ppp_tau_stage.sv",
    "ppp_top_levels.sv",
    "ppp_top_pes.sv",
    "ppp_weakest.sv",
    "ppp_window.sv",
);

/// Whether a design has an instance of one of our modules.
pub(crate) fn is_built(design: &Design, module: &str) -> bool {
    let (codes, pairs) = (design.codes, design.walk.takes_pairs());
    match module.trim_start_matches("ppp_") {
        "channel_memory" | "llr_bank" | "llr_memory" => !pairs,
        "block_sums" | "channel_banks" | "magnitude_pes" | "top_levels" | "top_pes" => pairs,
        name if name.starts_with("pair_") => pairs,
        "tau_stage" => codes.joins(),
        "pe_array" => codes.joins() || !pairs,
        "crc" => codes.crc_after_share(),
        "crc24_powers" | "dci_interleaver" | "distributed_crc" => codes.distributed_crc(),
        "code_format" => codes.one_segment() || codes.rate_matching,
        "rate_recovery" => codes.rate_matching,
        "first_unfrozen" => design.walk.skip_frozen,
        "node_forks" | "weakest" => design.nodes().largest() > 1,
        _ => true,
    }
}
