//! Lists the algorithm's goals for some codes, and rules out those that no frame can reach.

use super::frame::Frame;
use super::scout::Table;
use crate::arith::{MAX_LEVELS, Overflow, SignedZeros};
use crate::decode::{Event, Handoff, Open, Placement, Slot};
use crate::hw::Setup;
use crate::vectors::sign_off::goal::Goal;
use crate::vectors::sign_off::slip::{Error, LANES, Place, Shape, Slip, Step, excesses, step_of};
use crate::vectors::sign_off::{Goals, UNUSED};
use crate::vectors::{Kind, Stimulus, Subject};

const OPEN: &str = "conventions.open leaves it open";
const HOLDS: &str = "no result passes that end of its range";

/// How much of the decoder the codes use.
#[derive(Default)]
struct Extent {
    /// How many slots have LLRs that can matter, where the step exists.
    live: Table<Option<usize>>,
    /// How far a result can lie past the low and the high end.
    excesses: Table<[f64; 2]>,
    /// How many slots pay at a frozen bit and at a fork, and how many fork when candidates are dropped.
    paying: [usize; 2],
    pruned: usize,
    largest_metric: f64,
}

impl Extent {
    /// Which slots are live does not depend on the LLRs, unless several paths can be handed over.
    /// Gives how many end each stage.
    fn add(&mut self, subject: &Subject, shape: Shape, setup: &Setup) -> Vec<usize> {
        let (code, list_size, most) = (&setup.code, shape.list_size, 1 << (subject.design.format.input_bits() - 1));
        let [low, high] = [false, true].map(|is_high| {
            let setup = Setup { early_stop: false, ..setup.clone() };
            let words = code.inversions().map(|inverted| if inverted == is_high { -most } else { most - 1 });
            let mut stimulus = Stimulus::of_words(&setup, words.collect(), Kind::Stress);
            subject.admit(&mut stimulus);
            Frame::new(subject, &stimulus, false)
        });
        let (top, info) = (code.length().ilog2() as usize, code.whole_info());
        let hands_on = subject.design.list.handoff_in(code) == Handoff::List && code.segments() > 1;
        let live = |count: usize, is_later: bool| if hands_on && is_later { list_size } else { count };
        let (mut finalists, mut is_later) = (vec![1; code.segments()], false);
        self.live[Step::Channel as usize][top] = Some(1);
        high.run(&mut |_| {}, &mut |event| match event {
            Event::Llrs(rows) => {
                let count = live(rows.first_slot + rows.words.len() / rows.size, rows.bit >= code.segment_length());
                let matters = count > 1 || info[rows.bit - rows.bit % rows.size..][..rows.size].any();
                let known = &mut self.live[step_of(&rows) as usize][rows.size.ilog2() as usize];
                *known = Some(if matters { count } else { 0 }).max(*known);
            }
            Event::Paid { slot, at_fork, .. } => {
                self.paying[usize::from(at_fork)] = live(slot + 1, is_later).max(self.paying[usize::from(at_fork)]);
            }
            Event::Ranked { candidates, .. } if 2 * live(candidates.len() / 2, is_later) > list_size => {
                self.pruned = list_size;
            }
            Event::Ended { segment, paths } => (finalists[segment], is_later) = (live(paths.len(), is_later), true),
            _ => {}
        });

        let largest = |[least, most]: [f64; 2], &word: &f64| [least.min(word), most.max(word)];
        let mut words = low.unclamped.iter().chain(&high.unclamped).fold([0.0; 2], largest);
        words = self.stored(shape, Step::Channel, top, words);
        for level in (0..top).rev() {
            let [least, most] = words;
            let widest = most.max(-least);
            let f = self.stored(shape, Step::F, level, [-widest, widest]);
            let g = self.stored(shape, Step::G, level, [least - widest, most + widest]);
            words = f.iter().chain(&g).fold([0.0; 2], largest);
        }
        self.largest_metric = self.largest_metric.max(code.length() as f64 * words[1].max(-words[0]));
        finalists
    }

    /// Notes the least and the greatest result of a step, and gives those of its stored words.
    fn stored(&mut self, shape: Shape, step: Step, level: usize, [least, most]: [f64; 2]) -> [f64; 2] {
        let (ends, known) = (shape.ends(step, level), &mut self.excesses[step as usize][level]);
        let [below, above] = [excesses(least, ends)[0], excesses(most, ends)[1]];
        *known = [known[0].max(below), known[1].max(above)];
        match shape.arithmetic.words.llr_overflow {
            Overflow::Wrap if step != Step::Channel && below.max(above) > 0.0 => [-ends[1] - 1.0, ends[1]],
            _ => [least.max(ends[0]), most.min(ends[1])],
        }
    }

