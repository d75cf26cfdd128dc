//! The `code` section.

use super::construction;
use super::section::Section;
use super::segments::{Segments, read_check};
use crate::code::{
    Check, Code, Covers, Family, Layout, MAX_LENGTH, MAX_SENT_BITS, MIN_LENGTH, RateMatching, SEGMENTS, Wiring, nr,
};
use crate::error::{Result, bail, ensure};
use crate::monitor::Warning;

pub(super) const KEYS: &[&str] = &[
    "family",
    "n",
    "segments",
    "payload_bits",
    "sent_bits",
    "tau",
    "mask",
    "construction",
    "first",
    "second",
    "checks",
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
        Family::Ppp => (&["crc", "rnti"], "whose CRCs are under code.first and code.second, or code.checks"),
        Family::Polar => (
            &["tau", "mask", "segments", "first", "second", "checks"],
            "which has one segment, with code.crc and code.rnti",
        ),
        Family::NrPdcch => (
            &["tau", "mask", "segments", "first", "second", "checks", "construction", "crc"],
            "which follows from code.payload_bits, code.sent_bits and code.rnti",
        ),
        Family::NrPbch => (
            &["tau", "mask", "segments", "first", "second", "checks", "construction", "crc", "rnti", "scrambling"],
            "which 5G fixes, and which ends before the scrambling of TS 38.211",
        ),
        Family::NrUci => (
            &["tau", "mask", "segments", "first", "second", "checks", "construction", "crc", "rnti"],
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
        crc_bits: vec![width],
        min_unfrozen: vec![0],
        is_first_settled: false,
    };
    sent_bits.into_iter().try_fold(Code::polar(&construction::read(section, &goal)?, check)?, Code::rate_matched)
}

fn read_ppp(section: &mut Section) -> Result<Code> {
    let n = section.power_of_two("n", 1024, MIN_LENGTH..=MAX_LENGTH)?;
    let count = section.power_of_two("segments", 2, 2..=SEGMENTS.len())?;
    section.forget_if("segments", 2);
    let payload_bits = section.integer("payload_bits", 160, 1..=MAX_LENGTH)?;
    let sent_bits = read_sent_bits(section)?;
    let (joins, auto) = construction::read_joins(section, n, count)?;
    let segments = Segments::read(section, n, count)?;
    let (length, crc_bits) = (n / count, Vec::from_iter(segments.checks.iter().map(Check::width)));
    let unfrozen = payload_bits + crc_bits.iter().sum::<usize>();

    let min_unfrozen = segments.minimums(payload_bits, n)?;
    let matching = sent_bits.map(|sent_bits| RateMatching::new(unfrozen, sent_bits, count, length)).transpose()?;
    let wiring = Wiring::new(joins, matching);
    let usable = wiring.barred().count_zeros() / count;
    for (key, &needed) in segments.keys.iter().zip(&min_unfrozen) {
        ensure!(
            needed <= usable,
            "code.sent_bits {} leaves a segment {usable} positions, but {key} needs {needed}",
            wiring.sent_bits()
        );
    }
    let Segments { checks, covers, first_code, .. } = segments;
    let is_first_settled = first_code.size.is_some();
    let goal = construction::Goal {
        family: Family::Ppp,
        wiring: &wiring,
        payload_bits,
        crc_bits,
        min_unfrozen,
        is_first_settled,
    };
    let (wiring, mut info) = match auto {
        // A segment that only the last CRC checks is meant for `handoff: list`.
        Some(pattern) => construction::read_auto(section, &goal, pattern, covers == Covers::Payload)?,
        None => (wiring.clone(), construction::read(section, &goal)?),
    };
    let is_explicit = section.recorded("construction").get("info").is_some();
    if let Some((size, key)) = &first_code.size {
        if let Some(first_info) = &first_code.info {
            ensure!(
                !is_explicit || info[..length] == *first_info,
                "code.construction.info must begin with the positions that {key} takes: {:?}",
                first_info.iter_ones().collect::<Vec<_>>()
            );
            ensure!(
                (wiring.barred() & first_info)[..length].not_any(),
                "{key} takes positions that code.sent_bits {} leaves unsent",
                wiring.sent_bits()
            );
            info[..length].copy_from_bitslice(first_info);
        }
        let stated = info[..length].count_ones();
        ensure!(
            stated == *size,
            "code.construction puts {stated} bits in the first segment, but {key} makes it {size}"
        );
    }
    let code = Code::new(wiring.joins().into(), &info, &checks, covers)?.with_generator(first_code.generator);
    sent_bits.into_iter().try_fold(code, Code::rate_matched)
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
