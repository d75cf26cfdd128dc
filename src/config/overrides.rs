//! `--set key=value`.

use serde_json::{Map, Value};

use super::section::unquoted;
use super::{construction, segments, yaml};
use crate::error::{Context, Result, bail, ensure};
use crate::files::quote;
use crate::flags::phrase;

/// No key lies deeper, and a deep tree would overflow the stack when it is dropped.
const MAX_DEPTH: usize = 8;

pub(crate) fn apply<S: AsRef<str>>(mut tree: Value, overrides: &[S]) -> Result<Value> {
    for assignment in overrides {
        let assignment = assignment.as_ref();
        set(&mut tree, assignment).context(phrase!("--set {}", unquoted(assignment)))?;
    }
    Ok(tree)
}

/// The assignments of `key=value; key=value`.
pub(crate) fn split_overrides(text: &str) -> Vec<&str> {
    text.split(';').map(str::trim).filter(|assignment| !assignment.is_empty()).collect()
}

/// The value of `--variant`: `key=value; key=value`, which a `name:` may precede.
pub(crate) struct Variant<'a> {
    /// Without one of its own, the whole text.
    pub name: &'a str,
    pub overrides: Vec<&'a str>,
}

impl<'a> Variant<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        // A colon after the first `=` is part of a value.
        let (name, assignments) = text.split_once(':').filter(|(name, _)| !name.contains('=')).unwrap_or((text, text));
        ensure!(
            !name.trim().is_empty() && !name.contains(char::is_control),
            "--variant {} must be 'key=value; key=value', or that after a name and a colon",
            quote(text)
        );
        Ok(Self { name: name.trim(), overrides: split_overrides(assignments) })
    }
}

fn set(tree: &mut Value, assignment: &str) -> Result<()> {
    let Some((key, value)) = assignment.split_once('=') else { bail!("write it as key=value, such as code.tau=1/2") };
    ensure!(!value.trim().is_empty(), "the value is missing; `null` restores the default");
    let key = key.trim().to_lowercase();
    let names: Vec<&str> = key.split('.').collect();
    ensure!(names.len() <= MAX_DEPTH, "there is no such key");
    let mut place = tree;
    for (depth, name) in names.iter().enumerate() {
        // One key changes, so its neighbours keep what they meant before.
        match names[..depth] {
            ["code", "first"] if place.is_null() => *place = segments::default_first(),
            ["code", "construction"] => *place = construction::as_mapping(place.take()),
            _ => {}
        }
        if place.is_null() {
            *place = Map::new().into();
        }
        if let (["code", "checks"], Value::Array(checks)) = (&names[..depth], &*place) {
            let (count, segment) = (checks.len(), name.parse::<usize>().ok());
            let Some(segment) = segment.filter(|&segment| segment < count) else {
                bail!("code.checks lists {count}, counted from 0, so it has no {}", quote(name))
            };
            place = &mut place[segment];
            continue;
        }
        let Value::Object(map) = place else {
            bail!(
                "{} is not a mapping, so it has no key {}",
                if depth == 0 { "the file".into() } else { unquoted(&names[..depth].join(".")) },
                quote(name)
            )
        };
        if depth == 1 && matches!(names[..], ["code", "checks", _, ..]) && map.get("checks").is_none_or(Value::is_null)
        {
            segments::list_checks(map);
        }
        place = map.entry(*name).or_insert(Value::Null);
    }
    *place = yaml::parse(value)?;
    Ok(())
}