    fn in_llrs(&self, shape: Shape, open: Open, add: &mut dyn FnMut(Slip, Option<&'static str>)) {
        let words = shape.arithmetic.words;
        let is_lone = shape.list_size == 1 && words.signed_zeros == SignedZeros::Nowhere && !words.zero_decides_one;
        for (step, level) in [Step::Channel, Step::F, Step::G]
            .into_iter()
            .flat_map(|step| (0..=MAX_LEVELS).map(move |level| (step, level)))
        {
            let Some(live) = self.live[step as usize][level] else { continue };
            for slot in 0..if step == Step::Channel { 1 } else { shape.list_size } {
                let unused = (slot >= live).then_some(UNUSED);
                let hidden = unused.or((is_lone && level == 0).then_some("a lone path takes only its sign"));
                (0..shape.positions(level))
                    .for_each(|position| add(Slip::LowBit { step, level, slot, position }, hidden));
                for (high, error) in [false, true].into_iter().flat_map(|high| Error::ALL.map(|error| (high, error))) {
                    let excess = self.excesses[step as usize][level][usize::from(high)];
                    let holds = !error.meets(excess) && !error.meets(excess.min(1.0));
                    let [least, most] = shape.ends(step, level);
                    let is_open =
                        open.most_negative && !high && least < -most && words.llr_overflow == Overflow::Saturate;
                    let obstacle = holds.then_some(HOLDS).or(is_open.then_some(OPEN)).or(if error == Error::OffByOne {
                        hidden
                    } else {
                        unused
                    });
                    let lanes = (0..LANES.min(1 << level)).map(Place::Lane);
                    for place in lanes.chain([Place::Level(level)]) {
                        add(Slip::End { step, slot, place, high, error }, obstacle);
                    }
                }
            }
        }
    }

    fn in_the_list(&self, shape: Shape, ties: Option<&'static str>, add: &mut dyn FnMut(Slip, Option<&'static str>)) {
        let unused = |slot: usize, live: usize| (slot >= live).then_some(UNUSED);
        let holds = |metric: f64| (metric > self.largest_metric).then_some("no metric gets that large");
        for slot in 0..shape.list_size {
            (0..shape.list_size).for_each(|rank| add(Slip::Survivor { slot, rank }, unused(slot, self.pruned)));
            for high in 2 * slot..2 * slot + 2 {
                (0..high).for_each(|low| add(Slip::Tie { low, high }, ties.or(unused(slot, self.paying[1]))));
            }
        }
        for slot in (0..shape.list_size).filter(|_| shape.list_size > 1) {
            for at_fork in [false, true] {
                let unused = unused(slot, self.paying[usize::from(at_fork)]);
                add(Slip::Penalty { slot, at_fork }, unused);
                add(Slip::MetricEnd { slot, at_fork }, unused.or(holds(shape.max_metric() + 1.0)));
            }
            for bit in 0..shape.arithmetic.format.metric_bits {
                add(Slip::MetricBit { slot, bit }, unused(slot, 2 * self.paying[1]).or(holds((1u32 << bit).into())));
            }
            add(Slip::FinalTie, ties);
        }
        let inputs = 0..if shape.list_size > 1 { 2 * shape.list_size } else { 0 };
        for (kept, dropped) in inputs.clone().flat_map(|kept| inputs.clone().map(move |dropped| (kept, dropped))) {
            // A path that goes against its decision is never ahead of its twin, so the two say what their slots keep.
            let fits = |half: usize, count: usize| {
                let (size, own) = (shape.list_size, [(kept, 1 + kept % 2), (dropped, dropped % 2)]);
                let own = own.iter().take(1 + usize::from(kept / 2 != dropped / 2)).filter(|(at, _)| at / size == half);
                let (least, most) = own.fold((0, size), |(least, most), (_, its)| (least + its, most + its - 2));
                (least..=most).contains(&count) && dropped != kept && dropped != kept & !1
            };
            for lower in (0..=shape.list_size).filter(|&lower| fits(0, lower) && fits(1, shape.list_size - lower)) {
                add(Slip::CloseCall { lower: lower % shape.splits(), kept, dropped }, unused(0, self.pruned));
            }
        }
    }
}

pub(in super::super) fn goals<'a>(subject: &Subject, setups: impl Iterator<Item = &'a Setup>) -> Goals {
    let (mut goals, mut extent, conventions) = (Goals::new(), Extent::default(), subject.conventions());
    let mut add = |goal, obstacle: Option<&'static str>| {
        let known = goals.entry(goal).or_insert(obstacle);
        *known = obstacle.and(*known);
    };
    let shape = Shape { arithmetic: &subject.arithmetic(), list_size: subject.design.list.size };
    for setup @ Setup { code, .. } in setups {
        let finalists = extent.add(subject, shape, setup);
        let last = code.segments() - 1;
        let ends_sorted = (conventions.placement, conventions.final_tie) == (Placement::Sorted, Slot::Lower)
            && code.info(last).last().is_some_and(|unfrozen| *unfrozen)
            && code.check(last).width() == 0;
        for slot in 0..shape.list_size {
            let unused = |stage: usize| (slot >= finalists[stage]).then_some(UNUSED);
            for stage in 0..code.segments() {
                (0..code.check(stage).width()).for_each(|bit| add(Goal::CrcBit { stage, slot, bit }, unused(stage)));
            }
            let loses = unused(last).or((ends_sorted && slot > 0).then_some("without a CRC, slot 0 wins"));
            for (bit, value) in (0..code.payload_bits()).flat_map(|bit| [(bit, false), (bit, true)]) {
                add(Goal::PayloadBit { slot, bit, value }, loses);
            }
        }
    }
    let is_open = subject.open().ties;
    let add = &mut |slip, obstacle| {
        for ties_reversed in [false, true].into_iter().take(1 + usize::from(is_open)) {
            add(Goal::Slip { ties_reversed, slip }, obstacle);
        }
    };
    extent.in_llrs(shape, subject.open(), add);
    extent.in_the_list(shape, is_open.then_some(OPEN), add);
    goals
}
