//! A configuration in a line, for headings and plots.

use super::Config;
use crate::code::Code;
use crate::sim::Medium;

/// One line on the code and the decoder.
pub(crate) fn describe(config: &Config) -> String {
    format!("{}, {}{}", describe_code(&config.code), describe_decoder(config), fading_note(config.medium))
}

pub(crate) fn describe_decoder(config: &Config) -> String {
    let word = |section: &str, key: &str| config.resolved[section][key].as_str().unwrap_or_default().to_owned();
    let mut arithmetic = word("decoder", "arithmetic");
    if arithmetic == "fixed" {
        let format = config.format;
        let (channel, llr, metric, frac) = (format.channel_bits, format.llr_bits, format.metric_bits, format.frac_bits);
        arithmetic = format!("fixed (channel {channel}, llr {llr}, metric {metric}, frac {frac})");
    }
    let adaptive = if config.options.adaptive { " (adaptive)" } else { "" };
    format!("L = {}{adaptive}, {} schedule, {arithmetic}", config.options.list.size, word("hardware", "schedule"))
}

/// What a description ends with. It is empty for AWGN.
pub(crate) fn fading_note(medium: Medium) -> String {
    match medium {
        Medium::Awgn => String::new(),
        Medium::Rayleigh { block_symbols: 1 } => ", QPSK on Rayleigh fading".into(),
        Medium::Rayleigh { block_symbols } => format!(", QPSK on Rayleigh fading in blocks of {block_symbols} symbols"),
    }
}

pub(crate) fn channel_name(medium: Medium) -> String {
    fading_note(medium).strip_prefix(", ").unwrap_or("BPSK on AWGN").into()
}

/// Such as `N = 1024, τ = 7/8`, or `polar, N = 512, 432 bits sent`.
pub(crate) fn describe_code(code: &Code) -> String {
    let sent = code.rate_matching().map(|_| format!(", {} bits sent", code.sent_bits())).unwrap_or_default();
    match code.has_joins() {
        true if code.segments() > 2 => {
            format!("N = {} in {} segments, τ = {}{sent}", code.length(), code.segments(), code.tau_text())
        }
        true => format!("N = {}, τ = {}{sent}", code.length(), code.tau()),
        false if code.is_apart() => {
            format!("{}, two blocks of N = {}{sent}", code.family().name(), code.segment_length())
        }
        false => format!("{}, N = {}{sent}", code.family().name(), code.length()),
    }
}

/// States the rate behind Eb/N0.
pub(crate) fn rate_note(code: &Code) -> String {
    format!("Eb/N0 counts payload bits only: R = {}/{} = {:.4}", code.payload_bits(), code.sent_bits(), code.rate())
}
