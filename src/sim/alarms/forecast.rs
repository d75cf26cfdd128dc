//! False alarms that are too rare to count, from the CRCs' widths and the paths that each is tried on.

use crate::code::Code;
use crate::decode::{Decoder, FirstStage, SecondStage};

/// A wrong path also wins while the right one is still on the list, which about doubles the undetected errors.
const OVERTAKING: f64 = 2.0;
/// At a BLER of 1e-3, one path fails about this many times L as often as a list of L, and each failure may pass.
const ONE_PATH_FAILURES: f64 = 12.0;

/// What a decoder of any number of segments lets through. Detection has no forecast, since it tries no CRC.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Forecast {
    /// The share of noise that is accepted.
    pub noise: Option<f64>,
    /// The share of our block errors that are accepted, if all arise under the weakest of the [`last_guards`]. Down to
    /// a BLER of 1e-3 the true share is at most 3 times this, and is far less where another CRC catches most errors.
    pub undetected: Option<f64>,
    /// The bits of the RNTI that do not change the scrambling.
    pub open_bits: u16,
}

impl Forecast {
    pub fn of(decoder: &Decoder) -> Self {
        Self::up_to(decoder, decoder.code.segments())
    }

    /// For a receiver that judges by its first `segments` alone.
    pub fn up_to(decoder: &Decoder, segments: usize) -> Self {
        let code = &decoder.code;
        let chances = (0..segments).map(|segment| wrong_pass(decoder, segment));
        let guards = last_guards(code, segments).map(|segment| wrong_pass(decoder, segment));
        let c_init = |change: u16| code.for_other_user(change).scrambling().map(|scrambling| scrambling.c_init());
        let mut forecast = Self {
            noise: chances.product(),
            undetected: guards
                .collect::<Option<Vec<f64>>>()
                .map(|chances| (OVERTAKING * chances.into_iter().fold(0.0, f64::max)).min(1.0)),
            open_bits: (0..16).map(|bit| 1 << bit).filter(|&bit| c_init(bit) == c_init(0)).sum(),
        };
        if decoder.options.one_path().is_some() {
            let bits = (0..segments).map(|segment| code.check(segment).width()).sum();
            forecast.noise = forecast.noise.map(|noise| (noise + chance(1.0, bits)).min(1.0));
            forecast.undetected =
                forecast.undetected.map(|share| (share * (1.0 + ONE_PATH_FAILURES / OVERTAKING)).min(1.0));
        }
        forecast
    }

    /// For one CRC after a list decoder, and a scrambling of each user's own: what 5G is held to.
    pub fn of_one_crc(width: usize, list_size: usize) -> Self {
        let noise = chance(list_size as f64, width);
        Self { noise: Some(noise), undetected: Some((OVERTAKING * noise).min(1.0)), open_bits: 0 }
    }

    /// For a message to our RNTI XOR `change`. Under another scrambling it is noise. Under ours it is close to a
    /// message of ours, and anything from none to all may pass.
    pub fn other_user(self, change: u16) -> Option<f64> {
        self.noise.filter(|_| change & !self.open_bits != 0)
    }
}

/// The segments whose CRC is the last to see some payload bit.
pub(crate) fn last_guards(code: &Code, segments: usize) -> impl Iterator<Item = usize> {
    let is_seen_again =
        move |segment| segment + 1 < segments && code.covered(segments - 1).start <= code.share(segment).start;
    (0..segments).filter(move |&segment| !code.covered(segment).is_empty() && !is_seen_again(segment))
}

/// The chance that a stage passes though none of its paths is right.
fn wrong_pass(Decoder { code, options, .. }: &Decoder, segment: usize) -> Option<f64> {
    let tries = match (segment, options.first, options.second) {
        (0, FirstStage::Detect { .. }, _) => return None,
        (0, FirstStage::Ml, _) => 1,
        (1.., _, SecondStage::Flip(flip)) if segment + 1 == code.segments() => flip.max_attempts,
        _ => options.list.size,
    };
    Some(chance(tries as f64, code.check(segment).width()))
}

