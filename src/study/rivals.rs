//! What a code is measured against. Each rival has its payload, CRC bits, sent bits, scrambling, decoder and channel.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::code::{Code, Crc, MIN_LENGTH, nr};
use crate::config::Config;
use crate::config::section::choose;
use crate::error::{Context, Result, bail, ensure};
use crate::sim::Medium;

/// The longest code that the 5G sequence ranks.
const NR_LENGTH: usize = 1024;

/// A configuration's own code, or one of its rivals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scheme {
    /// The configuration, if it is a PPP code.
    Ppp,
    /// The configuration, if it is a plain polar code.
    Polar,
    /// Independent polar codes, one for each segment, on the same core.
    Segmentation,
    /// One polar code of the full length, with one CRC.
    Conventional,
    /// One polar code of a segment's length, with one CRC, repeated.
    Aggregation,
    /// The 5G PDCCH.
    Pdcch,
    /// The configuration, if it is 5G's broadcast channel.
    Pbch,
    /// The configuration, if it is 5G's uplink control.
    Uci,
}

impl Scheme {
    const ALL: [Self; 8] = [
        Self::Ppp,
        Self::Polar,
        Self::Segmentation,
        Self::Conventional,
        Self::Aggregation,
        Self::Pdcch,
        Self::Pbch,
        Self::Uci,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ppp => "ppp",
            Self::Polar => "polar",
            Self::Segmentation => "segmentation",
            Self::Conventional => "conventional",
            Self::Aggregation => "aggregation",
            Self::Pdcch => "pdcch",
            Self::Pbch => "pbch",
            Self::Uci => "uci",
        }
    }

    pub fn named(name: &str) -> Result<Self> {
        Ok(choose(name, &Self::ALL.map(|scheme| (scheme.name(), scheme)))?.1)
    }

    /// For a plot or a report.
    pub fn label(self) -> &'static str {
        if self == Self::Ppp { "PPP" } else { self.name() }
    }

    /// The scheme that is the configuration itself. It has the name of the family, without `nr_`.
    pub fn own(config: &Config) -> Self {
        Self::named(config.code.family().name().trim_start_matches("nr_")).expect("every family is a scheme")
    }

    /// The configuration's own scheme, and then those of `rivals` that its family has.
    pub fn with_rivals(config: &Config, rivals: &[Self]) -> Vec<Self> {
        let own = Self::own(config);
        let applies = |rival: &Self| *rival != own && (own == Self::Ppp || *rival != Self::Segmentation);
        [own].into_iter().chain(rivals.iter().copied().filter(applies)).collect()
    }

    /// This scheme beside `config`.
    pub fn configure(self, config: &Config) -> Result<Config> {
        match self {
            _ if self == Self::own(config) => Ok(config.clone()),
            Self::Segmentation if Self::own(config) == Self::Ppp => segmentation(config),
            Self::Conventional => {
                let (n, payload_bits) = (config.code.length(), config.code.payload_bits());
                polar(config, n, payload_bits, joint_crc(config), rate_matched_bits(config))
            }
            Self::Aggregation => aggregation(config),
            Self::Pdcch => pdcch(config, config.code.payload_bits(), config.code.sent_bits()),
            Self::Pbch | Self::Uci => {
                bail!("it needs code.family nr_{}, but that is {}", self.name(), config.code.family().name())
            }
            Self::Ppp | Self::Segmentation | Self::Polar => {
                let needed = if self == Self::Polar { self } else { Self::Ppp };
                bail!("it needs code.family {}, but that is {}", needed.name(), config.code.family().name())
            }
        }
    }
}

/// The 5G PDCCH for the configuration's RNTI.
pub(crate) fn pdcch(config: &Config, payload_bits: usize, sent_bits: usize) -> Result<Config> {
    let rnti = rnti(config).unwrap_or(0);
    let n = Code::nr_pdcch(payload_bits, sent_bits, rnti)?.length();
    with_code(
        config,
        json!({"family": "nr_pdcch", "n": n, "payload_bits": payload_bits, "sent_bits": sent_bits, "rnti": rnti}),
    )
}

