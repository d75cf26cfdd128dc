//! `hardware.supports`: the codes that a build takes, stated apart from the one that it runs.

use super::section::{Section, choose, scalar_text};
use crate::code::{Code, Codes, Crc, Family, MAX_LENGTH, MIN_LENGTH, SEGMENTS};
use crate::error::{Context, Result, ensure};
use crate::hw::{Design, RNTI_BITS};

pub(super) const KEYS: &[&str] = &[
    "families",
    "segment_length",
    "segments",
    "payload_bits",
    "crc_bits",
    "first_crc_bits",
    "rate_matching",
    "scrambling",
];

/// No default follows the code, so that no change of code changes the build.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Supports {
    pub codes: Codes,
    pub segment_length: usize,
    pub payload_bits: usize,
    pub crc_bits: usize,
    pub first_crc_bits: usize,
}

impl Supports {
    pub(super) fn read(section: &mut Section) -> Result<Self> {
        let mut codes = read_families(section)?;
        let standard = codes.families().find(|family| family.standard().is_some());
        let segment_length = section.power_of_two("segment_length", 512, MIN_LENGTH / 2..=MAX_LENGTH)?;
        if codes.joins() {
            codes.segments = section.power_of_two("segments", 2, 2..=SEGMENTS.len())?;
        }
        let n = codes.joined_segments() * segment_length;
        ensure!(
            (MIN_LENGTH..=MAX_LENGTH).contains(&n),
            "hardware.supports.segment_length is {segment_length}, so the longest code is {n}, but it must be from {MIN_LENGTH} to {MAX_LENGTH}"
        );
        let payload_bits = section
            .integer("payload_bits", 160, 1..=n << usize::from(codes.uplink()))
            .context(format!("with hardware.supports.segment_length {segment_length}"))?;
        let crc_bits = section.integer("crc_bits", RNTI_BITS, 1..=Crc::MAX_WIDTH as usize)?;
        let first_crc_bits = section
            .integer("first_crc_bits", crc_bits, if codes.joins() { 1 } else { crc_bits }..=crc_bits)
            .context(format!("with hardware.supports.crc_bits {crc_bits} and these hardware.supports.families"))?;
        ensure!(
            !codes.distributed_crc() || first_crc_bits >= RNTI_BITS,
            "hardware.supports.families has a downlink code of 5G, whose RNTI needs hardware.supports.crc_bits and first_crc_bits of {RNTI_BITS} or more"
        );
        codes.rate_matching = section.flag("rate_matching", standard.is_some())?;
        ensure!(
            codes.rate_matching || standard.is_none(),
            "hardware.supports.families has {}, which needs hardware.supports.rate_matching",
            standard.unwrap_or_default().name()
        );
        codes.scrambling = section.flag("scrambling", false)?;
        Ok(Self { codes, segment_length, payload_bits, crc_bits, first_crc_bits })
    }

    /// The longest code.
    pub fn n(&self) -> usize {
        self.codes.joined_segments() * self.segment_length
    }

    /// `design`, with room for these codes and no others.
    pub fn sized(&self, design: Design) -> Design {
        let Self { codes, payload_bits, crc_bits, first_crc_bits, segment_length: _ } = *self;
        let first_crc_bits = (first_crc_bits < crc_bits).then_some(first_crc_bits);
        Design { n: self.n(), payload_bits, crc_bits, first_crc_bits, codes, ..design }
    }

    /// Refuses a code that the build cannot take.
    pub fn admit(&self, code: &Code) -> Result<()> {
        let Self { codes, segment_length, payload_bits, crc_bits, first_crc_bits } = *self;
        ensure!(
            codes.families().any(|family| family == code.family()),
            "code.family is {}, but hardware.supports.families is [{}]",
            code.family().name(),
            Vec::from_iter(codes.families().map(Family::name)).join(", ")
        );
        let at_most = |cause: String, value: usize, key: &str, most: usize| {
            ensure!(value <= most, "{cause} {value}, but hardware.supports.{key} is {most}");
            Ok(())
        };
        at_most("code.segments is".into(), code.segments(), "segments", codes.segments)?;
        let length = match code.standard() {
            Some(_) => {
                format!("code.payload_bits {} and code.sent_bits {} give", code.payload_bits(), code.sent_bits())
            }
            None => format!("code.n {} gives", code.length()),
        };
        at_most(format!("{length} a segment length of"), code.segment_length(), "segment_length", segment_length)?;
        at_most("code.payload_bits is".into(), code.payload_bits(), "payload_bits", payload_bits)?;
        for segment in (0..code.segments()).filter(|_| code.distributed_crc().is_none()) {
            let width = code.check(segment).width();
            let cause = match code.standard() {
                Some(_) => format!("code.payload_bits {} takes a CRC of width", code.payload_bits()),
                None => format!("the width of {}.crc is", code.check_key(segment)),
            };
            at_most(cause.clone(), width, "crc_bits", crc_bits)?;
            if !code.is_last_joined(segment) {
                at_most(cause, width, "first_crc_bits", first_crc_bits)?;
            }
        }
        for (is_set, key, is_built, flag) in [
            (code.rate_matching().is_some(), "sent_bits", codes.rate_matching, "rate_matching"),
            (code.scrambling().is_some(), "scrambling", codes.scrambling, "scrambling"),
        ] {
            ensure!(is_built || !is_set, "code.{key} is set, but hardware.supports.{flag} is false");
        }
        Ok(())
    }
}

/// A list of names, or one alone.
fn read_families(section: &mut Section) -> Result<Codes> {
    let given = section.take("families").unwrap_or_else(|| Family::default().name().into());
    let names = given.as_array().cloned().unwrap_or_else(|| vec![given]);
    ensure!(!names.is_empty(), "{} lists no family", section.name("families"));
    let known = Family::ALL.map(|family| (family.name(), family));
    let add = |codes: Codes, name| Ok(codes.with_family(choose(&scalar_text(name), &known)?.1));
    let codes: Result<Codes> = names.iter().try_fold(Codes::NONE, add);
    let codes = codes.context(section.name("families"))?;
    section.record("families", Vec::from_iter(codes.families().map(Family::name)));
    Ok(codes)
}
