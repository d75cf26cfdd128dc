//! The codes that a set holds beside the main one.

use std::path::Path;

use serde_json::Value;

use super::Options;
use crate::config::section::scalar_text;
use crate::config::{Config, Variant, yaml};
use crate::error::{Context, Result, bail, ensure};
use crate::files;
use crate::vectors::Mix;

const MAX_LISTED: usize = 1000;

/// Those of `--variant`, then those of `--codes`.
pub(super) fn variants(config: &Config, options: &Options) -> Result<Vec<Config>> {
    let given = |text: &String| {
        Variant::parse(text)
            .and_then(|parsed| config.variant(parsed.overrides))
            .context(crate::flags::phrase!("--variant '{text}'"))
    };
    let mut variants: Vec<Config> = options.variant.iter().map(given).collect::<Result<_>>()?;
    if let Some(path) = &options.codes {
        variants.extend(listed(config, path)?);
    }
    Ok(variants)
}

pub(super) fn mix(config: &Config, options: &Options) -> Result<Mix> {
    if !options.mix && (!options.sign_off || options.fixed_code) {
        return Ok(Mix::No);
    }
    if options.codes.is_some() {
        return Ok(Mix::Listed);
    }
    ensure!(
        config.options.both_stages_are_lists() && config.code.generator().is_none(),
        "random codes need decoder.first and decoder.second to be `list`: name the codes with --codes, or sign off with --fixed-code"
    );
    Ok(Mix::Drawn)
}

/// Reads a YAML list. Each item holds keys of `code`, and perhaps `early_stop`.
fn listed(config: &Config, path: &Path) -> Result<Vec<Config>> {
    let text = files::read_text(path)?;
    let read = || {
        let Value::Array(mut items) = yaml::parse(&text)? else {
            bail!("it must be a list with an item for each code, such as `- {{n: 256, payload_bits: 40}}`")
        };
        ensure!((1..=MAX_LISTED).contains(&items.len()), "it must list 1 to {MAX_LISTED} codes");
        items.iter_mut().for_each(|item| anchor_files(item, path));
        let code = |item: &Value| {
            let Value::Object(keys) = item else { bail!("it must hold keys of `code`, such as `n: 256`") };
            let section = |key: &str| if key == "early_stop" { "decoder" } else { "code" };
            let overrides: Vec<String> =
                keys.iter().map(|(key, value)| format!("{}.{key}={value}", section(key))).collect();
            config.variant(overrides.iter().map(String::as_str).collect())
        };
        items.iter().zip(1..).map(|(item, number)| code(item).context(format!("code {number}"))).collect()
    };
    read().context(files::name(path))
}

/// Makes the path under each key `file` start at the folder of `list`. A key may be nested or dotted.
fn anchor_files(item: &mut Value, list: &Path) {
    for (key, value) in item.as_object_mut().into_iter().flatten() {
        if key.trim().rsplit('.').next() == Some("file") && !value.is_null() {
            *value = list.with_file_name(scalar_text(value)).to_string_lossy().into();
        }
        anchor_files(value, list);
    }
}
