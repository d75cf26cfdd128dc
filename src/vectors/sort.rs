//! The sorts of frames that a set can be made of.

use super::generate::{REDRAWS, none_stands};
use super::oracle::Oracle;
use super::recipes::{Dice, FrameMaker, Recipe};
use super::wrong_decoders::NO_MARGIN;
use super::{Fields, Generator, Stimulus, Subject, Traffic, WrongDecoders, encoder_frames, portable, probes};
use crate::config::Config;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sim::parallel;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    /// For one exact decoder.
    Usual,
    /// Every right decoder agrees on them.
    Portable,
    /// Conventions show in them.
    Probes,
    /// For an encoder.
    Payloads,
}

impl Sort {
    /// What can be compared in such frames.
    pub fn fields(self) -> Fields {
        match self {
            Self::Usual | Self::Probes => Fields::DECODER,
            Self::Portable => Fields::PORTABLE,
            Self::Payloads => Fields::ENCODER,
        }
    }

    /// The frames with these numbers. The generator gives each its code.
    pub fn frames(
        self,
        generator: &Generator,
        oracle: &mut Oracle,
        seed: u64,
        indices: impl Iterator<Item = u64>,
    ) -> Result<Vec<Stimulus>> {
        let (subject, format) = (&oracle.subject.clone(), oracle.subject.design.format);
        let dice = |index| Dice::new(seed, index);
        let portable =
            |index, turn| portable::frame(&subject.decoder(&generator.setup_of(turn)), format, index, &mut dice(index));
        let probe = |index| {
            let (setup, dice) = (generator.setup_of(index), &mut dice(index));
            let draw = |attempt: usize| {
                let sort = index + (attempt / REDRAWS[0]) as u64;
                if subject.design.margin().is_some() && sort % 8 == 1 {
                    // A margin shows only in a path that ends just inside it, or just beyond.
                    let (stage, excess) = (dice.below(setup.code.segments()), dice.pick(&[-1, 0]));
                    let recipe = Recipe::AtMargin { starts: Recipe::MARGIN_STARTS, stage, slot: 1, excess };
                    return oracle.steer(FrameMaker { subject, setup: &setup, dice }.make(recipe)).0;
                }
                let mut stimulus = probes::frame(&setup, format, sort, dice);
                subject.admit(&mut stimulus);
                stimulus
            };
            (0..REDRAWS[2]).map(draw).find(|stimulus| subject.stands(stimulus)).ok_or_else(none_stands)
        };
        match self {
            Self::Usual => generator.frames(oracle, indices),
            // A made-up code may have an unfrozen bit that nothing tells of. It then gives its turn away.
            Self::Portable => indices
                .map(|index| match portable(index, index) {
                    Err(_) if generator.makes_codes_up() => portable(index, 0),
                    frame => frame,
                })
                .collect(),
            Self::Probes => indices.map(probe).collect(),
            Self::Payloads => Ok(indices
                .map(|index| encoder_frames::frame(&generator.setup_of(index), index, &mut dice(index)))
                .collect()),
        }
    }

    /// A frame that may fail one of the wrong decoders that pass.
    pub fn further_frame(
        self,
        generator: &Generator,
        oracle: &mut Oracle,
        seed: u64,
        index: u64,
        wrong: &WrongDecoders,
    ) -> Option<Stimulus> {
        let ties_a_flag = |name: &String| name.starts_with("crc_") && name.ends_with("high");
        let wants_failure = |is_its_turn| wrong.pass.iter().any(ties_a_flag) && is_its_turn;
        let wants_refusal = wrong.pass.contains(NO_MARGIN) && index % 4 == 1;
        let is_its_turn = index.is_multiple_of(2) || wrong.pass.iter().all(ties_a_flag);
        if self == Self::Portable && (wants_refusal || wants_failure(is_its_turn)) {
            let dice = &mut Dice::new(seed, index);
            let decoder = oracle.subject.decoder(&generator.setup_of(index));
            let make = if wants_refusal { portable::refused_frame } else { portable::failing_frame };
            return make(&decoder, oracle.subject.design.format, dice);
        }
        self.frames(generator, oracle, seed, std::iter::once(index)).ok()?.pop()
    }
}

/// The first frames of a set for a configuration's own code, in memory.
pub(crate) fn frames(
    config: &Config,
    sort: Sort,
    seed: u64,
    count: u64,
    threads: usize,
    monitor: Monitor,
) -> Result<Vec<Stimulus>> {
    let subject = &Subject::new(config, &[])?;
    let generator = &Generator::new(subject, config.setup(), Traffic::default(), seed).heard_by(monitor);
    let new_worker = || {
        let mut oracle = Oracle::new(subject);
        move |indices| sort.frames(generator, &mut oracle, seed, indices)
    };
    let mut all = Vec::new();
    parallel::try_in_order(threads, parallel::pieces(0..count, 16), new_worker, |piece| {
        all.extend(piece?);
        monitor.progress("frames", all.len() as u64, count)
    })?;
    Ok(all)
}
