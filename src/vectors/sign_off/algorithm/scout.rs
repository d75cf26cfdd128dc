//! Watches a frame, and finds the slips that would act in it.

use std::collections::BTreeSet;

use crate::arith::{Foreign, MAX_LEVELS};
use crate::decode::{Event, Rows, Survivor};
use crate::vectors::sign_off::goal::Pursuit;
use crate::vectors::sign_off::slip::{Error, LANES, Place, Shape, Slip, Step, excesses, step_of};

/// By step and level.
pub(super) type Table<T> = [[T; MAX_LEVELS + 1]; 3];

pub(super) struct Scout<'a> {
    shape: Shape<'a>,
    /// It notes only what this pursuit needs.
    pursuit: Pursuit,
    /// How many slots were live.
    live: Table<usize>,
    /// By [`Self::index`], a bit for each [`Error`] that was met. A set would be too slow: loud frames meet many.
    ends: Vec<u8>,
    /// By slot, the bits of its metric that were set.
    metric_bits: Vec<u32>,
    others: BTreeSet<Slip>,
    /// The paths at the end of each list stage, by slot.
    pub finalists: Vec<(usize, Vec<Survivor<Foreign>>)>,
}

impl<'a> Scout<'a> {
    pub fn new(shape: Shape<'a>, pursuit: Pursuit) -> Self {
        let (ends, metric_bits) = (vec![0; 12 * LANES * shape.list_size], vec![0; shape.list_size]);
        let (others, finalists) = (BTreeSet::from([Slip::FinalTie]), Vec::new());
        Self { shape, pursuit, live: Table::default(), ends, metric_bits, others, finalists }
    }

    fn index(step: Step, slot: usize, place: Place, high: bool) -> usize {
        let place = match place {
            Place::Level(level) => level,
            Place::Lane(lane) => LANES + lane,
        };
        ((slot * 3 + step as usize) * 2 * LANES + place) * 2 + usize::from(high)
    }

    pub fn acts(&self, slip: Slip) -> bool {
        match slip {
            Slip::LowBit { step, level, slot, .. } => slot < self.live[step as usize][level],
            Slip::End { step, slot, place, high, error } => {
                self.ends[Self::index(step, slot, place, high)] >> error as u8 & 1 == 1
            }
            Slip::MetricBit { slot, bit } => self.metric_bits[slot] >> bit & 1 == 1,
            _ => self.others.contains(&slip),
        }
    }

    pub fn rows(&mut self, step: Step, Rows { size, first_slot, words, origin, .. }: Rows<f64>) {
        let level = size.ilog2() as usize;
        let live = &mut self.live[step as usize][level];
        *live = (first_slot + words.len() / size).max(*live);
        if !matches!(self.pursuit, Pursuit::Limits | Pursuit::State) {
            return;
        }
        let ends = self.shape.ends(step, level);
        for at in 0..words.len() {
            let [below, above] = excesses((origin.whole)(at), ends);
            let met =
                Error::ALL.iter().fold(0, |met, &error| met | u8::from(error.meets(below.max(above))) << error as u8);
            for place in [Place::Level(level), Place::Lane(at % size % LANES)].into_iter().filter(|_| met != 0) {
                self.ends[Self::index(step, first_slot + at / size, place, above > 0.0)] |= met;
            }
        }
    }

    pub fn observe(&mut self, event: Event<Foreign>) {
        match event {
            Event::Llrs(rows) => self.rows(step_of(&rows), rows),
            Event::Ended { segment, paths } => self.finalists.push((segment, paths.to_vec())),
            _ if self.pursuit == Pursuit::Noise => {}
            Event::Paid { slot, at_fork, penalty, whole, .. } => {
                self.others.extend((penalty > 0.0).then_some(Slip::Penalty { slot, at_fork }));
                self.others.extend((whole > self.shape.max_metric()).then_some(Slip::MetricEnd { slot, at_fork }));
            }
            Event::Decided { metrics, .. } => {
                self.metric_bits.iter_mut().zip(metrics).for_each(|(bits, metric)| *bits |= *metric as u32);
            }
            Event::Ranked { .. } if self.pursuit == Pursuit::Limits => {}
            Event::Ranked { candidates, .. } => {
                let kept = if candidates.len() > self.shape.list_size { self.shape.list_size } else { 0 };
                self.others.extend((0..kept).map(|rank| Slip::Survivor { slot: candidates[rank].slot, rank }));
                self.others.extend(self.shape.ties(candidates).map(|(_, slip)| slip));
                self.others.extend(self.shape.close_call(candidates));
            }
        }
    }
}
