//! An option is defined once, as a field that clap reads as a flag and serde as a keyword. The rest follows from here.

use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::RangedU64ValueParser;

pub(crate) const MAX_THREADS: usize = 1024;

/// Whether the caller typed flags. Unit tests read messages as they are written.
pub(crate) static ON_COMMAND_LINE: AtomicBool = AtomicBool::new(cfg!(test));

/// Implements `Default` as a command line without flags.
macro_rules! default_from_flags {
    ($options:ty) => {
        impl Default for $options {
            fn default() -> Self {
                let matches = <Self as clap::Args>::augment_args(clap::Command::new("")).get_matches_from([""]);
                clap::FromArgMatches::from_arg_matches(&matches).expect("every option has a default")
            }
        }
    };
}

/// `format!` for a message that names options. Write `--fail-fast`: Rust and Python callers read `fail_fast`.
/// What is filled in stays as it is, and so does what stands between backticks, such as another tool's flag.
macro_rules! phrase {
    ($template:literal $($values:tt)*) => {
        $crate::flags::for_caller($template, format!($template $($values)*), module_path!())
    };
}

pub(crate) use {default_from_flags, phrase};

pub(crate) fn threads() -> RangedU64ValueParser<usize> {
    (1..=MAX_THREADS as u64).into()
}

/// The option in the field of this name, as the caller writes it.
pub(crate) fn named(field: &str) -> String {
    let flag = format!("--{}", field.replace('_', "-"));
    for_caller(&flag, flag.clone(), "")
}

pub(crate) fn for_caller(template: &str, message: String, module: &str) -> String {
    if ON_COMMAND_LINE.load(Ordering::Relaxed) { message } else { with_keywords(template, &message, module) }
}

fn with_keywords(template: &str, mut message: &str, module: &str) -> String {
    let (mut spelled, mut is_quoted) = (String::new(), false);
    let mut literals = template.split(['{', '}']).step_by(2).peekable();
    while let Some(literal) = literals.next() {
        let split = if literals.peek().is_some() { message.split_once(literal) } else { message.rsplit_once(literal) };
        let Some((filled_in, rest)) = split else { break };
        spelled += filled_in;
        for word in literal.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-') {
            let name = word.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
            match name.strip_prefix("--").filter(|_| !is_quoted) {
                Some(flag) => spelled += &(keyword(flag, module) + &word[name.len()..]),
                None => spelled += word,
            }
            is_quoted ^= word.ends_with('`');
        }
        message = rest;
    }
    spelled + message
}

fn keyword(flag: &str, module: &str) -> String {
    let name = flag.replace('-', "_");
    match name.strip_prefix("llr_") {
        // `export` and `wrapper` have an `llr_format` of their own; all others are fields of an `LlrFile`.
        Some(field) if !module.contains("::foreign") => format!("`llr.{field}`"),
        _ if name == "set" => "the override".into(),
        _ => format!("`{name}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::with_keywords;

    #[test]
    fn only_our_own_flags_become_keywords() {
        for (template, value, expected) in [
            ("--fail-fast cannot go with --shard.", "", "`fail_fast` cannot go with `shard`."),
            ("{}: choose another --out", "a: choose another --out", "a: choose another --out: choose another `out`"),
            ("--top {name} (or --dut)", "--top --dut", "`top` --top --dut (or `dut`)"),
            ("run `pppolar {} --out`, or --force", "rtl", "run `pppolar rtl --out`, or `force`"),
            ("give --llr-hex-bits {}", "8", "give `llr.hex_bits` 8"),
        ] {
            let message = template.replace("{name}", "{}").replace("{}", value);
            assert_eq!(with_keywords(template, &message, "pppolar::files"), expected);
        }
    }
}
