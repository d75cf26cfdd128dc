//! What each segment of a PPP code carries: `code.first` and `code.second`, or `code.checks`.

use serde_json::{Value, json};

use super::first_code::{self, FirstCode};
use super::section::{Section, show, whole};
use crate::code::{Check, Covers, Crc, MAX_LENGTH, SEGMENTS};
use crate::error::{Context, Result, bail, ensure};
use crate::files::Remark;

const FIRST_KEYS: &[&str] = &["crc", "rnti", "min_unfrozen", "payload_bits", "code"];
const LATER_KEYS: &[&str] = &["crc", "rnti", "min_unfrozen", "covers"];
const COVERS: [(&str, Covers); 2] = [("segment", Covers::Segment), ("payload", Covers::Payload)];

pub(super) struct Segments {
    /// Where each one's keys were given, for messages.
    pub keys: Vec<String>,
    pub checks: Vec<Check>,
    min_unfrozen: Vec<usize>,
    pub covers: Covers,
    pub first_code: FirstCode,
}

/// What `first` is when a file leaves it out. One that is given without `rnti` has no mask.
pub(super) fn default_first() -> Value {
    json!({"crc": "crc16", "rnti": 0x4601})
}

/// The `checks` that `first` and `second` stand for. Each later segment is as `second`, whose `covers` is the last's.
fn listed(first: Option<Value>, second: Option<Value>, count: usize) -> Vec<Value> {
    let second = second.unwrap_or_default();
    let mut middle = second.clone();
    middle.as_object_mut().map(|keys| keys.shift_remove("covers"));
    [vec![first.unwrap_or_else(default_first)], vec![middle; count - 2], vec![second]].concat()
}

/// Puts the keys of a `code` section into the form that has `checks`.
pub(super) fn list_checks(code: &mut serde_json::Map<String, Value>) {
    let count = code.get("segments").and_then(whole).unwrap_or(2).clamp(2, SEGMENTS.len() as i64);
    let [first, second] = ["first", "second"].map(|key| code.shift_remove(key).filter(|keys| !keys.is_null()));
    code.insert("checks".into(), listed(first, second, count as usize).into());
}

impl Segments {
    /// Two segments resolve to `first` and `second` in either form, which every release reads.
    pub fn read(code: &mut Section, n: usize, count: usize) -> Result<Self> {
        let (keys, given) = Self::given(code, count)?;
        let (mut checks, mut min_unfrozen, mut resolved) = (Vec::new(), Vec::new(), Vec::new());
        let (mut covers, mut first_code) = (Covers::Segment, FirstCode::default());
        for (segment, (key, given)) in keys.iter().zip(given).enumerate() {
            let known = match key.as_str() {
                "code.first" => FIRST_KEYS,
                "code.checks.0" => &[FIRST_KEYS, &["covers"]].concat(),
                _ => LATER_KEYS,
            };
            let mut section = Section::new(key, given, known)?;
            let check = read_check(&mut section, if segment == 0 { "crc16" } else { "crc8" })?;
            min_unfrozen.push(section.integer("min_unfrozen", check.width(), 0..=MAX_LENGTH / 2)?);
            checks.push(check);
            if segment == 0 {
                first_code = first_code::read(&mut section, n, n / count, check.width())?;
            }
            if known.contains(&"covers") {
                covers = section.choice("covers", "segment", &COVERS)?;
            }
            if segment + 1 < count {
                ensure!(
                    covers == Covers::Segment,
                    "{key}.covers is payload, which only the last segment's CRC can cover"
                );
                section.forget_if("covers", "segment");
            }
            code.remarks.append(&mut section.remarks);
            resolved.push(section.finish()?);
        }
        match count {
            2 => SEGMENTS.iter().zip(resolved).for_each(|(key, keys)| code.record(key, keys)),
            _ => code.record("checks", resolved),
        }
        Ok(Self { keys, checks, min_unfrozen, covers, first_code })
    }

