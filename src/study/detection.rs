//! Misses against false alarms: what the first stage makes of our frames, of noise and of other users' frames.

use std::ops::Range;

use rand_pcg::rand_core::Rng;

use crate::arith::Arithmetic;
use crate::bits::Bits;
use crate::code::Code;
use crate::decode::simd::Engine;
use crate::decode::stages::next_llrs;
use crate::decode::{
    Decoder, FirstStage, ListOptions, MAX_SEARCH_BITS, Options, SecondStage, detect, in_its_arithmetic, recover,
};
use crate::error::Result;
use crate::plot::{Axis, Plot, Point, Series, Style};
use crate::sim::alarms::{Alarm, Alarms, Forecast, LOUDER_DB};
use crate::sim::frames::{self, Stream};
use crate::sim::parallel::in_order_watched;
use crate::sim::{Estimate, Sampler};

const CHUNK: u64 = 64;

/// The frames to try, of each kind.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub sampler: Sampler<'a>,
    pub ebn0: f64,
    pub frames: u64,
}

/// A first stage, and how often it was wrong.
#[derive(Clone, Copy)]
pub(crate) struct OperatingPoint {
    pub stage: FirstStage,
    /// Our frames that it turned away, or passed with a wrong share of the payload.
    pub misses: u64,
    wrong_shares: u64,
    pub noise: u64,
    pub others: u64,
    /// At each of [`LOUDER_DB`], by the bit that differs.
    neighbours: [[u64; 16]; 2],
}

/// Our frame, noise, another RNTI's frame, and a neighbour's at each of [`LOUDER_DB`].
struct Candidates {
    llrs: [Vec<f64>; 5],
    /// The first share of our payload.
    share: Bits,
}

/// Whether each of the [`Candidates`] passed, and whether ours has the right share.
type Verdicts = ([bool; 5], bool);