/// Each segment has its CRC and an equal part of the unfrozen bits.
fn segmentation(config: &Config) -> Result<Config> {
    let (code, given) = (&config.code, &config.resolved["code"]);
    let listed =
        given["checks"].as_array().cloned().unwrap_or_else(|| vec![given["first"].clone(), given["second"].clone()]);
    let checks = listed.iter().map(|keys| {
        Value::from_iter(["crc", "rnti", "covers"].into_iter().filter_map(|key| Some((key, keys.get(key)?.clone()))))
    });
    let construction = if code.segment_length() <= NR_LENGTH { "nr_segments" } else { "alpha_beta" };
    let segmented = json!({
        "n": code.length(), "segments": code.segments(), "payload_bits": code.payload_bits(),
        "sent_bits": given["sent_bits"], "tau": 0, "construction": construction, "checks": Value::from_iter(checks),
    });
    with_code(config, segmented)
}

/// The length-N/2 polar code whose SNR the paper matches: it carries the first segment's `bits`. Where they are no
/// more than its CRC, they are the RNTI, which is then the message and has no CRC.
pub(crate) fn first_segment_alone(config: &Config, bits: usize) -> Result<Config> {
    let crc = Some(config.code.check(0).crc).filter(|crc| (crc.width as usize) < bits).unwrap_or(Crc::new(0, 0));
    let (n, payload_bits) = (config.code.segment_length(), bits - crc.width as usize);
    let sent_bits = config.code.rate_matching().map(|matching| matching.sent_bits);
    polar(config, n, payload_bits, crc, sent_bits).context("in the code of half the length")
}

fn aggregation(config: &Config) -> Result<Config> {
    let (n, copies) = (config.code.length(), config.code.segments().max(2));
    ensure!(
        n / copies >= MIN_LENGTH,
        "a code to be sent {copies} times needs code.n of {} or more",
        copies * MIN_LENGTH
    );
    // The sum of a bit's LLRs is the LLR of one copy with all the copies' energy. So on AWGN, at equal Eb/N0,
    // repeating the short code is sending it once.
    let sent_bits = rate_matched_bits(config).or((config.medium != Medium::Awgn).then_some(n));
    polar(config, n / copies, config.code.payload_bits(), joint_crc(config), sent_bits)
        .context("in the code that is repeated")
}

fn rate_matched_bits(config: &Config) -> Option<usize> {
    config.code.rate_matching().map(|_| config.code.sent_bits())
}

/// Beside a PPP code that is sent whole it is the PPP code with τ = 1, which so runs on the same RTL. But with two
/// levels a pass that would cost top levels for every path, which a code of one segment does not need.
pub(super) fn polar(
    config: &Config,
    n: usize,
    payload_bits: usize,
    crc: Crc,
    sent_bits: Option<usize>,
) -> Result<Config> {
    let Crc { width, poly, init } = crc;
    let crc = if width == 0 { json!("none") } else { json!({"width": width, "poly": poly, "init": init}) };
    let (construction, rnti) = (if n <= NR_LENGTH { "nr" } else { "alpha_beta" }, rnti(config));
    let is_beside_ppp = config.code.has_joins() && !config.walk.takes_pairs();
    let code = if is_beside_ppp && sent_bits.is_none() && n >= MIN_LENGTH {
        json!({
            "n": n, "payload_bits": payload_bits, "tau": 1, "construction": construction,
            "first": {"crc": "none"}, "second": {"crc": crc, "covers": "payload", "rnti": rnti},
        })
    } else {
        json!({
            "family": "polar", "n": n, "payload_bits": payload_bits, "sent_bits": sent_bits,
            "construction": construction, "crc": crc, "rnti": rnti,
        })
    };
    with_code(config, code)
}

