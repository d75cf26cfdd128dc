//! Reads one mapping of a YAML file: checks each value, records what it resolved to, and refuses unknown keys.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde_json::{Map, Value};

use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::{Remark, quote};

pub(crate) struct Section {
    path: String,
    given: Map<String, Value>,
    known: Vec<&'static str>,
    resolved: Map<String, Value>,
    /// What the user should be told of how this mapping, and those in it, were read.
    pub remarks: Vec<Remark>,
}

impl Section {
    /// `path` is the dotted name of the mapping, empty at the top. `keys` are all that it may hold.
    pub fn new(path: &str, value: Value, keys: &[&'static str]) -> Result<Self> {
        let given = match value {
            Value::Null => Map::new(),
            Value::Object(map) => map,
            other => {
                let name = if path.is_empty() { "the file" } else { path };
                bail!("{name} must be a mapping with keys among {}, but it is {}", keys.join(", "), show(&other))
            }
        };
        let section = Self { path: path.into(), given, known: keys.into(), resolved: Map::new(), remarks: Vec::new() };
        if let Some(unknown) = section.given.keys().find(|key| !keys.contains(&key.as_str())) {
            let name = section.name(&unquoted(unknown));
            match super::home_of_stray(path, keys, unknown) {
                Some(home) => bail!("unknown key {name}; did you mean {home}? (allowed: {})", keys.join(", ")),
                None => bail!("unknown key {name}{}", suggest(unknown, keys)),
            }
        }
        Ok(section)
    }

    /// The dotted name of a key.
    pub fn name(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    /// The value given for `key`, if any. The caller then [`record`](Self::record)s what it resolves to.
    pub fn take(&mut self, key: &str) -> Option<Value> {
        assert!(self.known.contains(&key), "{key} is not declared");
        self.given.shift_remove(key).filter(|value| !value.is_null())
    }

    pub fn peek(&self, key: &str) -> Option<&Value> {
        self.given.get(key).filter(|value| !value.is_null())
    }

    /// What `key` has resolved to, or null.
    pub fn recorded(&self, key: &str) -> &Value {
        self.resolved.get(key).unwrap_or(&Value::Null)
    }

    pub fn record(&mut self, key: &str, value: impl Into<Value>) {
        self.resolved.insert(key.into(), value.into());
    }

    /// Leaves a key at its default out of the record, so that files which the first release stored still match.
    pub fn forget_if(&mut self, key: &str, default: impl Into<Value>) {
        if self.resolved.get(key) == Some(&default.into()) {
            self.resolved.shift_remove(key);
        }
    }

    /// Reads the mapping under `key` with `read`.
    pub fn child<T>(
        &mut self,
        key: &str,
        keys: &[&'static str],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let value = self.take(key).unwrap_or_default();
        self.child_from(key, value, keys, read)
    }

    /// As [`child`](Self::child), for a value that was already taken.
    pub fn child_from<T>(
        &mut self,
        key: &str,
        value: Value,
        keys: &[&'static str],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut child = Self::new(&self.name(key), value, keys)?;
        let result = read(&mut child)?;
        self.remarks.append(&mut child.remarks);
        self.record(key, child.finish()?);
        Ok(result)
    }

    /// Every key with its resolved value. A key that was given but not read does not fit the others.
    pub fn finish(self) -> Result<Value> {
        if let Some((unused, _)) = self.given.iter().find(|(_, value)| !value.is_null()) {
            let first = self.resolved.iter().next().map(|(key, value)| format!("{} {}", self.name(key), show(value)));
            bail!("{} has no meaning with {}", self.name(unused), first.unwrap_or_default());
        }
        Ok(self.resolved.into())
    }

    /// Reads `key` with `parse`, which gives `None` for a value that is not `allowed`.
    pub fn read<T>(
        &mut self,
        key: &str,
        default: impl Into<Value>,
        allowed: impl Display,
        parse: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<T> {
        let given = self.take(key);
        let origin = if given.is_some() { "it" } else { "its default" };
        let value = given.unwrap_or_else(|| default.into());
        let Some(parsed) = parse(&value) else {
            bail!("{} must be {allowed}, but {origin} is {}", self.name(key), show(&value))
        };
        self.record(key, value);
        Ok(parsed)
    }

    pub fn integer<T>(&mut self, key: &str, default: T, range: RangeInclusive<T>) -> Result<T>
    where
        T: Copy + Display + PartialOrd + TryFrom<i64> + Into<Value>,
    {
        let allowed = format!("a whole number from {} to {}", range.start(), range.end());
        let parse = |value: &Value| T::try_from(whole(value)?).ok().filter(|number| range.contains(number));
        self.read(key, default, allowed, parse).inspect(|&number| self.record(key, number))
    }

    /// Refuses a file of this `kind` whose `version` is newer than ours.
    pub fn version(&mut self, kind: &str, ours: u32) -> Result<()> {
        let version = self.integer("version", ours, 1..=u32::MAX)?;
        ensure!(version <= ours, "version is {version}, but this pppolar reads {kind} up to version {ours}");
        Ok(())
    }

    pub fn power_of_two(&mut self, key: &str, default: usize, range: RangeInclusive<usize>) -> Result<usize> {
        let allowed = format!("a power of two from {} to {}", range.start(), range.end());
        let fits = |number: &usize| number.is_power_of_two() && range.contains(number);
        let parse = |value: &Value| usize::try_from(whole(value)?).ok().filter(fits);
        self.read(key, default, allowed, parse).inspect(|&number| self.record(key, number))
    }

    pub fn real(&mut self, key: &str, default: f64, range: RangeInclusive<f64>) -> Result<f64> {
        let allowed = format!("a number from {} to {}", range.start(), range.end());
        let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        self.read(key, default, allowed, |value| number(value).filter(|number| range.contains(number)))
    }

    pub fn flag(&mut self, key: &str, default: bool) -> Result<bool> {
        let parse = |value: &Value| match scalar_text(value).to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        };
        self.read(key, default, "true or false", parse).inspect(|&flag| self.record(key, flag))
    }

    /// A flag that is recorded only where it differs from its default.
    pub fn rare_flag(&mut self, key: &str, default: bool) -> Result<bool> {
        let flag = self.flag(key, default)?;
        self.forget_if(key, default);
        Ok(flag)
    }

    /// One of some names, in any letter case.
    pub fn choice<T: Copy>(&mut self, key: &str, default: &str, choices: &[(&str, T)]) -> Result<T> {
        let given = self.take(key).map_or_else(|| default.into(), |value| scalar_text(&value));
        let (name, choice) = choose(&given, choices).context(self.name(key))?;
        self.record(key, name);
        Ok(choice)
    }
}

/// Finds a name among `choices`, ignoring letter case, hyphens and underscores.
pub(crate) fn choose<'a, T: Copy>(given: &str, choices: &[(&'a str, T)]) -> Result<(&'a str, T)> {
    let plain = |name: &str| name.trim().to_lowercase().replace(['-', '_'], "");
    choices.iter().copied().find(|(name, _)| plain(name) == plain(given)).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        Error::new(format!("unknown name {}{}", show(&given.into()), suggest(given, &names)))
    })
}

