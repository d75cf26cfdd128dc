//! Makes a chosen path of the list a valid codeword, so that it wins. A result shows only the winner, so this shows
//! what happened to the other paths.
//!
//! The code is linear: flipping the LLRs' signs by a codeword adds it to every path and leaves their metrics, and so
//! their order, but for ties.

use std::cmp::Ordering;

use super::loudness::{bisect, gaps};
use super::oracle::{Oracle, by_setup, decode_all};
use super::{Stimulus, Subject};
use crate::bits::{BitSlice, Bits};
use crate::code::{Check, Code, Crc, SEGMENTS};
use crate::decode::{Decoder, FirstStage};
use crate::hw::{Machine, Setup, Step};

/// Which paths are to pass their CRCs.
#[derive(Debug, Clone, Default)]
pub(super) struct Aim {
    /// The slot at the end of each stage. `None` leaves that stage alone.
    pub slots: [Option<usize>; SEGMENTS.len()],
    /// What they are to carry. With `None` they keep their own payload, and only the last decisions change.
    pub payload: Option<Bits>,
    /// A stage, and the one bit of its CRC, lowest power first, that is to be wrong.
    pub miss: Option<(usize, usize)>,
    /// A stage, and how far above the least metric its path is to end.
    pub gap: Option<(usize, u32)>,
}

impl Aim {
    /// At the best path of each stage before this one, and then at this slot.
    pub fn through(stage: usize, slot: usize) -> Self {
        let slots = std::array::from_fn(|at| (at <= stage).then_some(if at == stage { slot } else { 0 }));
        Self { slots, ..Self::default() }
    }
}

/// A frame that may have yet to be steered.
#[derive(Debug, Clone)]
pub(super) struct Draft {
    pub stimulus: Stimulus,
    pub aim: Option<Aim>,
}

impl Oracle {
    /// To the very slots if there is a model. Also gives each stage's steered codeword, if that slot was live.
    pub(super) fn steer(&mut self, draft: Draft) -> (Stimulus, [Option<Vec<bool>>; SEGMENTS.len()]) {
        let mut words = [const { None }; SEGMENTS.len()];
        let Some(machine) = &mut self.machine else { return (self.steer_from_outside(draft), words) };
        let (Draft { mut stimulus, aim }, mut payload) = (draft, Bits::new());
        let aim = aim.unwrap_or_default();
        for (stage, steered) in words.iter_mut().enumerate().take(stimulus.setup.code.segments()) {
            let code = &stimulus.setup.code;
            if code.segments() > 2 && code.info(stage).not_any() {
                continue;
            }
            if let Some(((_, gap), slot)) = aim.gap.filter(|&(at, _)| at == stage).zip(aim.slots[stage]) {
                let can_move = gaps(machine, &stimulus, stage).get(slot) > Some(&0);
                let judge = |frame: &Stimulus| gaps(machine, frame, stage).get(slot).unwrap_or(&gap).cmp(&gap);
                if can_move {
                    [_, stimulus] = bisect(&self.subject.design.format, &stimulus, judge);
                }
            }
            let path = aim.slots[stage].and_then(|slot| finalist(machine, &stimulus, stage, slot));
            let Some(word) = path else { break };
            let share = stimulus.setup.code.carried_by(stage, &word);
            *steered = Some(redirect(&self.subject, &mut stimulus, &aim, stage, (&word, &share), &mut payload));
        }
        (stimulus, words)
    }

    /// Without a model the metrics are hidden, but the margin's edge lies where the steered path begins to fail.
    fn steer_from_outside(&self, draft: Draft) -> Stimulus {
        let (subject, gap) = (&self.subject, draft.aim.as_ref().and_then(|aim| aim.gap));
        let stimulus = self.steer_roughly(vec![draft]).remove(0);
        let Some((stage, gap)) = gap else { return stimulus };
        let decoder = subject.decoder(&stimulus.setup);
        let judge = |frame: &Stimulus| match decode_all(subject, &decoder, &[&frame.words])[0].segment_crc[stage] {
            true => Ordering::Less,
            false => Ordering::Greater,
        };
        let [inside, beyond] = bisect(&subject.design.format, &stimulus, judge);
        if Some(gap) < subject.design.margin() { inside } else { beyond }
    }

