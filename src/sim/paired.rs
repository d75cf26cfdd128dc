//! Fixed point and floating point on the same frames.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};

use super::estimate::Z_95;
use super::parallel::{in_order, pieces};
use super::tally::FAILURES_KEPT;
use super::transmitter::{GROUP, Transmitter};
use super::{Estimate, Outcome, Runner, Sampler, Stop, Tally, show_progress};
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Isa};
use crate::error::Result;

/// Two decoders' counts over the same frames.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Paired {
    pub fixed: Tally,
    pub float: Tally,
    /// Block errors of one decoder alone.
    pub only_fixed: u64,
    pub only_float: u64,
    /// Frames whose payloads or CRC flags differ, right or wrong.
    pub disagreements: u64,
    /// The indices of the first few frames that only fixed point gets wrong.
    pub lost_frames: Vec<u64>,
}

/// A frame's outcome, with its payload and CRC flags.
type Verdict = (Outcome, (Vec<u64>, [bool; 2]));

impl Sampler<'_> {
    /// Measures a point in fixed and in floating point, until the latter reaches `stop`.
    pub fn paired(self, decoders: &[Decoder; 2], ebn0_db: f64, stop: Stop) -> Result<Paired> {
        let (code, channel) = (&decoders[0].code, self.medium.channel(ebn0_db, &decoders[0].code));
        let new_worker = || {
            let transmitter = RefCell::new(Transmitter::new(code, self.seed, Isa::best()));
            let mut engines = decoders.each_ref().map(Engine::new);
            move |frames: Range<u64>| {
                let mut verdicts: [Vec<Verdict>; 2] = Default::default();
                let source = &mut |frame, llrs: &mut [f64]| transmitter.borrow_mut().receive(frame, channel, llrs);
                for group in pieces(frames, GROUP) {
                    transmitter.borrow_mut().prepare(group.clone());
                    for (engine, verdicts) in engines.iter_mut().zip(&mut verdicts) {
                        engine.run((group.end - group.start) as usize, source, &mut |frame, result| {
                            verdicts
                                .push((transmitter.borrow().judge(frame, result), (result.payload.into(), result.crc)));
                        });
                    }
                }
                verdicts
            }
        };
        let (mut paired, chunk) = (Paired::default(), Runner::new(&decoders[1], self.threads).chunk);
        let label = format!("both at {ebn0_db} dB");
        in_order(self.threads, pieces(0..stop.frames, chunk), new_worker, |[fixed, float]| {
            for ((fixed, one), (float, other)) in fixed.into_iter().zip(float) {
                paired.record(fixed, float, one != other);
                if stop.is_reached(&paired.float) {
                    return Ok(ControlFlow::Break(()));
                }
            }
            show_progress(self.monitor, &label, &paired.float, stop).map(ControlFlow::Continue)
        })?;
        // Most errors are shared, so the limit ends both counts.
        paired.float.ended_on_errors = paired.float.errors >= stop.errors;
        paired.fixed.ended_on_errors = paired.float.ended_on_errors;
        Ok(paired)
    }
}

impl Paired {
    fn record(&mut self, fixed: Outcome, float: Outcome, disagree: bool) {
        let (index, is_lost) = (self.fixed.frames, fixed.is_error() && !float.is_error());
        self.fixed.record(index, fixed);
        self.float.record(index, float);
        self.only_fixed += u64::from(is_lost);
        self.only_float += u64::from(float.is_error() && !fixed.is_error());
        self.disagreements += u64::from(disagree);
        if is_lost && self.lost_frames.len() < FAILURES_KEPT {
            self.lost_frames.push(index);
        }
    }

    /// The logarithm of the ratio of the BLERs, and its standard deviation. Frames that both get wrong add nothing to
    /// the deviation, which is why shared noise resolves small losses.
    fn log_ratio(&self) -> (f64, f64) {
        let (fixed, float) = (self.fixed.errors as f64, self.float.errors as f64);
        (libm::log(fixed / float), ((self.only_fixed + self.only_float + 1) as f64 / (fixed * float)).sqrt())
    }
}

/// How many dB more fixed point needs for the target, from two points that lie either side of it in floating point.
/// There is no result if that would mean following the fixed-point curve far beyond the points.
pub(crate) fn paired_loss(
    [(low_db, worse), (high_db, better)]: [&(f64, Paired); 2],
    target_bler: f64,
) -> Option<Estimate> {
    let log_bler = |tally: &Tally| libm::log(tally.bler().value);
    let share = (log_bler(&worse.float) - libm::log(target_bler)) / (log_bler(&worse.float) - log_bler(&better.float));
    let slope = (log_bler(&worse.fixed) - log_bler(&better.fixed)) / (high_db - low_db);
    let between = |worse: f64, better: f64| ((1.0 - share) * worse + share * better) / slope;
    let (worse, better) = (worse.log_ratio(), better.log_ratio());
    let (value, margin) = (between(worse.0, better.0), Z_95 * between(worse.1, better.1));
    let is_sound = (0.0..=1.0).contains(&share) && slope > 0.0 && margin.is_finite();
    (is_sound && value.abs() <= (high_db - low_db) / 2.0).then_some(Estimate::around(value, margin))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    #[test]
    fn each_side_is_what_simulate_counts() {
        let small = config(&["code.n=128", "code.payload_bits=32", "fixed={channel_bits: 3, frac_bits: 0}"]);
        let float = small.with(&["decoder.arithmetic=min_sum"]).unwrap().decoder();
        let (pair, stop) = ([small.decoder(), float], Stop { errors: 60, frames: 9999 });
        let sampler = Sampler::on_awgn(3, 2);
        let paired = sampler.paired(&pair, 3.0, stop).unwrap();
        assert_eq!(paired.float, Sampler::on_awgn(3, 1).measure(&pair[1], 3.0, stop).unwrap());
        let same_frames = Stop { errors: u64::MAX, frames: paired.float.frames };
        let alone = Sampler::on_awgn(3, 1).measure(&pair[0], 3.0, same_frames).unwrap();
        assert_eq!(paired.fixed, Tally { ended_on_errors: true, ..alone });
        assert_eq!(paired.fixed.errors + paired.only_float, paired.float.errors + paired.only_fixed);
        assert!(paired.only_fixed > 0 && paired.disagreements > paired.only_fixed + paired.only_float);
    }

    #[test]
    fn a_shifted_curve_gives_its_shift() {
        let loss = |shift_db: f64| {
            let point = |ebn0_db: f64| {
                let errors = |ebn0_db: f64| (1e6 * libm::exp10(-2.0 * ebn0_db)) as u64;
                let [fixed, float] = [ebn0_db - shift_db, ebn0_db].map(|at| Tally {
                    frames: 1_000_000,
                    errors: errors(at),
                    ..Tally::default()
                });
                (ebn0_db, Paired { only_fixed: fixed.errors - float.errors, fixed, float, ..Paired::default() })
            };
            paired_loss([&point(1.4), &point(1.65)], 1e-3)
        };
        let small = loss(0.03).unwrap();
        assert!((small.value - 0.03).abs() < 1e-3 && small.low > 0.02 && small.high < 0.04, "{small:?}");
        assert_eq!(loss(0.5), None);
    }
}
