//! The codes that one build takes beside the main one.

use std::path::Path;

use serde_json::Value;

use crate::config::section::scalar_text;
use crate::config::{Config, Variant, yaml};
use crate::error::{Context, Result, bail, ensure};
use crate::files;

const MAX_LISTED: usize = 1000;

/// Those of `--variant`, then those of `--codes`, each with its name for messages.
pub(super) fn read(config: &Config, texts: &[String], list: Option<&Path>) -> Result<Vec<(String, Config)>> {
    let given = |text: &String| {
        let variant = Variant::parse(text).and_then(|parsed| config.variant(parsed.overrides));
        Ok((text.clone(), variant.context(crate::flags::phrase!("--variant '{text}'"))?))
    };
    let mut variants: Vec<_> = texts.iter().map(given).collect::<Result<_>>()?;
    if let Some(path) = list {
        let names = (1..).map(|number| format!("code {number} of {}", files::name(path)));
        variants.extend(names.zip(listed(config, path)?));
    }
    Ok(variants)
}

/// Reads a YAML list. Each item holds keys of `code` or a whole `code`, and perhaps `early_stop`.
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
            let section = |key: &str| match key {
                "early_stop" => "decoder.",
                "code" => "",
                _ => "code.",
            };
            let overrides: Vec<String> =
                keys.iter().map(|(key, value)| format!("{}{key}={value}", section(key))).collect();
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
