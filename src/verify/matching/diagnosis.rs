//! What to tell the user when nothing explains a DUT: a small frame that shows it, and what it may come from.

use serde::Serialize;

use super::evidence::{Case, Dut, Judge, loaded};
use super::search::Search;
use super::space::{Guess, INPUT, Space};
use crate::decode::{Decoder, Handoff};
use crate::error::Result;
use crate::vectors::{Field, Fields, Kind, Stimulus, is_portable};
use crate::verify::answer::Answers;
use crate::verify::report::Failure;

/// On how many cases a suspected cause is tried, and among how many a portable one is looked for.
const SAMPLE: usize = 200;
/// How often smaller frames are sent, and how many each time.
const SHRINK_ROUNDS: usize = 24;
const SHRINK_FRAMES: usize = 64;

type Change<'a> = &'a dyn Fn(&mut Case);

/// A frame that no configuration explains.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Unexplained {
    /// How many of all the frames the nearest configuration does not explain.
    pub frames: usize,
    /// The input words of one of them, made as small as was possible.
    pub words: Vec<i32>,
    /// Whether every right decoder gives one answer to it, so that no convention can be the cause.
    pub portable: bool,
    /// How the DUT's answer differs from the nearest configuration's.
    pub failures: Vec<Failure>,
    /// What the differences look like.
    pub hints: Vec<String>,
    #[serde(skip)]
    pub(crate) stimulus: Stimulus,
}

/// `None` if the guess explains every case, and there was no fault.
pub(super) fn of(
    space: &Space,
    judge: Judge,
    guess: &Guess,
    cases: Vec<Case>,
    fault: Option<(Stimulus, Failure)>,
    dut: Option<Dut>,
) -> Result<Option<Unexplained>> {
    let decoder = &space.decoder(guess)?;
    let (mut wrong, _) = judge.split(decoder, cases.clone())?;
    if let Some((stimulus, fault)) = fault {
        let (frames, words, failures) = (wrong.len() + 1, stimulus.words.clone(), vec![fault]);
        return Ok(Some(Unexplained { frames, words, portable: false, failures, hints: Vec::new(), stimulus }));
    }
    if wrong.is_empty() {
        return Ok(None);
    }
    let mut hints = hints(space, judge, guess, &cases, &wrong)?;

    // Our own conventions judge, since the guess may have been bent to fit the bug.
    let plain = space.decoder(&guess.clone().into_iter().filter(|(key, _)| key.starts_with("code.")).collect())?;
    let has_one_answer = |case: &Case| {
        let blind_to_metrics = Judge { fields: judge.fields & Fields::PORTABLE, ..judge };
        !blind_to_metrics.explains(decoder, case)
            && !blind_to_metrics.explains(&plain, case)
            && is_portable(&loaded(&plain, &case.stimulus), space.config.format, &case.stimulus.words)
    };
    wrong.sort_by_key(|case| (case.stimulus.kind == Kind::Stress, size(&case.stimulus)));
    let clear = wrong.iter().take(SAMPLE).find(|case| has_one_answer(case));
    let (portable, mut case) = (clear.is_some(), clear.unwrap_or(&wrong[0]).clone());
    if let Some(dut) = dut {
        let still_shows = |case: &Case| if portable { has_one_answer(case) } else { !judge.explains(decoder, case) };
        match shrunk(&case, dut, still_shows)? {
            Some(smaller) => case = smaller,
            None => hints.push(
                "sent alone, this frame is answered rightly: the DUT depends on earlier frames or on stalls".into(),
            ),
        }
    }
    if !portable && hints.is_empty() {
        hints.push(
            "no frame that all right decoders answer alike was found among them, so the cause may be a habit that no key \
             describes, such as the ties of a sorting network. A set from `vectors --portable` still checks such a DUT"
                .into(),
        );
    }
    let (failures, Case { stimulus, .. }) = (judge.differences(decoder, &case), case);
    Ok(Some(Unexplained { frames: wrong.len(), words: stimulus.words.clone(), portable, failures, hints, stimulus }))
}

fn size(stimulus: &Stimulus) -> u64 {
    stimulus.words.iter().map(|word| u64::from(word.unsigned_abs())).sum()
}

/// The smallest frame that is found by halving and clearing runs of words. `None` if the frame alone does not show it.
fn shrunk(case: &Case, dut: Dut, still_shows: impl Fn(&Case) -> bool) -> Result<Option<Case>> {
    let mut smallest_of = |mut frames: Vec<Stimulus>| -> Result<Option<Case>> {
        frames.sort_by_key(size);
        let Answers { answers, .. } = dut(&frames)?;
        Ok(frames.into_iter().zip(answers).map(|(stimulus, answer)| Case { stimulus, answer }).find(&still_shows))
    };
    let Some(first) = smallest_of(vec![case.stimulus.clone()])? else { return Ok(None) };
    let (mut case, mut run) = (first.clone(), first.stimulus.words.len());
    for round in 0..SHRINK_ROUNDS {
        let (frame, mut frames) = (&case.stimulus, Vec::new());
        for (start, divisor) in (0..frame.words.len()).step_by(run).flat_map(|start| [(start, 2), (start, i32::MAX)]) {
            let mut smaller = Stimulus { sent: None, ebn0: None, ..frame.clone() };
            smaller.words.iter_mut().skip(start).take(run).for_each(|word| *word /= divisor);
            frames.extend((smaller.words != frame.words).then_some(smaller));
        }
        if frames.is_empty() {
            break;
        }
        let start = round * SHRINK_FRAMES % frames.len();
        frames.rotate_left(start);
        frames.truncate(SHRINK_FRAMES);
        match smallest_of(frames)? {
            Some(smaller) => case = smaller,
            None if run == 1 => break,
            None => run = run.div_ceil(2),
        }
    }
    // It was answered among others.
    Ok(Some(smallest_of(vec![case.stimulus])?.unwrap_or(first)))
}

