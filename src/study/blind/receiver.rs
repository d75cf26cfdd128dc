//! A receiver: one build of the hardware, and the codes that it tries in a monitoring occasion.

use std::ops::Range;

use super::counts::{Attempt, Counts, Effort};
use super::occasion::{Group, Occasion};
use super::traffic::Traffic;
use crate::area::{Estimator, Measured, Meter, Work};
use crate::decode::SecondStage;
use crate::decode::simd::Engine;
use crate::error::{Context, Result};
use crate::hw::{Design, Machine};
use crate::monitor::Monitor;
use crate::sim::parallel::in_order_watched;
use crate::study::energy::{Energies, words};
use crate::study::stage_cycles::{StageCycles, operations};

/// The occasions that a thread takes at a time.
const CHUNK: u64 = 16;

pub(crate) struct Receiver {
    pub design: Design,
    pub groups: Vec<Group>,
    /// For each group.
    cycles: Vec<StageCycles>,
    estimator: Estimator,
    /// For each group, unless a stage decoder has no RTL.
    energies: Option<Vec<Energies>>,
}

impl Receiver {
    /// Grows `design` until it holds every group's code.
    pub fn new(design: Design, groups: Vec<Group>) -> Result<Self> {
        let design = groups.iter().fold(design, |design, group| design.grown_for(&group.config.code));
        let cycles = groups.iter().map(|group| StageCycles::on(design, &group.config.decoder()));
        let cycles = cycles.collect::<Result<_>>().context("blind decoding counts the hardware's cycles")?;
        let mut receiver = Self { design, groups, cycles, estimator: Estimator::new(&design), energies: None };
        let estimated = receiver.groups.iter().map(|group| Energies::estimated(&group.config, &design));
        receiver.energies = (!receiver.is_estimate()).then(|| estimated.collect());
        Ok(receiver)
    }

    pub fn is_estimate(&self) -> bool {
        self.cycles.iter().any(|cycles| cycles.is_estimate)
    }

    /// The cycles that each group spends in an occasion on anything but decoding: on its code packet, where the code
    /// before was another, and on each candidate's LLRs and result. The hardware does one of these at a time.
    pub fn loading_cycles(&self) -> Vec<u64> {
        let before = self.groups.iter().cycle().skip(self.groups.len() - 1);
        let loading = |((group, before), cycles): ((&Group, &Group), &StageCycles)| {
            let setup = group.config.setup();
            let packet = if setup == before.config.setup() { 0 } else { setup.to_packet().len() as u64 };
            packet + group.count as u64 * cycles.transfer
        };
        self.groups.iter().zip(before).zip(&self.cycles).map(loading).collect()
    }

    /// What each group's code packet costs in an occasion, in nJ.
    pub fn packet_energies(&self) -> Option<Vec<f64>> {
        let energy = |((loading, group), cycles): ((u64, &Group), &StageCycles)| {
            let words = (loading - group.count as u64 * cycles.transfer) as f64;
            self.estimator.nj(Work { cycles: words, transfer_cycles: words, ..Work::default() })
        };
        let groups = self.loading_cycles().into_iter().zip(&self.groups).zip(&self.cycles);
        self.energies.is_some().then(|| groups.map(energy).collect())
    }

    /// The decoding cycles of each group where no candidate stops early, and each takes all the attempts that it may.
    pub fn worst_case_cycles(&self) -> Vec<u64> {
        let worst = |(group, cycles): (&Group, &StageCycles)| {
            let attempts =
                if let SecondStage::Flip(flip) = group.config.options.second { flip.max_attempts } else { 1 };
            group.count as u64 * cycles.frame(attempts as f64) as u64
        };
        self.groups.iter().zip(&self.cycles).map(worst).collect()
    }

    /// Each group with its places among an occasion's candidates.
    fn places(&self) -> impl Iterator<Item = (&Group, Range<usize>)> {
        self.groups.iter().scan(0, |end, group| {
            *end += group.count;
            Some((group, *end - group.count..*end))
        })
    }

