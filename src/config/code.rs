//! The `code` section.

use serde_json::Value;

use super::construction;
use super::first_code::{self, FirstCode};
use super::section::Section;
use crate::code::{
    Check, Code, Covers, Crc, Family, Layout, MAX_LENGTH, MAX_SENT_BITS, MIN_LENGTH, RateMatching, SEGMENTS, Wiring, nr,
};
use crate::error::{Context, Result, bail, ensure};
use crate::monitor::Warning;

pub(super) const KEYS: &[&str] = &[
    "family",
    "n",
    "payload_bits",
    "sent_bits",
    "tau",
    "mask",
    "construction",
    "first",
    "second",
    "crc",
    "rnti",
    "scrambling",
    "systematic",
    "bit_reversed",
];

/// The payload and sent bits of a 5G code that gives none.
const USUAL_SIZES: [usize; 2] = [40, 4 * nr::BITS_A_LEVEL];

/// The keys that mean nothing in a family, and what it has in their place.
pub(super) fn foreign_keys(family: Family) -> (&'static [&'static str], &'static str) {
    match family {
        Family::Ppp => (&["crc", "rnti"], "whose CRCs are under code.first and code.second"),
        Family::Polar => (&["tau", "mask", "first", "second"], "which has one segment, with code.crc and code.rnti"),
        Family::NrPdcch => (
            &["tau", "mask", "first", "second", "construction", "crc"],
            "which follows from code.payload_bits, code.sent_bits and code.rnti",
        ),
        Family::NrPbch => (
            &["tau", "mask", "first", "second", "construction", "crc", "rnti", "scrambling"],
            "which 5G fixes, and which ends before the scrambling of TS 38.211",
        ),
        Family::NrUci => (
            &["tau", "mask", "first", "second", "construction", "crc", "rnti"],
            "which follows from code.payload_bits and code.sent_bits, and has an RNTI only in code.scrambling",
        ),
    }
}

/// If `assignment` leaves the family `old`, the keys of the old code that the new one must not inherit.
pub(super) fn keys_ended_by(assignment: &str, old: Family) -> Vec<&'static str> {
    let Some((key, name)) = assignment.split_once('=') else { return Vec::new() };
    let is_named = |family: &Family| name.trim().trim_matches(['"', '\'']).eq_ignore_ascii_case(family.name());
    let sets_family = key.trim().eq_ignore_ascii_case("code.family");
    match Family::ALL.into_iter().find(is_named).filter(|&new| sets_family && new != old) {
        Some(new @ Family::NrPbch) => [foreign_keys(new).0, &["n", "payload_bits", "sent_bits"]].concat(),
        // The length follows from the other keys.
        Some(new @ (Family::NrPdcch | Family::NrUci)) => [foreign_keys(new).0, &["n"]].concat(),
        Some(new) => foreign_keys(new).0.to_vec(),
        None => Vec::new(),
    }
}

/// What `first` is when a file leaves it out. One that is given without `rnti` has no mask.
pub(super) fn default_first() -> Value {
    serde_json::json!({"crc": "crc16", "rnti": 0x4601})
}

pub(super) fn read(section: &mut Section) -> Result<Code> {
    let family = section.choice("family", "ppp", &Family::ALL.map(|family| (family.name(), family)))?;
    section.forget_if("family", "ppp");
    let (keys, instead) = foreign_keys(family);
    if let Some(key) = keys.iter().find(|key| section.peek(key).is_some()) {
        bail!("code.{key} has no meaning with code.family {}, {instead}", family.name());
    }
    let code = match family {
        Family::Ppp => read_ppp(section)?,
        Family::Polar => read_polar(section)?,
        Family::NrPdcch => read_nr(section, USUAL_SIZES, |section, payload_bits, sent_bits| {
            Code::nr_pdcch(payload_bits, sent_bits, section.integer("rnti", 0, 0..=u16::MAX)?)
        })?,
        Family::NrPbch => {
            read_nr(section, [nr::BROADCAST_BITS, nr::BROADCAST_SENT_BITS], |_, bits, sent| Code::nr_pbch(bits, sent))?
        }
        Family::NrUci => read_nr(section, USUAL_SIZES, |_, bits, sent| Code::nr_uci(bits, sent))?,
    };
    let code = read_scrambling(section, code)?;
    let systematic = section.rare_flag("systematic", false)?;
    code.laid_out(Layout { systematic, bit_reversed: section.rare_flag("bit_reversed", false)? })
}