fn chance(tries: f64, width: usize) -> f64 {
    libm::scalbn(tries, -(width as i32)).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Bits;
    use crate::code::{Check, Covers, Crc};
    use crate::decode::simd::Engine;
    use crate::sim::frames::Channel;
    use crate::sim::{Sampler, Stop};
    use crate::testing::config;

    /// A polar code of length 128, in as many segments as there are CRCs.
    fn decoder(widths: &[u32], covers: Covers, list_size: usize) -> Decoder {
        let polar = config(&["code={family: polar, n: 128, payload_bits: 64, crc: none}"]).decoder();
        let crc = |&width| Crc::NAMED.iter().find(|(_, crc)| crc.width == width).unwrap().1;
        let checks = Vec::from_iter(widths.iter().map(crc).map(|crc| Check { crc, rnti: None }));
        let (mut info, length) = (polar.code.whole_info(), 128 / widths.len());
        for (segment, &width) in info.chunks_mut(length).zip(widths) {
            segment[length - width as usize..].fill(true);
        }
        let joins = (1..widths.len()).map(|number| Bits::repeat(true, 64 >> number.ilog2())).collect();
        let mut decoder = Decoder { code: Code::new(joins, &info, &checks, covers).unwrap(), ..polar };
        decoder.options.list.size = list_size;
        decoder.code = decoder.code.scrambled(1, 0x4601);
        decoder
    }

    #[test]
    fn the_forecasts_agree_with_counts_over_one_to_eight_segments() {
        let (sampler, frames) = (Sampler::on_awgn(1, 2), 16_000);
        for (widths, covers, list_size) in [
            (&[8][..], Covers::Segment, 4),
            (&[6, 4], Covers::Segment, 2),
            (&[4, 6], Covers::Payload, 4),
            (&[0, 4, 0, 6], Covers::Payload, 4),
            (&[0, 0, 0, 4, 0, 0, 0, 4], Covers::Payload, 2),
        ] {
            let decoder = decoder(widths, covers, list_size);
            let forecast = Forecast::of(&decoder);
            let assert_near = |kind: &str, count: u64, expected: f64| {
                let ratio = count as f64 / expected;
                assert!(ratio < 1.5 && 1.0 / ratio < 1.5, "{widths:?} {kind}: {count} against {expected}");
            };
            let noise = Vec::from_iter((0..frames).map(|index| Channel::new(3.0, 0.5).noise_alone(128, 1, index)));
            let accepted = Engine::new(&decoder).decode(&noise).iter().filter(|frame| frame.crc == [true; 2]).count();
            assert_near("noise", accepted as u64, frames as f64 * forecast.noise.unwrap());
            let others = sampler.neighbours(&decoder, 3.0, frames / 16).unwrap().mean;
            assert_near("other users", others.count, frames as f64 * others.forecast.unwrap());
            let tally = sampler.measure(&decoder, 1.0, Stop { errors: 1000, frames }).unwrap();
            let [all, not_stopped] =
                [0, tally.early_stops].map(|less| (tally.errors - less) as f64 * forecast.undetected.unwrap());
            assert!((not_stopped / 3.0..3.0 * all).contains(&(tally.undetected as f64)), "{widths:?}: {tally:?}");
        }
    }

    #[test]
    fn one_path_first_lets_more_through_than_the_list_alone_and_no_more_than_its_forecast() {
        let (list, sampler) = (decoder(&[8], Covers::Segment, 4), Sampler::on_awgn(1, 2));
        let mut adaptive = list.clone();
        adaptive.options.adaptive = true;
        let [(of_list, _), (counted, forecast)] = [list, adaptive].map(|decoder| {
            let tally = sampler.measure(&decoder, 3.0, Stop { errors: u64::MAX, frames: 60_000 }).unwrap();
            (tally.undetected, tally.errors as f64 * Forecast::of(&decoder).undetected.unwrap())
        });
        assert!(of_list < counted && (counted as f64) < forecast, "{of_list} {counted} {forecast}");
    }

    #[test]
    fn only_a_scrambling_by_the_users_rnti_parts_the_users() {
        for (code, open_bits) in [
            ("", 0xFFFF),
            ("scrambling: {id: 1}", 0),
            ("scrambling: {id: 1, rnti: 0}", 0xFFFF),
            ("family: nr_pdcch, scrambling: {id: 1}", 0x8000),
        ] {
            assert_eq!(Forecast::of(&config(&[&format!("code={{{code}}}")]).decoder()).open_bits, open_bits, "{code}");
        }
    }
}
