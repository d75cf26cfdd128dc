//! A configuration in a line, for headings and plots.

use super::Config;
use crate::code::Code;

/// One line on the code and the decoder.
pub(crate) fn describe(config: &Config) -> String {
    let word = |section: &str, key: &str| config.resolved[section][key].as_str().unwrap_or_default().to_owned();
    let mut arithmetic = word("decoder", "arithmetic");
    if arithmetic == "fixed" {
        let format = config.format;
        let (channel, llr, metric, frac) = (format.channel_bits, format.llr_bits, format.metric_bits, format.frac_bits);
        arithmetic = format!("fixed (channel {channel}, llr {llr}, metric {metric}, frac {frac})");
    }
    let (n, tau, list_size) = (config.code.length(), &config.tau, config.options.list.size);
    format!("N = {n}, τ = {tau}, L = {list_size}, {} schedule, {arithmetic}", word("hardware", "schedule"))
}

/// States the rate behind Eb/N0.
pub(crate) fn rate_note(code: &Code) -> String {
    format!("Eb/N0 counts payload bits only: R = {}/{} = {:.4}", code.payload_bits(), code.length(), code.rate())
}