/// Another code under the configuration's list decoder, which hands on its whole list. It runs on the build that
/// `hardware.supports` states if that takes it, and else on the smallest.
fn with_code(config: &Config, code: Value) -> Result<Config> {
    let mut keys = config.keys_for_another_code();
    let decoder = std::mem::replace(&mut keys["decoder"], json!({"handoff": "list"}));
    for key in ["list_size", "early_stop", "arithmetic", "tie_order", "normalise", "margin"] {
        keys["decoder"][key] = decoder[key].clone();
    }
    let (n, has_joins) = (code["n"].as_u64().unwrap_or_default() as usize, code["family"].is_null());
    let segment_length = if has_joins { n / code["segments"].as_u64().unwrap_or(2) as usize } else { n };
    keys["code"] = code;
    if let Some(scrambling) = config.code.scrambling() {
        // Only a DCI has a longer identity, and which one it is changes no error rate.
        keys["code"]["scrambling"] = json!({"id": scrambling.id % 1024, "rnti": scrambling.rnti});
    }
    let mut alone = keys.clone();
    alone["hardware"]["supports"] = Value::Null;
    alone["hardware"]["pes"] = config.pes.min(*config.walk.pes(n, segment_length).end()).into();
    let alone = Config::resolve(alone)?;
    if config.supports.is_none() || config.admit(&alone.code).is_err() {
        return Ok(alone);
    }
    if !has_joins {
        keys["decoder"]["handoff"] = decoder["handoff"].clone();
    }
    Config::resolve(keys)
}

fn rnti(config: &Config) -> Option<u16> {
    config.code.rnti().or(config.code.scrambling().map(|scrambling| scrambling.rnti))
}

/// A last CRC that is as safe as 5G's by itself stands alone: the earlier ones then only serve to stop early.
pub(super) fn joint_crc(Config { code, .. }: &Config) -> Crc {
    let last = code.segments() - 1;
    let stands_alone = code.covered(last).start == 0 && code.check(last).width() >= nr::DOWNLINK_CRC_BITS;
    let joined = code.checks().skip(if stands_alone { last } else { 0 });
    joined.map(|check| check.crc).reduce(product).expect("a code has a segment")
}