/// The end of a message about an unknown name: the nearest known one, if any is near, and all of them.
pub(crate) fn suggest(unknown: &str, names: &[&str]) -> String {
    let likeness = |name: &&&str| strsim::jaro_winkler(&unknown.to_lowercase(), name);
    let nearest = names.iter().filter(|name| likeness(name) > 0.75).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let guess = nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
    format!("{guess} (allowed: {})", names.join(", "))
}

/// A whole number, also when written `1024.0`, `"1024"` or `0X4601`.
pub(crate) fn whole(value: &Value) -> Option<i64> {
    let text = scalar_text(value).trim().to_lowercase();
    let exact = |real: f64| (real.fract() == 0.0 && real.abs() < 1e15).then_some(real as i64);
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok().and_then(exact),
    }
}

/// A value as it was typed, without quotes.
pub(crate) fn scalar_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A value for a message, cut short if it is long.
pub(crate) fn show(value: &Value) -> String {
    let text = scalar_text(value);
    quote(&if value.is_string() { text } else { text.replace('"', "") })
}

/// A user's key or assignment for a message: printable, and cut short if it is long.
pub(crate) fn unquoted(text: &str) -> String {
    let printable = |letter: char| if letter.is_control() { '\u{fffd}' } else { letter };
    text.chars().take(100).map(printable).chain(text.chars().nth(100).map(|_| '…')).collect()
}