/// Causes that are bugs or mistakes, and so are named but never taken as an explanation.
fn hints(space: &Space, judge: Judge, guess: &Guess, cases: &[Case], wrong: &[Case]) -> Result<Vec<String>> {
    let (decoder, mut hints) = (&space.decoder(guess)?, Vec::new());
    let is_all_explained = |judge: Judge, cases: Vec<Case>| -> Result<bool> {
        Ok(!cases.is_empty() && Search::new(space, judge, &cases).nearest(guess.clone())?.misses().is_empty())
    };
    if cases.iter().any(|case| !case.answer.payload.bytes().all(|digit| b"01".contains(&digit))) {
        hints.push("some payloads have X or Z bits".into());
    }

    let least = -1 << (judge.format.input_bits() - 1);
    let holds_it = |case: &&Case| case.stimulus.words.contains(&least);
    let others = || cases.iter().filter(|case| !holds_it(case)).cloned().collect();
    if 4 * wrong.iter().filter(holds_it).count() >= 3 * wrong.len() && is_all_explained(judge, others())? {
        hints.push(crate::flags::phrase!(
            "only frames that hold the input word {least} are unexplained. If that word can reach your decoder, this is \
             a bug. If it cannot, say so, and match again: --set {INPUT}=never"
        ));
    }

    let is_blank = |case: &Case| case.answer.metrics.iter().all(|metric| metric.is_none_or(|metric| metric == 0));
    if judge.fields.contains(Field::Metrics) && cases.iter().all(is_blank) {
        hints.push(crate::flags::phrase!(
            "the DUT's metrics are always 0. If it puts none out, leave them out: --check payload,crc"
        ));
    }

    let of_payloads = Judge { fields: Fields::from_iter([Field::Payload]), ..judge };
    let sample: Vec<Case> = cases.iter().step_by(cases.len().div_ceil(SAMPLE)).cloned().collect();
    let misses = |decoder: &Decoder, change: Change| {
        let mut sample = sample.clone();
        sample.iter_mut().for_each(change);
        of_payloads.split(decoder, sample).map(|(wrong, _)| wrong.len())
    };
    let (nearest, stated) = (misses(decoder, &|_| {})?, space.decoder(&Guess::new())?);
    let mut causes: Vec<(usize, String)> = Vec::new();
    let mut try_cause = |what: String, other: &dyn Fn(&mut Decoder), change: Change| -> Result<()> {
        for mut decoder in [decoder.clone(), stated.clone()] {
            other(&mut decoder);
            causes.push((misses(&decoder, change)?, what.clone()));
        }
        Ok(())
    };
    let list = decoder.options.list;
    for size in (0..=6).map(|log| 1 << log).filter(|&size| size != list.size && size <= 2 * list.size) {
        try_cause(format!("it had decoder.list_size = {size}"), &|decoder| decoder.options.list.size = size, &|_| {})?;
    }
    if decoder.code.has_joins() {
        let other = if list.handoff == Handoff::Best { Handoff::List } else { Handoff::Best };
        try_cause("it had the other decoder.handoff".into(), &|decoder| decoder.options.list.handoff = other, &|_| {})?;
    }
    let negate = |case: &mut Case| case.stimulus.words.iter_mut().for_each(|word| *word *= -1);
    let reverse_payload = |case: &mut Case| case.answer.payload = case.answer.payload.chars().rev().collect();
    let scramble = |Case { stimulus, .. }: &mut Case| {
        let words = stimulus.words.iter_mut().zip(stimulus.setup.code.inversions());
        words.for_each(|(word, inverted)| *word *= if inverted { -1 } else { 1 });
    };
    let changes: [(&str, Change); 6] = [
        ("it did not descramble: leave code.scrambling out", &scramble),
        ("it had the other decoder.early_stop", &|case| case.stimulus.setup.early_stop ^= true),
        ("a positive LLR meant 1: negate them in the wrapper", &negate),
        ("it got the LLRs last first", &|case| case.stimulus.words.reverse()),
        ("it put the payload out last bit first", &reverse_payload),
        ("it got the LLRs last first, and put the payload out so too", &|case| {
            case.stimulus.words.reverse();
            reverse_payload(case);
        }),
    ];
    for (what, change) in changes {
        try_cause(what.into(), &|_| {}, change)?;
    }
    if let Some((_, what)) = causes.into_iter().min().filter(|(misses, _)| nearest >= 8 && 3 * misses < 2 * nearest) {
        hints.push(format!("the DUT decodes as if {what}"));
    }
    Ok(hints)
}
