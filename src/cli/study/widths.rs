//! `study widths`.

use crate::cli::{MONITOR, Output};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::study::widths::{self, Options, Report};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar study widths --loss 0.1
  pppolar study widths fast --loss 0.05 --target-bler 1e-3

It narrows llr_bits first, then channel_bits, then metric_bits, and chooses frac_bits.";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let Options { loss, target_bler, .. } = options;
    let report = widths::run(config, options, MONITOR)?;
    out.object(&report)?;
    let Report { channel_bits: channel, llr_bits: llr, metric_bits: metric, frac_bits: frac, .. } = report;
    let Report { loss_db, float_ebn0, area_ge, configured_area_ge, provenance, rate_note, codes, .. } = report;
    let worst = if codes > 1 { format!(" in the worst of {codes} codes") } else { String::new() };
    out.text(format!(
        "The narrowest widths within {loss} dB of min_sum at BLER {target_bler:e}: {channel}/{llr}/{metric}/{frac}\n\n\
         fixed: {{channel_bits: {channel}, llr_bits: {llr}, metric_bits: {metric}, frac_bits: {frac}}}\n\n\
         Loss: {loss_db:.3} dB{worst}, where min_sum needs {float_ebn0:.3} dB. {rate_note}\n\
         Area: {area_ge} GE, against {configured_area_ge} with the configured widths, {provenance}",
    ))
}
