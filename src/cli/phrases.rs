//! What several commands say in the same words.

use std::path::Path;

use super::ConfigArgs;
pub(super) use crate::config::summary::{describe, rate_note};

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

/// A count with its rate, or for none the rate's 95% bound.
pub(super) fn count_and_rate(count: u64, trials: u64) -> String {
    let rate = crate::jobs::Estimate::proportion(count, trials);
    if count == 0 { format!("0 (< {:.1e})", rate.high) } else { format!("{count} ({:.2e})", rate.value) }
}