impl Trial<'_> {
    /// A point for each threshold, then one for each other first stage that can decode the code, all on the same frames.
    pub fn run(self, decoder: &Decoder, thresholds: &[f64]) -> Result<Vec<OperatingPoint>> {
        let code = &decoder.code;
        let list = code.generator().is_none().then_some(FirstStage::List);
        let ml = (code.info(0).count_ones() <= MAX_SEARCH_BITS).then_some(FirstStage::Ml);
        let references: Vec<FirstStage> = list.into_iter().chain(ml).collect();

        let stages = thresholds.iter().map(|&threshold| FirstStage::Detect { threshold }).chain(references.clone());
        let mut points = Vec::from_iter(stages.map(|stage| OperatingPoint {
            stage,
            misses: 0,
            wrong_shares: 0,
            noise: 0,
            others: 0,
            neighbours: [[0; 16]; 2],
        }));
        let new_worker = || {
            let mut engines: Vec<Engine> = references.iter().map(|&stage| engine(decoder, stage)).collect();
            move |indices: Range<u64>| -> Vec<Vec<Verdicts>> {
                let frames: Vec<Candidates> = indices.map(|index| self.candidates(code, index)).collect();
                let scores: Vec<([f64; 5], bool)> =
                    frames.iter().map(|candidates| candidates.scores(decoder)).collect();
                let detected = |&threshold: &f64| {
                    scores
                        .iter()
                        .map(|&(scores, is_right)| (scores.map(|score| score <= threshold), is_right))
                        .collect()
                };
                thresholds
                    .iter()
                    .map(detected)
                    .chain(engines.iter_mut().map(|engine| passes(engine, &frames)))
                    .collect()
            }
        };
        let Sampler { threads, monitor, .. } = self.sampler;
        let mut first = 0;
        in_order_watched(threads, 0..self.frames, CHUNK, new_worker, monitor, "frames", |verdicts| {
            for (point, verdicts) in points.iter_mut().zip(verdicts) {
                for (index, ([ours, noise, other, neighbours @ ..], is_right)) in (first..).zip(verdicts) {
                    point.misses += u64::from(!(ours && is_right));
                    point.wrong_shares += u64::from(ours && !is_right);
                    point.noise += u64::from(noise);
                    point.others += u64::from(other);
                    for (counts, passed) in point.neighbours.iter_mut().zip(neighbours) {
                        counts[index as usize % 16] += u64::from(passed && index / 16 < self.frames / 16);
                    }
                }
            }
            first += CHUNK;
        })?;
        Ok(points)
    }

    /// What a point lets on to the second stage.
    pub fn alarms(self, decoder: &Decoder, point: &OperatingPoint) -> Alarms {
        let options = Options { first: point.stage, ..decoder.options.clone() };
        let forecast = Forecast::up_to(&Decoder { options, ..decoder.clone() }, 1);
        let neighbours = LOUDER_DB.into_iter().zip(point.neighbours);
        let tried = |(louder, accepted)| forecast.neighbours(self.ebn0 + louder, accepted, self.frames / 16);
        Alarms {
            noise: Alarm::new(point.noise, self.frames, forecast.noise),
            other_user: Alarm::new(point.others, self.frames, forecast.other_user(1)),
            neighbours: neighbours.map(tried).collect(),
            wrong_payload: forecast.wrong_payloads(point.wrong_shares, point.misses, self.frames),
        }
    }

    /// Our frame is that of `simulate`. The other user's RNTI is any that gives the first CRC another mask.
    fn candidates(self, code: &Code, index: u64) -> Candidates {
        let (seed, channel) = (self.sampler.seed, self.sampler.medium.channel(self.ebn0, code));
        let others = (1 << code.check(0).width().min(16)) - 1;
        let change = 1 + frames::generator(seed, index, Stream::Choices).next_u64() % others;
        let other = channel.frame(&code.for_other_user(change as u16), seed, index);
        let noise = channel.noise_alone(code.sent_bits(), seed, index);
        let ours = channel.frame(code, seed, index);
        let neighbour = code.for_other_user(1 << (index % 16));
        let [quiet, loud] = LOUDER_DB
            .map(|louder| self.sampler.medium.channel(self.ebn0 + louder, code).frame(&neighbour, seed, index).llrs);
        Candidates { llrs: [ours.llrs, noise, other.llrs, quiet, loud], share: ours.payload[code.share(0)].to_bitvec() }
    }

    pub fn plot(self, points: &[OperatingPoint], subtitle: String) -> Plot {
        let axes = (Axis::log("false alarms").including(1.0), Axis::log("misses"));
        let mut plot = Plot { subtitle, ..Plot::new("First stage: misses against false alarms", axes.0, axes.1) };
        for (group, points) in points.chunk_by(|a, b| a.stage.name() == b.stage.name()).enumerate() {
            let noise = points.iter().map(|point| self.marker(point.noise, point.misses, point.stage.threshold()));
            let others = points.iter().map(|point| self.marker(point.others, point.misses, None));
            for (kind, style, markers) in
                [("noise", Style::Line, noise.collect()), ("other RNTIs", Style::Dashed, others.collect())]
            {
                let series = Series::new(format!("{}, {kind}", points[0].stage.name()), style, markers);
                plot.series.push(Series { group: Some(group), ..series });
            }
        }
        plot
    }

    /// A logarithmic axis has no 0, so a count of none is drawn as half a frame, and marked with an arrow.
    fn marker(self, alarms: u64, misses: u64, threshold: Option<f64>) -> Point {
        let [x, y] = [alarms, misses].map(|count| Estimate::proportion(count, self.frames));
        let shown = |rate: Estimate| rate.value.max(0.5 / self.frames as f64);
        let bar = |rate: Estimate| (rate.value > 0.0).then_some((rate.low, rate.high));
        let threshold = threshold.map(|threshold| format!("{threshold:.1}")).unwrap_or_default();
        let label = format!("{threshold}{}{}", if alarms == 0 { "←" } else { "" }, if misses == 0 { "↓" } else { "" });
        Point { x: shown(x), y: shown(y), x_bar: bar(x), y_bar: bar(y), label }
    }
}

impl Candidates {
    /// The least threshold that lets each through, and whether ours has the right share.
    fn scores(&self, decoder: &Decoder) -> ([f64; 5], bool) {
        in_its_arithmetic!(decoder, |arithmetic| self.scores_in(arithmetic, &decoder.code))
    }

    fn scores_in<A: Arithmetic>(&self, arithmetic: &A, code: &Code) -> ([f64; 5], bool) {
        let found = self.llrs.each_ref().map(|llrs| {
            let frame = recover(arithmetic, code, llrs);
            detect::decode(arithmetic, code, &next_llrs(arithmetic, code, &frame, &[]), 0.0)
        });
        (found.each_ref().map(|found| found.score), found[0].path.decided.payload == self.share)
    }
}

/// Decodes with `first` as the first stage, and with the least work after it.
fn engine(decoder: &Decoder, first: FirstStage) -> Engine {
    let list = decoder.options.list;
    let list = if first == FirstStage::List { list } else { ListOptions { size: 1, ..list } };
    Engine::new(&Decoder {
        options: Options { list, early_stop: true, first, second: SecondStage::List, ..decoder.options },
        ..decoder.clone()
    })
}

fn passes(engine: &mut Engine, frames: &[Candidates]) -> Vec<Verdicts> {
    let decoded =
        [0, 1, 2, 3, 4].map(|kind| engine.decode(&Vec::from_iter(frames.iter().map(|frame| &frame.llrs[kind]))));
    let verdicts = |(index, frame): (usize, &Candidates)| {
        (decoded.each_ref().map(|all| all[index].crc[0]), decoded[0][index].payload[..frame.share.len()] == frame.share)
    };
    frames.iter().enumerate().map(verdicts).collect()
}
