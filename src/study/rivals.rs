//! What a PPP code is measured against. Each baseline has its payload, CRC bits, list size and arithmetic.

use serde_json::{Value, json};

use super::paper::Scheme;
use crate::code::{Code, Crc, MIN_LENGTH};
use crate::config::Config;
use crate::error::{Context, Result, ensure};

/// The longest code that the 5G sequence ranks.
const NR_LENGTH: usize = 1024;

/// The 5G chain for the configuration's payload and RNTI.
pub(crate) fn pdcch(config: &Config, sent_bits: usize) -> Result<Scheme> {
    let (payload_bits, rnti) = (config.code.payload_bits(), rnti(config).unwrap_or(0));
    let n = Code::nr_pdcch(payload_bits, sent_bits, rnti)?.length();
    let code =
        json!({"family": "nr_pdcch", "n": n, "payload_bits": payload_bits, "sent_bits": sent_bits, "rnti": rnti});
    with_code(config, code).map(Scheme::from)
}

impl From<Config> for Scheme {
    fn from(config: Config) -> Self {
        Self::Code(Box::new(config.decoder()))
    }
}

/// Two independent polar codes of length N/2, each with its CRC and half of the unfrozen bits.
pub(crate) fn segmentation(config: &Config) -> Result<Config> {
    let (code, given) = (&config.code, &config.resolved["code"]);
    let check = |segment: &str| json!({"crc": given[segment]["crc"], "rnti": given[segment]["rnti"]});
    let mut second = check("second");
    second["covers"] = given["second"]["covers"].clone();
    let construction = if code.half() <= NR_LENGTH { "nr_segments" } else { "alpha_beta" };
    let segmented = json!({
        "n": code.length(), "payload_bits": code.payload_bits(), "tau": 0, "construction": construction,
        "first": check("first"), "second": second,
    });
    with_code(config, segmented)
}

/// The conventional polar code of length N, with one CRC as wide as the two together.
pub(crate) fn conventional(config: &Config) -> Result<Config> {
    polar(config, config.code.length(), config.code.payload_bits(), joint_crc(config))
}

/// A conventional code of length N/2, sent twice. The receiver adds the two LLRs of a bit, which gives the LLR of one
/// copy with both copies' energy, so at equal Eb/N0 this is the short code sent once.
pub(crate) fn aggregation(config: &Config) -> Result<Config> {
    half_length(config, config.code.payload_bits(), joint_crc(config))
}

/// The length-N/2 polar code whose SNR the paper matches: it carries the first segment's `bits`. Where they are no
/// more than its CRC, they are the RNTI, which is then the message and has no CRC.
pub(crate) fn first_segment_alone(config: &Config, bits: usize) -> Result<Config> {
    let crc = Some(config.code.checks()[0].crc).filter(|crc| (crc.width as usize) < bits).unwrap_or(Crc::new(0, 0));
    half_length(config, bits - crc.width as usize, crc)
}

fn half_length(config: &Config, payload_bits: usize, crc: Crc) -> Result<Config> {
    let half = config.code.half();
    ensure!(half >= MIN_LENGTH, "a code of half the length needs code.n of {} or more", 2 * MIN_LENGTH);
    polar(config, half, payload_bits, crc).context("in the code of half the length")
}

fn polar(config: &Config, n: usize, payload_bits: usize, crc: Crc) -> Result<Config> {
    let Crc { width, poly, init } = crc;
    let crc = if width == 0 { json!("none") } else { json!({"width": width, "poly": poly, "init": init}) };
    with_code(
        config,
        json!({
            "n": n, "payload_bits": payload_bits, "tau": 1,
            "construction": if n <= NR_LENGTH { "nr" } else { "alpha_beta" },
            "first": {"crc": "none"},
            "second": {"crc": crc, "covers": "payload", "rnti": rnti(config)},
        }),
    )
}

/// Another code under the configuration's list decoder, which hands on its whole list.
fn with_code(config: &Config, code: Value) -> Result<Config> {
    let given = &config.resolved;
    let mut decoder = json!({"handoff": "list"});
    for key in ["list_size", "early_stop", "arithmetic", "tie_order", "normalise"] {
        decoder[key] = given["decoder"][key].clone();
    }
    let mut hardware = given["hardware"].clone();
    hardware["pes"] = (config.pes as u64).min(code["n"].as_u64().unwrap_or_default() / 4).into();
    Config::resolve(json!({"code": code, "decoder": decoder, "fixed": given["fixed"], "hardware": hardware}))
}

fn rnti(config: &Config) -> Option<u16> {
    config.code.checks().iter().find_map(|check| check.rnti)
}

/// The named CRC of the joint width, or else the product of the two polynomials; CRC-32 where that is too wide.
fn joint_crc(config: &Config) -> Crc {
    let [first, second] = config.code.checks().map(|check| check.crc);
    let width = first.width + second.width;
    if first.width == 0 {
        return second;
    }
    if width > Crc::MAX_WIDTH {
        return Crc::new(32, 0x04C1_1DB7);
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
    use crate::decode::simd::Engine;
    use crate::sim::frames::{self, Channel};
    use crate::sim::{Estimate, Stop};
    use crate::testing::config;

    #[test]
    fn the_default_baselines_are_the_examples() {
        let example = Config::example("conventional").unwrap().with(&["code.second.rnti=0x4601"]).unwrap();
        let derived = conventional(&config(&[])).unwrap();
        assert_eq!((derived.code, derived.options), (example.code, example.options));
        let segmented = segmentation(&config(&[])).unwrap().code;
        assert_eq!((segmented.mask().count_ones(), segmented.shares()), (0, [76, 84]));
        assert_eq!(segmented.info(0), segmented.info(1));
    }

    #[test]
    fn two_crcs_without_a_named_sum_are_multiplied() {
        // (x^4 + x + 1)(x^8 + x^7 + x^4 + x^3 + x + 1) = x^12 + x^11 + x^9 + x^8 + x^4 + x^3 + x^2 + 1
        assert_eq!(joint_crc(&config(&["code.first.crc=crc4"])), Crc::new(12, 0xB1D));
    }

    #[test]
    fn sending_twice_and_adding_is_the_short_code_at_the_same_ebn0() {
        let (short, count) = (aggregation(&config(&["code.n=128", "code.payload_bits=16"])).unwrap(), 8192);
        let channel = Channel::new(5.0, 16.0 / 128.0);
        let payloads: Vec<Bits> = (0..count).map(|index| frames::payload(2, index, 16)).collect();
        let combine = |(index, payload): (u64, &Bits)| {
            let llrs = channel.receive(&short.code.encode(payload).unwrap().repeat(2), 2, index);
            (0..64).map(|position| llrs[position] + llrs[64 + position]).collect::<Vec<f64>>()
        };
        let decoded = Engine::new(&short.decoder()).decode(&(0..).zip(&payloads).map(combine).collect::<Vec<_>>());
        let errors = decoded.iter().zip(&payloads).filter(|(decoded, sent)| decoded.payload != **sent).count();
        let repeated = Estimate::proportion(errors as u64, count);
        let once = Scheme::from(short).measure(1, 5.0, Stop { errors: count, frames: count }, 1).bler();
        assert!(errors > 200 && repeated.low < once.high && once.low < repeated.high, "{repeated:?} {once:?}");
    }
}
