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

/// A first stage, and how often it was wrong: on our frames, which it turned away or passed with a wrong share of the
/// payload; and on noise alone and other RNTIs' frames, which it passed.
pub(crate) type OperatingPoint = (FirstStage, [u64; 3]);

/// A frame of each kind, in the order of [`OperatingPoint`]'s counts, and the first share of our payload.
struct Candidates {
    llrs: [Vec<f64>; 3],
    share: Bits,
}

impl Trial<'_> {
    /// A point for each threshold, then one for each other first stage that can decode the code, all on the same frames.
    pub fn run(self, decoder: &Decoder, thresholds: &[f64]) -> Result<Vec<OperatingPoint>> {
        let code = &decoder.code;
        let list = code.generator().is_none().then_some(FirstStage::List);
        let ml = (code.info(0).count_ones() <= MAX_SEARCH_BITS).then_some(FirstStage::Ml);
        let references: Vec<FirstStage> = list.into_iter().chain(ml).collect();

        let stages = thresholds.iter().map(|&threshold| FirstStage::Detect { threshold }).chain(references.clone());
        let mut points = Vec::from_iter(stages.map(|stage| (stage, [0; 3])));
        let new_worker = || {
            let mut engines: Vec<Engine> = references.iter().map(|&stage| engine(decoder, stage)).collect();
            move |indices: Range<u64>| -> Vec<Vec<[bool; 3]>> {
                let frames: Vec<Candidates> = indices.map(|index| self.candidates(code, index)).collect();
                let scores: Vec<[f64; 3]> = frames.iter().map(|candidates| candidates.scores(decoder)).collect();
                let detected =
                    |&threshold: &f64| scores.iter().map(|scores| scores.map(|score| score <= threshold)).collect();
                thresholds
                    .iter()
                    .map(detected)
                    .chain(engines.iter_mut().map(|engine| passes(engine, &frames)))
                    .collect()
            }
        };
        let Sampler { threads, monitor, .. } = self.sampler;
        in_order_watched(threads, 0..self.frames, CHUNK, new_worker, monitor, "frames", |verdicts| {
            for ((_, counts), verdicts) in points.iter_mut().zip(verdicts) {
                for [ours, noise, other] in verdicts {
                    *counts =
                        [counts[0] + u64::from(!ours), counts[1] + u64::from(noise), counts[2] + u64::from(other)];
                }
            }
        })?;
        Ok(points)
    }

    /// Our frame is that of `simulate`. The other user's RNTI is any that gives the first CRC another mask.
    fn candidates(self, code: &Code, index: u64) -> Candidates {
        let (seed, channel) = (self.sampler.seed, self.sampler.medium.channel(self.ebn0, code));
        let others = (1 << code.check(0).width().min(16)) - 1;
        let change = 1 + frames::generator(seed, index, Stream::Choices).next_u64() % others;
        let other = channel.frame(&code.for_other_user(change as u16), seed, index);
        let noise = channel.noise_alone(code.sent_bits(), seed, index);
        let ours = channel.frame(code, seed, index);
        Candidates { llrs: [ours.llrs, noise, other.llrs], share: ours.payload[code.share(0)].to_bitvec() }
    }

    pub fn plot(self, points: &[OperatingPoint], subtitle: String) -> Plot {
        let axes = (Axis::log("false alarms").including(1.0), Axis::log("misses"));
        let mut plot = Plot { subtitle, ..Plot::new("First stage: misses against false alarms", axes.0, axes.1) };
        for (group, points) in points.chunk_by(|a, b| a.0.name() == b.0.name()).enumerate() {
            let noise = points.iter().map(|&(stage, [misses, noise, _])| self.marker(noise, misses, stage.threshold()));
            let others = points.iter().map(|&(_, [misses, _, others])| self.marker(others, misses, None));
            for (kind, style, markers) in
                [("noise", Style::Line, noise.collect()), ("other RNTIs", Style::Dashed, others.collect())]
            {
                let series = Series::new(format!("{}, {kind}", points[0].0.name()), style, markers);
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
    /// The least threshold that lets each through. None does for our frame with a wrong share.
    fn scores(&self, decoder: &Decoder) -> [f64; 3] {
        in_its_arithmetic!(decoder, |arithmetic| self.scores_in(arithmetic, &decoder.code))
    }

    fn scores_in<A: Arithmetic>(&self, arithmetic: &A, code: &Code) -> [f64; 3] {
        let [ours, noise, other] = self.llrs.each_ref().map(|llrs| {
            let frame = recover(arithmetic, code, llrs);
            detect::decode(arithmetic, code, &next_llrs(arithmetic, code, &frame, &[]), 0.0)
        });
        [if ours.path.decided.payload == self.share { ours.score } else { f64::INFINITY }, noise.score, other.score]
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

fn passes(engine: &mut Engine, frames: &[Candidates]) -> Vec<[bool; 3]> {
    let [ours, noise, other] =
        [0, 1, 2].map(|kind| engine.decode(&Vec::from_iter(frames.iter().map(|frame| &frame.llrs[kind]))));
    let verdicts = |(index, frame): (usize, &Candidates)| {
        let is_right = ours[index].payload[..frame.share.len()] == frame.share;
        [ours[index].crc[0] && is_right, noise[index].crc[0], other[index].crc[0]]
    };
    frames.iter().enumerate().map(verdicts).collect()
}
