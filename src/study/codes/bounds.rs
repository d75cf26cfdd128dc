//! What a code may let through, and how soon it must give up on noise.

use serde::{Deserialize, Serialize};

use crate::bits::Bits;
use crate::code::{Check, Code, Covers, Crc, nr};
use crate::decode::Decoder;
use crate::error::{Result, ensure};
use crate::monitor::Warning;
use crate::sim::alarms::Forecast;

/// Which of 5G's control channels sets the bounds, and is a rival.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Link {
    /// A DCI, with 24 CRC bits
    Downlink,
    /// Uplink control, with 11
    Uplink,
}

impl Link {
    /// Only a code that shows no sign of the downlink gets the looser bounds.
    pub(crate) fn of(code: &Code) -> Self {
        let has_short_crcs = code.checks().all(|check| check.width() <= nr::UPLINK_CRC_BITS);
        if code.rnti().is_none() && has_short_crcs { Self::Uplink } else { Self::Downlink }
    }

    pub(crate) fn crc_bits(self) -> usize {
        match self {
            Self::Downlink => nr::DOWNLINK_CRC_BITS,
            Self::Uplink => nr::UPLINK_CRC_BITS,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub most: f64,
    /// 5G's own code is then within it by definition.
    pub is_5gs: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub link: Link,
    pub noise: Bound,
    pub other_user: Bound,
    /// A share of the block errors.
    pub wrong_payload: Bound,
    /// See [`noise_decoded`].
    pub stop_within: f64,
}

impl Bounds {
    /// Those not `given` are what the link's CRC lets through after this decoder.
    pub fn new(link: Link, decoder: &Decoder, given: [Option<f64>; 3], stop_within: f64) -> Self {
        let of_5g = chances(&checked_by(decoder, &[link.crc_bits()]));
        let bound = |kind: usize| Bound { most: given[kind].unwrap_or(of_5g[kind]), is_5gs: given[kind].is_none() };
        Self { link, noise: bound(0), other_user: bound(1), wrong_payload: bound(2), stop_within }
    }

    /// Refuses a code by the first bound that it breaks.
    pub fn admit(&self, decoder: &Decoder) -> Result<()> {
        let kinds = [
            (self.noise, "the noise"),
            (self.other_user, "another user's messages"),
            (self.wrong_payload, "its block errors"),
        ];
        for ((Bound { most, is_5gs }, kind), chance) in kinds.into_iter().zip(chances(decoder)) {
            let is_the_measure = is_5gs && decoder.code.standard().is_some();
            ensure!(
                chance <= most || is_the_measure,
                "it may accept {chance:.1e} of {kind}, and the bound is {most:.1e}"
            );
        }
        let (share, most) = (noise_decoded(decoder), self.stop_within);
        ensure!(share <= most, "it decodes {share:.2} of a candidate that holds noise, and the bound is {most}");
        Ok(())
    }

    /// 5G's own code may have a shorter CRC than the one that its rivals are held to.
    pub fn exemption(&self, decoder: &Decoder) -> Option<Warning> {
        let ([noise, ..], most) = (chances(decoder), self.noise.most);
        let message =
            format!("it accepts {noise:.1e} of the noise, and its rivals at most {most:.1e}, so they are safer");
        (noise > most).then(|| Warning::new("weaker_than_the_bounds", message))
    }
}

/// The CRCs that the search tries, from the narrowest.
pub(super) fn crcs() -> impl Iterator<Item = (Option<&'static str>, Crc)> {
    Crc::NAMED.into_iter().map(|(name, crc)| (Some(name), crc)).chain([(None, Crc::CRC32)])
}

pub(super) fn crc_of(width: usize) -> (Option<&'static str>, Crc) {
    crcs().find(|(_, crc)| crc.width as usize == width).expect("the search takes its widths from these")
}

/// The decoder on a stand-in for every scrambled code with CRCs of these widths. The bounds see no more of a code.
pub(super) fn checked_by(decoder: &Decoder, widths: &[usize]) -> Decoder {
    let length = 2 * Crc::MAX_WIDTH as usize * widths.len();
    let joins = (1..widths.len()).map(|join| Bits::repeat(false, length >> (1 + join.ilog2()))).collect();
    let checks = Vec::from_iter(widths.iter().map(|&width| Check { crc: crc_of(width).1, rnti: None }));
    let code = Code::new(joins, &Bits::repeat(true, length), &checks, Covers::Payload).expect("any CRC fits");
    Decoder { code: code.scrambled(0, 0), ..decoder.clone() }
}

/// The forecasts for noise, for other users and for wrong payloads. Where there is none, all may pass.
fn chances(decoder: &Decoder) -> [f64; 3] {
    let Forecast { noise, undetected, open_bits } = Forecast::of(decoder);
    [noise, noise.filter(|_| open_bits == 0), undetected].map(|chance| chance.unwrap_or(1.0))
}

/// A forecast of the mean share of a code's positions that are decoded before a candidate of noise is given up.
pub(super) fn noise_decoded(decoder: &Decoder) -> f64 {
    let Decoder { code, options, .. } = decoder;
    // Each place where a frame can stop, with the chance that noise gets past it.
    let stops: Vec<(usize, Option<f64>)> = match code.distributed_crc() {
        _ if !options.early_stop => Vec::new(),
        Some(carried) => {
            let crc_bits = code.unfrozen().into_iter().zip(carried).filter(|(_, bit)| **bit >= code.payload_bits());
            let stop = |((position, _), met)| (position + 1, Forecast::of_one_crc(met, options.list.size).noise);
            crc_bits.zip(1..).map(stop).collect()
        }
        None => (1..code.segments())
            .filter(|&done| code.stops_at(done - 1))
            .map(|done| (done * code.segment_length(), Forecast::up_to(decoder, done).noise))
            .collect(),
    };
    let (mut going, mut saved) = (1.0, 0.0);
    for (decoded, passing) in stops {
        let passing = passing.unwrap_or(1.0);
        saved += (going - passing) * (code.length() - decoded) as f64;
        going = passing;
    }
    1.0 - saved / code.length() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    #[test]
    fn each_bound_refuses_its_own_kind() {
        let decoder = config(&[]).decoder();
        let refusal = |link, given, widths: &[usize]| {
            let refused = Bounds::new(link, &decoder, given, 1.0).admit(&checked_by(&decoder, widths));
            refused.err().map_or(String::new(), |error| error.to_string())
        };
        assert_eq!(refusal(Link::Downlink, [None; 3], &[6, 0, 4, 24]), "");
        assert_eq!(refusal(Link::Uplink, [None; 3], &[0, 11]), "");
        // Each stage picks among 8 paths, so 8 and 16 bits are not 24.
        assert!(refusal(Link::Downlink, [None; 3], &[8, 16]).contains("3.8e-6 of the noise"));
        assert!(refusal(Link::Downlink, [Some(1.0), None, None], &[8, 16]).contains("another user's"));
        assert!(refusal(Link::Downlink, [None; 3], &[16, 16]).contains("block errors"));
        assert!(refusal(Link::Uplink, [None; 3], &[11, 8]).contains("block errors"));

        let admits = |given, keys| Bounds::new(Link::Downlink, &decoder, given, 1.0).admit(&config(&[keys]).decoder());
        assert!(admits([None; 3], "code={family: polar, rnti: 1}").is_err(), "it is not scrambled");
        let dci = "code={family: nr_pdcch, scrambling: {id: 1}}";
        assert!(admits([None; 3], dci).is_ok() && admits([None, Some(0.5), None], dci).is_err());
    }

    #[test]
    fn only_5gs_short_crc_is_named_as_weaker() {
        for (payload_bits, is_weaker) in [(19, true), (20, false)] {
            let decoder = config(&[&format!("code={{family: nr_uci, payload_bits: {payload_bits}}}")]).decoder();
            assert_eq!(Bounds::new(Link::Uplink, &decoder, [None; 3], 1.0).exemption(&decoder).is_some(), is_weaker);
        }
    }

    #[test]
    fn noise_is_decoded_as_far_as_its_crcs_let_it() {
        let share = |keys: &[&str], widths: &[usize]| noise_decoded(&checked_by(&config(keys).decoder(), widths));
        assert_eq!(share(&[], &[6, 24]), 0.5 + 0.5 / 8.0);
        assert_eq!(share(&[], &[0, 4, 6, 24]), 0.5 + 0.25 / 2.0 + 0.25 / 16.0);
        assert_eq!([share(&[], &[0, 24]), share(&["decoder.early_stop=false"], &[6, 24])], [1.0; 2]);
        assert!((0.8..1.0).contains(&noise_decoded(&config(&["code.family=nr_pdcch"]).decoder())));
    }
}