/// The named CRC of the joint width, or else the product of the two polynomials; CRC-32 where that is too wide.
fn product(first: Crc, second: Crc) -> Crc {
    let width = first.width + second.width;
    if first.width == 0 {
        return second;
    }
    if width > Crc::MAX_WIDTH {
        return Crc::CRC32;
    }
    let [a, b] = [first, second].map(|crc| 1u64 << crc.width | u64::from(crc.poly));
    let product = (0..=first.width).filter(|power| a >> power & 1 == 1).fold(0, |sum, power| sum ^ b << power);
    let named = Crc::NAMED.iter().map(|(_, crc)| *crc).find(|crc| crc.width == width);
    named.unwrap_or(Crc::new(width, product as u32 & Crc::ones(width)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Bits;
    use crate::code::{Family, Scrambling};
    use crate::decode::simd::Engine;
    use crate::sim::frames::{self, Channel};
    use crate::sim::{Estimate, Sampler, Stop};
    use crate::testing::config;

    #[test]
    fn the_default_baselines_are_the_examples() {
        let example = Config::example("conventional").unwrap().with(&["code.second.rnti=0x4601"]).unwrap();
        let derived = Scheme::Conventional.configure(&config(&[])).unwrap();
        assert_eq!((derived.code, derived.options), (example.code, example.options));
        let segmented = segmentation(&config(&[])).unwrap().code;
        assert_eq!((segmented.keeps_xors(), segmented.shares()), (false, [76, 84]));
        assert_eq!(segmented.info(0), segmented.info(1));
    }

    #[test]
    fn every_rival_has_the_payload_and_the_sent_bits_of_a_rate_matched_code() {
        for family in [Family::Ppp, Family::Polar, Family::NrPdcch] {
            let code = format!("code={{family: {}, payload_bits: 100, sent_bits: 864}}", family.name());
            let config = config(&[&code, "code.scrambling.id=9", "decoder.margin=5"]);
            let rivals = [Scheme::Segmentation, Scheme::Conventional, Scheme::Aggregation, Scheme::Pdcch];
            for scheme in Scheme::with_rivals(&config, &rivals) {
                let Config { code, options, .. } = scheme.configure(&config).unwrap();
                assert!(code.scrambling().is_some() && options.list.margin == config.options.list.margin);
                assert_eq!(
                    (code.payload_bits(), code.unfrozen().len(), code.sent_bits()),
                    (100, 124, 864),
                    "{scheme:?}"
                );
            }
            assert_eq!(Scheme::Segmentation.configure(&config).is_ok(), family == Family::Ppp);
        }
    }

    #[test]
    fn every_rival_has_the_margin_and_the_scrambling_and_no_more_crc_than_safety_takes() {
        let code = "code={payload_bits: 100, first: {crc: crc6, rnti: 9}, second: {crc: crc24c, covers: payload}}";
        let config = config(&[code, "code.scrambling={id: 7}", "decoder.margin=12"]);
        for (scheme, crc_bits) in
            [(Scheme::Segmentation, 30), (Scheme::Conventional, 24), (Scheme::Aggregation, 24), (Scheme::Pdcch, 24)]
        {
            let rival = scheme.configure(&config).unwrap();
            let Scrambling { id, rnti, .. } = rival.code.scrambling().unwrap();
            assert_eq!((id, rnti, rival.code.crc_bits()), (7, 9, crc_bits));
            assert!(rival.options.list.margin.is_some() && rival.alarm_warnings().is_empty(), "{scheme:?}");
        }
    }

    #[test]
    fn the_rivals_of_four_segments_keep_to_its_core() {
        let config = config(&["code={n: 256, segments: 4, payload_bits: 20, sent_bits: 240, first: {crc: crc4}}"]);
        let [segmented, repeated] =
            [Scheme::Segmentation, Scheme::Aggregation].map(|scheme| scheme.configure(&config).unwrap().code);
        assert_eq!((segmented.crc_widths(), segmented.keeps_xors()), (config.code.crc_widths(), false));
        assert_eq!((segmented.segment_length(), repeated.length(), repeated.sent_bits()), (64, 64, 240));
    }

    #[test]
    fn two_crcs_without_a_named_sum_are_multiplied() {
        // (x^4 + x + 1)(x^8 + x^7 + x^4 + x^3 + x + 1) = x^12 + x^11 + x^9 + x^8 + x^4 + x^3 + x^2 + 1
        assert_eq!(joint_crc(&config(&["code.first.crc=crc4"])), Crc::new(12, 0xB1D));
    }

    #[test]
    fn sending_twice_and_adding_is_the_short_code_at_the_same_ebn0() {
        let (short, count) =
            (Scheme::Aggregation.configure(&config(&["code.n=128", "code.payload_bits=16"])).unwrap(), 8192);
        let channel = Channel::new(5.0, 16.0 / 128.0);
        let payloads: Vec<Bits> = (0..count).map(|index| frames::payload(2, index, 16)).collect();
        let combine = |(index, payload): (u64, &Bits)| {
            let llrs = channel.receive(&short.code.encode(payload).unwrap().repeat(2), 2, index);
            (0..64).map(|position| llrs[position] + llrs[64 + position]).collect::<Vec<f64>>()
        };
        let decoded = Engine::new(&short.decoder()).decode(&(0..).zip(&payloads).map(combine).collect::<Vec<_>>());
        let errors = decoded.iter().zip(&payloads).filter(|(decoded, sent)| decoded.payload != **sent).count();
        let repeated = Estimate::proportion(errors as u64, count);
        let once = Sampler::on_awgn(1, 1)
            .measure(&short.decoder(), 5.0, Stop { errors: count, frames: count })
            .unwrap()
            .bler();
        assert!(errors > 200 && repeated.low < once.high && once.low < repeated.high, "{repeated:?} {once:?}");
    }
}
