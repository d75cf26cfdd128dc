//! Changes a frame a few words at a time, until one slip shows that frames drawn at random hardly ever meet.

use std::cell::Cell;

use super::frame::Frame;
use crate::bits::Bits;
use crate::decode::{Candidate, Decisions, Event, Rows};
use crate::sim::frames;
use crate::vectors::recipes::Dice;
use crate::vectors::sign_off::slip::{Planted, Shape, Slip, Step, excesses, step_of};
use crate::vectors::steering::{Aim, redirect};
use crate::vectors::{Stimulus, Subject};

/// A hunt takes about so many steps, divided by N times L.
const WORK: usize = 1 << 17;

/// What a frame does, with or without the slip.
struct Course {
    /// How far the slip is from acting.
    distance: f64,
    /// At each choice among paths, how many go on, and all metrics from the least up.
    choices: Vec<(usize, Vec<f64>)>,
    /// The paths that end each stage.
    finalists: Vec<(usize, Decisions)>,
    payload: Bits,
}

impl Course {
    fn of(frame: &Frame, slip: Slip, is_planted: bool) -> Self {
        let (shape, slips, distance) = (frame.shape(), [slip], Cell::new(f64::INFINITY));
        let planted = Planted::new(shape, &slips[..is_planted.into()]);
        let (mut choices, mut finalists) = (Vec::new(), Vec::new());
        let rows = |step, rows: Rows<f64>| {
            distance.set(distance.get().min(from_an_end(shape, slip, step, &rows)));
            planted.rows(step, rows);
        };
        let (decoded, _) = frame.run(&mut |words| rows(Step::Channel, words), &mut |event| {
            match event {
                Event::Llrs(words) => return rows(step_of(&words), words),
                Event::Ranked { ref candidates, .. } if candidates.len() > shape.list_size => {
                    distance.set(distance.get().min(from_a_close_call(shape, slip, candidates)));
                    choices.push((shape.list_size, candidates.iter().map(|candidate| candidate.metric).collect()));
                }
                Event::Ended { segment, paths } => {
                    let mut metrics = Vec::from_iter(paths.iter().map(|path| path.metric));
                    metrics.sort_by(f64::total_cmp);
                    choices.extend((paths.len() > 1).then_some((1, metrics)));
                    finalists.extend(paths.iter().map(|path| (segment, path.decided.clone())));
                }
                _ => {}
            }
            planted.observe(event);
        });
        Self { distance: distance.get(), choices, finalists, payload: decoded.payload }
    }

    /// How many choices are left when the slip's last trace is gone, and how far that trace is from changing one.
    fn fading(&self, faulty: &Self) -> [f64; 2] {
        let choices = self.choices.iter().zip(&faulty.choices).rev().enumerate();
        let mut traces = choices.filter_map(|(left, ((kept, right), (_, wrong)))| {
            let rank = right.iter().zip(wrong).position(|(right, wrong)| right != wrong)?;
            Some([left as f64, right[rank.max(*kept)] - right[kept - 1]])
        });
        traces.next().unwrap_or([f64::INFINITY; 2])
    }
}

fn from_an_end(shape: Shape, slip: Slip, step: Step, rows: &Rows<f64>) -> f64 {
    let Slip::End { high, error, .. } = slip else { return f64::INFINITY };
    let excess =
        |at| excesses((rows.origin.whole)(at), shape.ends(step, rows.size.ilog2() as usize))[usize::from(high)];
    shape
        .cells(slip, step, rows)
        .into_iter()
        .flatten()
        .map(|at| error.distance(excess(at)))
        .fold(f64::INFINITY, f64::min)
}

/// By how much the metrics must change for the slip to act.
fn from_a_close_call(shape: Shape, slip: Slip, ranked: &[Candidate<f64>]) -> f64 {
    let (Slip::CloseCall { lower, kept, dropped }, size) = (slip, shape.list_size) else { return f64::INFINITY };
    let metric = |wanted| ranked.iter().find(|candidate| candidate.input() == wanted).map(|found| found.metric);
    let Some((low, high)) = metric(kept).zip(metric(dropped)) else { return f64::INFINITY };
    let of_half = |half: usize, survivors: usize| -> f64 {
        let others =
            ranked.iter().filter(|other| other.input() / size == half && ![kept, dropped].contains(&other.input()));
        let by = |(rank, other): (usize, &Candidate<f64>)| match rank + usize::from(kept / size == half) < survivors {
            true => other.metric + 1.0 - low,
            false => high + 1.0 - other.metric,
        };
        others.enumerate().map(|other| by(other).max(0.0)).sum()
    };
    let others = (lower..=size).step_by(shape.splits()).map(|lower| of_half(0, lower) + of_half(1, size - lower));
    others.fold(f64::INFINITY, f64::min) + (high - low - 1.0).abs() + low % 2.0
}

/// Gives a frame that the set may hold and whose payload the slip changes. It counts its decodings in `runs`.
pub(super) fn hunt(
    subject: &Subject,
    mut best: Stimulus,
    (slip, ties_reversed): (Slip, bool),
    dice: &mut Dice,
    runs: &mut usize,
) -> Option<Stimulus> {
    let mut courses = |stimulus: &Stimulus| {
        let frame = Frame::new(subject, stimulus, ties_reversed);
        let right = Course::of(&frame, slip, false);
        let faulty = (right.distance == 0.0).then(|| Course::of(&frame, slip, true));
        *runs += 1 + usize::from(faulty.is_some());
        (right, faulty)
    };
    let mut least = (f64::INFINITY, [f64::INFINITY; 2]);
    for _ in 0..(WORK / (best.words.len() * subject.design.list.size)).clamp(128, 1024) {
        let mut frame = changed(subject, &best, dice);
        let (right, faulty) = courses(&frame);
        let cost = (right.distance, faulty.as_ref().map_or([f64::INFINITY; 2], |faulty| right.fading(faulty)));
        if cost <= least {
            (least, best) = (cost, frame.clone());
        }
        let Some(faulty) = faulty else { continue };
        if right.payload == faulty.payload {
            // A path that only the right decoder ends with is made to pass its CRC.
            let Some((stage, path)) = right.finalists.iter().find(|path| !faulty.finalists.contains(path)) else {
                continue;
            };
            let code = &best.setup.code;
            let word = &path.words[stage * code.segment_length()..];
            let aim = Aim { payload: Some(frames::payload(dice.seed(), 0, code.payload_bits())), ..Aim::default() };
            let earlier = &mut path.payload[..code.share(*stage).start].to_bitvec();
            redirect(subject, &mut frame, &aim, *stage, (word, &code.carried_by(*stage, word)), earlier);
            subject.admit(&mut frame);
            let (right, faulty) = courses(&frame);
            if faulty.is_none_or(|faulty| faulty.payload == right.payload) {
                continue;
            }
        }
        if subject.stands(&frame) {
            return Some(frame);
        }
    }
    None
}

fn changed(subject: &Subject, frame: &Stimulus, dice: &mut Dice) -> Stimulus {
    let (mut frame, top) = (frame.clone(), 1 << (subject.design.format.input_bits() - 1));
    let count = frame.words.len();
    for _ in 0..=dice.below(2 + count / 64) {
        let (at, any) = (dice.below(count), dice.below(2 * top as usize) as i32 - top);
        let word = frame.words[at];
        frame.words[at] = dice.pick(&[word - 1, word + 1, -word, any]).clamp(-top, top - 1);
    }
    subject.admit(&mut frame);
    frame
}