    /// To any slots, without a look inside the decoder: under CRCs of a few bits, a random path wins.
    pub(super) fn steer_roughly(&self, mut drafts: Vec<Draft>) -> Vec<Stimulus> {
        drafts.iter_mut().for_each(|draft| self.subject.admit(&mut draft.stimulus));
        let mut frames: Vec<Stimulus> = drafts.iter().map(|draft| draft.stimulus.clone()).collect();
        let aimed = drafts.iter().enumerate().filter(|(_, draft)| draft.aim.is_some());
        for (setup, places) in by_setup(aimed.map(|(place, draft)| (place, &draft.stimulus))) {
            let probe = Setup { code: with_short_crcs(&self.subject.decoder(setup)), early_stop: false };
            let words: Vec<&[i32]> = places.iter().map(|&place| &drafts[place].stimulus.words[..]).collect();
            for (place, decoded) in
                places.into_iter().zip(decode_all(&self.subject, &self.subject.decoder(&probe), &words))
            {
                let (aim, mut payload) = (drafts[place].aim.as_ref().expect("it was chosen for that"), Bits::new());
                for stage in (0..probe.code.segments()).take_while(|&stage| aim.slots[stage].is_some()) {
                    let share = probe.code.share(stage);
                    let carried = probe.code.carried(stage, &decoded.payload[..share.start], &decoded.payload[share]);
                    let word = probe.code.word(stage, &carried);
                    redirect(&self.subject, &mut frames[place], aim, stage, (&word, &carried), &mut payload);
                }
            }
        }
        frames
    }
}

/// The codeword of the path that ends a stage in `slot`, if the stage runs and that slot is live.
pub(super) fn finalist(machine: &mut Machine, stimulus: &Stimulus, stage: usize, slot: usize) -> Option<Vec<bool>> {
    let Stimulus { setup, words, .. } = stimulus;
    // A DCI that stops would have no finalists.
    let setup = Setup { early_stop: setup.early_stop && !setup.code.stops_within_a_stage(), ..setup.clone() };
    let mut word = None;
    machine.run(&setup, words, &mut |event| match event.step {
        Step::Check { sorted, codeword, .. } if event.stage == stage && slot < sorted.kept.len() => {
            word = Some(codeword(slot))
        }
        _ => {}
    });
    word.filter(|_| setup.code.info(stage).any())
}

/// Turns a path, given as its codeword and the bits that it carries, into the codeword that is aimed at, and gives
/// that. `payload` holds the earlier stages' shares, and gains this one's.
pub(super) fn redirect(
    subject: &Subject,
    stimulus: &mut Stimulus,
    aim: &Aim,
    stage: usize,
    (word, carried): (&[bool], &BitSlice),
    payload: &mut Bits,
) -> Vec<bool> {
    let code = &stimulus.setup.code;
    // The path keeps its filler, which may be 1.
    let (filler, own) = carried.split_at(code.filler(stage));
    let share = &aim.payload.as_ref().map_or(own, |whole| &whole[payload.len()..])[..code.share(stage).len()];
    let mut carried: Bits = filler.iter().chain(share).collect();
    carried.extend(code.parity(stage, payload, &carried));
    payload.extend_from_bitslice(share);
    if let Some((_, bit)) = aim.miss.filter(|&(missed, _)| missed == stage) {
        let place = carried.len() - 1 - bit;
        let right = carried[place];
        carried.set(place, !right);
    }
    let target = code.word(stage, &carried);

    let mut changes = vec![vec![false; word.len()]; code.segments()];
    changes[stage] = word.iter().zip(&target).map(|(decided, wanted)| decided != wanted).collect();
    flip(subject, stimulus, &changes);
    target
}

/// Adds a word to each segment of every path.
pub(super) fn flip(subject: &Subject, stimulus: &mut Stimulus, changes: &[Vec<bool>]) {
    let (code, most) = (&stimulus.setup.code, (1 << (subject.design.format.input_bits() - 1)) - 1);
    for ((input, sent), inverted) in
        stimulus.words.iter_mut().zip(code.sent_of_segments(changes)).zip(code.inversions())
    {
        *input = if sent != inverted { (-*input).min(most) } else { *input };
    }
}

/// The code with CRCs that about one path of the list passes.
fn with_short_crcs(Decoder { code, options, .. }: &Decoder) -> Code {
    let levels = if options.both_stages_are_lists() { options.list.size.ilog2() } else { 0 };
    let check = |segment: usize| {
        let width = levels.min(code.info(segment).count_ones().saturating_sub(1) as u32);
        Check { crc: Crc::new(width, 3 & Crc::ones(width)), rnti: None }
    };
    // A search over all codewords would take far longer without its CRC.
    code.with_checks(|stage| if stage == 0 && options.first == FirstStage::Ml { code.check(0) } else { check(stage) })
}