    /// The name and the keys of each segment's section.
    fn given(code: &mut Section, count: usize) -> Result<(Vec<String>, Vec<Value>)> {
        let (first, second) = (code.take("first"), code.take("second"));
        let Some(checks) = code.take("checks") else {
            if count > 2 {
                let note = "code.checks is not given, so every segment after the first has the CRC of code.second";
                code.remarks.push(Remark::Note(note.into()));
            }
            return Ok((
                (0..count).map(|segment| code.name(SEGMENTS[segment.min(1)])).collect(),
                listed(first, second, count),
            ));
        };
        ensure!(
            first.is_none() && second.is_none(),
            "code.checks takes the place of code.first and code.second: leave those out, or set them to null"
        );
        let Value::Array(checks) = checks else {
            bail!("code.checks must be a list such as [{{crc: crc6}}, {{crc: crc24c}}], but it is {}", show(&checks))
        };
        ensure!(checks.len() == count, "code.checks lists {}, but code.segments is {count}", checks.len());
        Ok(((0..count).map(|segment| format!("code.checks.{segment}")).collect(), checks))
    }

    /// The least unfrozen positions of each segment.
    pub fn minimums(&self, payload_bits: usize, n: usize) -> Result<Vec<usize>> {
        let Self { keys, checks, min_unfrozen, .. } = self;
        let (crc_bits, length): (usize, _) = (checks.iter().map(Check::width).sum(), n / checks.len());
        let unfrozen = payload_bits + crc_bits;
        ensure!(unfrozen <= n, "code.payload_bits {payload_bits} and {crc_bits} CRC bits do not fit in code.n {n}");
        for ((key, width), &minimum) in keys.iter().zip(checks.iter().map(Check::width)).zip(min_unfrozen) {
            ensure!(width <= length, "{key}.crc has {width} bits, but code.n {n} gives a segment only {length}");
            ensure!(
                minimum <= length,
                "{key}.min_unfrozen is {minimum}, but code.n {n} gives a segment only {length} positions"
            );
        }
        let stated =
            Vec::from_iter(keys.iter().zip(min_unfrozen).map(|(key, bits)| format!("{key}.min_unfrozen {bits}")));
        ensure!(
            min_unfrozen.iter().sum::<usize>() <= unfrozen,
            "{} exceed code.payload_bits {payload_bits} and {crc_bits} CRC bits",
            stated.join(" and ")
        );
        let Some((first, key)) = self.first_code.size.clone() else { return Ok(min_unfrozen.clone()) };
        let settled = format!("{key} puts {first} of the {unfrozen} payload and CRC bits in the first segment");
        ensure!(first >= min_unfrozen[0], "{settled}, but {}.min_unfrozen is {}", keys[0], min_unfrozen[0]);
        ensure!(
            first + min_unfrozen[1..].iter().sum::<usize>() <= unfrozen,
            "{settled}, but code.payload_bits must also cover {}",
            stated[1..].join(" and ")
        );
        ensure!(
            first <= length && unfrozen - first <= n - length,
            "{settled}, but code.n {n} gives a segment only {length} positions"
        );
        // Of two segments, that settles both.
        let later = if checks.len() == 2 { &[unfrozen - first] } else { &min_unfrozen[1..] };
        Ok([&[first], later].concat())
    }
}

/// The keys `crc` and `rnti`.
pub(super) fn read_check(section: &mut Section, default_crc: &str) -> Result<Check> {
    let crc = if section.peek("crc").is_some_and(Value::is_object) {
        section.child("crc", &["width", "poly", "init"], read_custom_crc)?
    } else {
        section.choice("crc", default_crc, &Crc::NAMED)?
    };
    let rnti = section.peek("rnti").is_some().then(|| section.integer("rnti", 0, 0..=u16::MAX)).transpose()?;
    Ok(Check { crc, rnti })
}

fn read_custom_crc(section: &mut Section) -> Result<Crc> {
    for key in ["width", "poly"] {
        ensure!(
            section.peek(key).is_some(),
            "{} is missing: a CRC of your own needs `width` and `poly`",
            section.name(key)
        );
    }
    let width = section.integer("width", 1, 1..=Crc::MAX_WIDTH)?;
    let ones = Crc::ones(width);
    let poly = section
        .integer("poly", 0, 0..=ones)
        .context(format!("with {} {width} and the top term left out", section.name("width")))?;
    Ok(Crc { width, poly, init: section.integer("init", ones, 0..=ones)? })
}