    /// Gives the counts of all candidates, and those of each group. They do not depend on `threads`.
    /// Where the hardware model must be ticked for the cycles, only the first `ticked` occasions are timed.
    pub fn run(
        &self,
        traffic: &Traffic,
        occasions: Range<u64>,
        ticked: u64,
        threads: usize,
        monitor: Monitor,
    ) -> Result<(Counts, Vec<Counts>)> {
        let must_tick = self.cycles.iter().any(|cycles| cycles.stops_anywhere);
        let timed_end = if must_tick { occasions.start.saturating_add(ticked) } else { u64::MAX };
        let new_worker = || {
            let mut engines = Vec::from_iter(self.groups.iter().map(|group| Engine::new(&group.config.decoder())));
            let mut machine = Machine::new(self.design);
            move |indices: Range<u64>| {
                let timed = timed_end.saturating_sub(indices.start).min(CHUNK) as usize;
                let occasions = Vec::from_iter(indices.map(|index| Occasion::new(traffic, &self.groups, index)));
                let mut attempts = vec![Vec::new(); occasions.len()];
                for (number, (group, places)) in self.places().enumerate() {
                    let candidates =
                        Vec::from_iter(occasions.iter().flat_map(|all| places.clone().map(move |at| (all, at))));
                    let decoded =
                        self.decode(number, &mut engines[number], &mut machine, &candidates, timed * group.count);
                    for (all, more) in attempts.iter_mut().zip(decoded.chunks(group.count)) {
                        all.extend_from_slice(more);
                    }
                }
                attempts
            }
        };
        let (mut total, mut groups) = (Counts::default(), vec![Counts::default(); self.groups.len()]);
        let record = |occasions: Vec<Vec<Attempt>>| {
            for attempts in occasions {
                total.record(&attempts);
                groups.iter_mut().zip(self.places()).for_each(|(counts, (_, places))| counts.record(&attempts[places]));
            }
        };
        in_order_watched(threads, occasions, CHUNK, new_worker, monitor, "monitoring occasions", record)?;
        Ok((total, groups))
    }

    /// What each group spends in an occasion on the netlist, over the first [`Meter::LANES`] of `occasions` at most.
    pub fn measure(
        &self,
        traffic: &Traffic,
        occasions: Range<u64>,
        mut meter: Meter,
        monitor: Monitor,
    ) -> Result<Vec<Measured>> {
        let occasions =
            Vec::from_iter(occasions.take(Meter::LANES).map(|index| Occasion::new(traffic, &self.groups, index)));
        let mut run = |(group, places): (&Group, Range<usize>)| {
            let frames =
                |occasion: &Occasion| places.clone().map(|at| words(&group.config, &occasion.llrs(at))).collect();
            meter.run(&group.config.setup(), &Vec::from_iter(occasions.iter().map(frames)), monitor)
        };
        // The end of an occasion leaves the code and the memories that the next one finds.
        let (last, places) = self.places().last().expect("there is a group");
        run((last, places.end - 1..places.end))?;
        self.places().map(run).collect()
    }

    /// Decodes candidates of group `number`, and times the first `timed`.
    fn decode(
        &self,
        number: usize,
        engine: &mut Engine,
        machine: &mut Machine,
        candidates: &[(&Occasion, usize)],
        timed: usize,
    ) -> Vec<Attempt> {
        let (group, cycles) = (&self.groups[number], &self.cycles[number]);
        let (code, mut attempts) = (&group.config.code, Vec::with_capacity(candidates.len()));
        let source =
            &mut |index: usize, llrs: &mut [f64]| llrs.copy_from_slice(&candidates[index].0.llrs(candidates[index].1));
        engine.run(candidates.len(), source, &mut |index, result| {
            let ((occasion, at), crc) = (candidates[index], result.crc);
            let payload = (crc == [true; 2]).then(|| result.unpack(code.payload_bits()).payload);
            let source = payload.and_then(|payload| occasion.source(at, &payload));
            let effort = (index < timed).then(|| {
                if cycles.stops_anywhere && result.stopped_early {
                    let words = words(&group.config, &occasion.llrs(at));
                    let activity = machine.run(&group.config.setup(), &words, &mut |_| {}).activity;
                    let nj = self.estimator.nj(Work::new(&activity.clone().with_code_writes(0), 1));
                    return Effort { cycles: activity.latency() as f64, operations: operations(&activity), nj };
                }
                let energy = |all: &Vec<Energies>| {
                    all[number].stopped.filter(|_| result.stopped_early).unwrap_or(all[number].decoded)
                };
                let (tries, nj) = (result.attempts as f64, self.energies.as_ref().map_or(0.0, |all| energy(all).nj));
                Effort { cycles: cycles.frame(tries), operations: cycles.operations(tries), nj }
            });
            attempts.push(Attempt { kind: occasion.candidates[at].0.kind, crc, source, effort });
        });
        attempts
    }
}