fn read_scrambling(section: &mut Section, code: Code) -> Result<Code> {
    let Some(given) = section.take("scrambling") else { return Ok(code) };
    section.child_from("scrambling", given, &["id", "rnti"], |keys| {
        let id = keys.integer("id", 0, 0..=code.family().max_scrambling_id())?;
        let rnti = keys.integer("rnti", code.rnti().unwrap_or(0), 0..=u16::MAX)?;
        Ok(code.scrambled(id, rnti))
    })
}

fn read_sent_bits(section: &mut Section) -> Result<Option<usize>> {
    section.peek("sent_bits").is_some().then(|| section.integer("sent_bits", 1, 1..=MAX_SENT_BITS)).transpose()
}

fn read_nr(
    section: &mut Section,
    defaults: [usize; 2],
    code: fn(&mut Section, usize, usize) -> Result<Code>,
) -> Result<Code> {
    let payload_bits = section.integer("payload_bits", defaults[0], 1..=MAX_LENGTH)?;
    let sent_bits = section.integer("sent_bits", defaults[1], 1..=MAX_SENT_BITS)?;
    let code = code(section, payload_bits, sent_bits)?;
    if section.peek("n").is_some() {
        let (n, length) = (section.integer("n", 1, 1..=MAX_LENGTH)?, code.length());
        ensure!(
            n == length,
            "code.n is {n}, but in code.family {} code.payload_bits {payload_bits} and code.sent_bits {sent_bits} make it {length}: leave it out",
            code.family().name()
        );
    }
    Ok(code)
}

fn read_polar(section: &mut Section) -> Result<Code> {
    let n = section.power_of_two("n", 1024, MIN_LENGTH / 2..=MAX_LENGTH)?;
    let payload_bits = section.integer("payload_bits", 160, 1..=MAX_LENGTH)?;
    let sent_bits = read_sent_bits(section)?;
    let check = read_check(section, "crc24c")?;
    let (width, unfrozen) = (check.width(), payload_bits + check.width());
    ensure!(
        unfrozen <= n,
        "code.payload_bits {payload_bits} and the {width} bits of code.crc do not fit in code.n {n}"
    );

    let wiring = Wiring::polar(n, sent_bits.map(|sent_bits| RateMatching::new(unfrozen, sent_bits, 1, n)).transpose()?);
    let usable = wiring.barred().count_zeros();
    ensure!(
        unfrozen <= usable,
        "code.sent_bits {} leaves {usable} usable positions of code.n {n}, but code.payload_bits and code.crc need {unfrozen}",
        wiring.sent_bits()
    );
    let goal = construction::Goal {
        family: Family::Polar,
        wiring: &wiring,
        payload_bits,
        crc_bits: [width, 0],
        min_unfrozen: [0, 0],
    };
    sent_bits.into_iter().try_fold(Code::polar(&construction::read(section, &goal)?, check)?, Code::rate_matched)
}

