//! `hardware.supports`: the codes that a build takes, stated apart from the one that it runs.

use serde_json::json;

use super::code;
use super::section::{Section, choose, scalar_text};
use crate::code::{Code, Codes, Crc, Family, MAX_LENGTH, MIN_LENGTH, RateMatching, SEGMENTS, Standard};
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
            !codes.distributed_crc() || crc_bits >= RNTI_BITS,
            "hardware.supports.families has a downlink code of 5G, whose RNTI needs hardware.supports.crc_bits of {RNTI_BITS} or more"
        );
        codes.rate_matching = section.flag("rate_matching", standard.is_some())?;
        ensure!(
            codes.rate_matching || standard.is_none(),
            "hardware.supports.families has {}, which needs hardware.supports.rate_matching",
            standard.unwrap_or_default().name()
        );
        codes.scrambling = section.flag("scrambling", false)?;
        let supports = Self { codes, segment_length, payload_bits, crc_bits, first_crc_bits };
        for (family, standard) in codes.families().filter_map(|family| Some((family, family.standard()?))) {
            ensure!(
                supports.standard_code(standard, *standard.payload_bits.start()).is_some(),
                "hardware.supports.families has {}, but hardware.supports.segment_length, payload_bits and first_crc_bits leave room for none of its codes",
                family.name()
            );
        }
        ensure!(
            !codes.rate_matching || segment_length >= RateMatching::LEAST_LENGTH,
            "hardware.supports.rate_matching needs a hardware.supports.segment_length of {} or more",
            RateMatching::LEAST_LENGTH
        );
        Ok(supports)
    }

    /// A long code of a standard with this payload, if one fits.
    fn standard_code(&self, standard: &Standard, payload_bits: usize) -> Option<Code> {
        let sent_bits =
            [2 * self.segment_length.min(standard.max_length), self.segment_length, standard.sent_bits_unit];
        let codes = sent_bits.into_iter().filter_map(|sent_bits| (standard.code)(payload_bits, sent_bits, 1).ok());
        codes.into_iter().find(|code| self.admit(code).is_ok())
    }

    /// A code of the greatest length and payload in each family, both sent whole and rate-matched where it can be.
    pub fn widest_codes(&self) -> Result<Vec<Code>> {
        let mut codes = Vec::new();
        for family in self.codes.families() {
            if let Some(standard) = family.standard() {
                let payloads = standard.payload_bits.clone().rev().filter(|&bits| bits <= self.payload_bits);
                codes.extend(payloads.filter_map(|bits| self.standard_code(standard, bits)).next());
                continue;
            }
            let segments = if family.has_joins() { self.codes.segments } else { 1 };
            let (n, room) = (segments * self.segment_length, self.first_crc_bits.min(self.segment_length / 2));
            let crcs = Crc::NAMED.iter().filter(|(_, crc)| crc.width as usize <= room);
            let (crc, Crc { width, .. }) = crcs.max_by_key(|(_, crc)| crc.width).expect("`none` always fits");
            let payload_bits = self.payload_bits.min(n - segments * *width as usize);
            let mut keys = match family.has_joins() {
                true => json!({"segments": segments, "checks": vec![json!({"crc": crc}); segments]}),
                false => json!({"family": family.name(), "crc": crc}),
            };
            (keys["n"], keys["payload_bits"], keys["construction"]) =
                (n.into(), payload_bits.into(), "alpha_beta".into());
            for sent_bits in [None].into_iter().chain(self.codes.rate_matching.then_some(Some(n))) {
                keys["sent_bits"] = sent_bits.into();
                codes.push(code::read(&mut Section::new("code", keys.clone(), code::KEYS)?)?);
            }
        }
        Ok(codes)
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

#[cfg(test)]
mod tests {
    use crate::config::{Config, yaml};
    use crate::error::Result;

    fn modem(overrides: &str) -> Result<Config> {
        Config::load(Some("modem".as_ref()), &Vec::from_iter(["code.tau=1"].into_iter().chain(overrides.split(';'))))
    }

    #[test]
    fn the_build_is_the_same_whatever_the_code() {
        let built = modem("code.tau=1/2").unwrap().design().parameters();
        for (code, frac_bits) in [
            ("code={family: nr_pdcch, payload_bits: 31, sent_bits: 108}", 1),
            ("code={family: nr_pdcch, payload_bits: 120, sent_bits: 1728}", 3),
            ("code={family: nr_pbch}", 3),
            ("code={family: nr_pdcch, payload_bits: 121, sent_bits: 1728}", 2),
            ("code={family: nr_pdcch, payload_bits: 30, sent_bits: 108}", 2),
            ("code={n: 16, payload_bits: 2, first: {crc: none}, second: {crc: crc4}}", 2),
            ("code.payload_bits=400", 2),
        ] {
            let config = modem(code).unwrap();
            let again = Config::from_yaml(&yaml::to_text(&config.resolved)).unwrap();
            assert_eq!((config.design().parameters(), config.format.frac_bits), (built.clone(), frac_bits), "{code}");
            assert!(config.warnings().iter().all(|warning| warning.kind != "word_length"), "{code}");
            assert_eq!((again.design(), again.options), (config.design(), config.options), "{code}");
        }
    }

    #[test]
    fn what_the_build_cannot_take_is_refused_with_both_keys() {
        for (overrides, key, limit) in [
            ("code={family: polar, n: 64, payload_bits: 8, crc: crc8}", "code.family", "families"),
            ("code.n=2048", "code.n", "segment_length"),
            ("code.segments=4", "code.segments", "segments"),
            ("code.payload_bits=401", "code.payload_bits", "payload_bits"),
            ("code.second.crc={width: 25, poly: 1}", "code.second.crc", "crc_bits"),
            ("code.first.crc={width: 7, poly: 1}", "code.first.crc", "first_crc_bits"),
            ("hardware.supports.scrambling=false", "code.scrambling", "scrambling"),
            ("hardware.supports={crc_bits: 24, scrambling: true}", "code.sent_bits", "rate_matching"),
            (
                "code={family: nr_pdcch};hardware.supports={families: nr_pdcch, segment_length: 256}",
                "code.sent_bits",
                "segment_length",
            ),
            ("hardware.pes=128", "hardware.pes", "segment_length"),
            ("hardware.supports.rate_matching=false", "families has nr_pdcch", "rate_matching"),
            ("hardware.supports.segment_length=256", "families has nr_pbch", "segment_length"),
            ("hardware.supports.crc_bits=11", "RNTI", "crc_bits"),
            ("hardware.supports.first_crc_bits=25", "first_crc_bits", "crc_bits"),
            ("hardware.supports.families=[]", "no family", "families"),
        ] {
            let message = modem(overrides).unwrap_err().to_string();
            assert!(message.contains(key) && message.contains(&format!("hardware.supports.{limit}")), "{message}");
        }
        let short = modem("code.n=256").unwrap();
        assert!(short.variant(vec!["code.n=1024"]).is_ok() && short.variant(vec!["code.n=2048"]).is_err());
    }

    #[test]
    fn the_widest_codes_need_the_whole_build() {
        let all = "families: [ppp, polar, nr_pdcch, nr_uci], rate_matching: true";
        for keys in [
            format!("{all}, segment_length: 64, segments: 4, payload_bits: 90"),
            "segment_length: 8, payload_bits: 8, crc_bits: 4".into(),
        ] {
            let code = "code: {n: 16, payload_bits: 2, first: {crc: none}, second: {crc: none}}";
            let config = Config::from_yaml(&format!("{code}\nhardware: {{supports: {{{keys}}}}}")).unwrap();
            let (built, codes) = (config.design(), config.supports.unwrap().widest_codes().unwrap());
            let least = Config { supports: None, ..config }.design();
            assert_eq!(codes.iter().fold(least, |design, code| design.grown_for(code)), built, "{keys}");
        }
    }
}
