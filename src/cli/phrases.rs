//! What several commands say in the same words.

use std::path::Path;

use super::ConfigArgs;
use crate::code::Code;
use crate::config::Config;

/// One line on the code and the decoder.
pub(super) fn describe(config: &Config) -> String {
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
pub(super) fn rate_note(code: &Code) -> String {
    format!("Eb/N0 counts payload bits only: R = {}/{} = {:.4}", code.payload_bits(), code.length(), code.rate())
}

/// The arguments that chose a configuration, as words of a command.
pub(super) fn config_words(args: &ConfigArgs) -> Vec<String> {
    let overrides = args.set.iter().flat_map(|assignment| ["--set".to_owned(), assignment.clone()]);
    args.config.iter().map(|path| path.to_string_lossy().into_owned()).chain(overrides).collect()
}

/// The command, quoted for a shell, that turns frames of a simulation into a vector set.
pub(super) fn vectors_command(config_words: &[String], seed: u64, ebn0_db: f64, indices: &[u64]) -> String {
    let quoted = config_words.iter().map(|word| format!(" {}", shlex::try_quote(word).unwrap_or_default()));
    let indices: Vec<String> = indices.iter().map(u64::to_string).collect();
    format!(
        "pppolar vectors{} --out failing --seed {seed} --ebn0={ebn0_db} --index {}",
        String::from_iter(quoted),
        indices.join(",")
    )
}

/// Two decimals, or as many as it takes.
pub(super) fn decibels(value: f64) -> String {
    let short = format!("{value:.2}");
    if short.parse() == Ok(value) { short } else { value.to_string() }
}

/// A path as one word of a shell command.
pub(super) fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into() };
    shlex::try_quote(&text).map_or_else(|_| text.clone(), String::from)
}

/// "1 frame", "2 frames".
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