fn read_ppp(section: &mut Section) -> Result<Code> {
    let n = section.power_of_two("n", 1024, MIN_LENGTH..=MAX_LENGTH)?;
    let payload_bits = section.integer("payload_bits", 160, 1..=MAX_LENGTH)?;
    let sent_bits = read_sent_bits(section)?;
    let (mask, auto) = construction::read_mask(section, n / 2)?;

    let given_first = section.take("first").unwrap_or_else(default_first);
    let first_keys = ["crc", "rnti", "min_unfrozen", "payload_bits", "code"];
    let (first, first_code) = section.child_from("first", given_first, &first_keys, |first| {
        let segment = read_segment(first, "crc16")?;
        Ok((segment, first_code::read(first, n / 2, segment.0.width())?))
    })?;
    let (second, covers) = section.child("second", &["crc", "rnti", "min_unfrozen", "covers"], |second| {
        let segment = read_segment(second, "crc8")?;
        Ok((
            segment,
            second.choice("covers", "segment", &[("segment", Covers::Segment), ("payload", Covers::Payload)])?,
        ))
    })?;
    let (checks, min_unfrozen) = ([first.0, second.0], [first.1, second.1]);

    let crc_bits = checks[0].width() + checks[1].width();
    let unfrozen = payload_bits + crc_bits;
    ensure!(unfrozen <= n, "code.payload_bits {payload_bits} and {crc_bits} CRC bits do not fit in code.n {n}");
    for (name, (check, minimum)) in SEGMENTS.iter().zip([first, second]) {
        let (width, half) = (check.width(), n / 2);
        ensure!(width <= half, "code.{name}.crc has {width} bits, but code.n {n} gives a segment only {half}");
        ensure!(
            minimum <= half,
            "code.{name}.min_unfrozen is {minimum}, but code.n {n} gives a segment only {half} positions"
        );
    }
    ensure!(
        min_unfrozen[0] + min_unfrozen[1] <= unfrozen,
        "code.first.min_unfrozen {} and code.second.min_unfrozen {} exceed code.payload_bits {payload_bits} and {crc_bits} CRC bits",
        min_unfrozen[0],
        min_unfrozen[1]
    );

    let min_unfrozen = split(&first_code, unfrozen, n / 2, min_unfrozen)?;
    let matching = sent_bits.map(|sent_bits| RateMatching::new(unfrozen, sent_bits, 2, n / 2)).transpose()?;
    let wiring = Wiring::new(vec![mask], matching);
    let usable = wiring.barred().count_zeros() / 2;
    for (name, needed) in SEGMENTS.iter().zip(min_unfrozen) {
        ensure!(
            needed <= usable,
            "code.sent_bits {} leaves a segment {usable} positions, but code.{name} needs {needed}",
            wiring.sent_bits()
        );
    }
    let goal = construction::Goal {
        family: Family::Ppp,
        wiring: &wiring,
        payload_bits,
        crc_bits: checks.map(|check| check.width()),
        min_unfrozen,
    };
    let (wiring, mut info) = match auto {
        // A first segment that only the second CRC checks is meant for `handoff: list`.
        Some(pattern) => {
            construction::read_auto(section, &goal, pattern, goal.crc_bits[0] == 0 && covers == Covers::Payload)?
        }
        None => (wiring.clone(), construction::read(section, &goal)?),
    };
    let is_explicit = section.recorded("construction").get("info").is_some();
    if let Some(first_info) = &first_code.info {
        ensure!(
            !is_explicit || info[..n / 2] == *first_info,
            "code.construction.info must begin with the positions that code.first.code takes: {:?}",
            first_info.iter_ones().collect::<Vec<_>>()
        );
        ensure!(
            (wiring.barred() & first_info)[..n / 2].not_any(),
            "code.first.code takes positions that code.sent_bits {} leaves unsent",
            wiring.sent_bits()
        );
        info[..n / 2].copy_from_bitslice(first_info);
    }
    let code = Code::new(wiring.joins().into(), &info, &checks, covers)?.with_generator(first_code.generator);
    sent_bits.into_iter().try_fold(code, Code::rate_matched)
}

/// The least unfrozen positions of each segment. Where the first one's size is settled, they leave no choice.
fn split(first_code: &FirstCode, unfrozen: usize, half: usize, minimum: [usize; 2]) -> Result<[usize; 2]> {
    let Some((first, key)) = first_code.size else { return Ok(minimum) };
    let settled = format!("{key} puts {first} of the {unfrozen} payload and CRC bits in the first segment");
    ensure!(first >= minimum[0], "{settled}, but code.first.min_unfrozen is {}", minimum[0]);
    ensure!(
        first + minimum[1] <= unfrozen,
        "{settled}, but code.payload_bits must also cover code.second.min_unfrozen {}",
        minimum[1]
    );
    ensure!(
        first.max(unfrozen - first) <= half,
        "{settled}, but code.n {} gives a segment only {half} positions",
        2 * half
    );
    Ok([first, unfrozen - first])
}

/// A segment's check, and its `min_unfrozen`.
fn read_segment(section: &mut Section, default_crc: &str) -> Result<(Check, usize)> {
    let check = read_check(section, default_crc)?;
    Ok((check, section.integer("min_unfrozen", check.width(), 0..=MAX_LENGTH / 2)?))
}

/// The keys `crc` and `rnti`.
fn read_check(section: &mut Section, default_crc: &str) -> Result<Check> {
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

/// What is legal but unlikely to be meant.
pub(super) fn warnings(code: &Code) -> Vec<Warning> {
    // Where 5G starts a CRC from zero and has no RNTI, no key could mend it.
    let has_choice = code.standard().is_none() || code.rnti().is_some();
    let silent = (0..code.segments()).filter(|&segment| has_choice && code.accepts_silence(segment));
    silent
        .map(|segment| {
            let section = code.check_key(segment);
            let cause = format!("with this {section}.crc and {section}.rnti an all-zero segment passes");
            Warning::new("silence_passes", format!("{cause}, so silence does too"))
        })
        .collect()
}
