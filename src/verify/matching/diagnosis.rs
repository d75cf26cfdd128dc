//! What to tell the user when nothing explains a DUT: a small frame that shows it, and what it may come from.

use serde::Serialize;

use super::evidence::{Case, Dut, Judge, loaded};
use super::groups::{self, Group, Sorted, Suspect};
use super::space::{Guess, Space};
use crate::bits::Bits;
use crate::code::Code;
use crate::config::Config;
use crate::decode::{Decoder, Handoff};
use crate::error::Result;
use crate::vectors::{Field, Fields, Kind, Stimulus, is_portable, shrink, size};
use crate::verify::answer::Answers;
use crate::verify::report::Failure;

/// On how many cases a suspected cause is tried, and among how many a portable one is looked for.
const SAMPLE: usize = 200;
/// A long code gets fewer: about so many, times N times L.
const SAMPLE_WORK: usize = 1 << 19;

/// On so many wrong answers, each of the codes near the stated one is tried.
const SCREEN: usize = 24;

type Change<'a> = &'a dyn Fn(&mut Case);

/// A frame that no configuration explains.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Unexplained {
    /// How many of all the frames the nearest configuration does not explain.
    pub frames: usize,
    /// Those frames, by the habit that they could depend on.
    pub groups: Vec<Group>,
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
    let (wrong, _) = judge.split(decoder, cases.clone())?;
    if let Some((stimulus, fault)) = fault {
        let (frames, words, failures) = (wrong.len() + 1, stimulus.words.clone(), vec![fault]);
        let (groups, hints) = (Vec::new(), Vec::new());
        return Ok(Some(Unexplained { frames, groups, words, portable: false, failures, hints, stimulus }));
    }
    if wrong.is_empty() {
        return Ok(None);
    }
    let (frames, Sorted { groups, telling: mut wrong, hints: of_groups }) =
        (wrong.len(), groups::sort(judge, decoder, &cases, &wrong)?);
    let mut hints = [of_groups, hints(space, judge, guess, &cases)?].concat();
    let of_payloads = Judge { fields: Fields::from_iter([Field::Payload]), ..judge };
    let gives_payloads = |decoder: &Decoder| wrong.iter().all(|case| of_payloads.explains(decoder, case));
    let is_no_habit = groups.last().is_some_and(|group| group.habit.is_none());
    if is_no_habit && (gives_payloads(decoder) || gives_payloads(&space.decoder(&Guess::new())?)) {
        hints.push("those frames have the right payload, so look at how the DUT puts out its flags and metrics".into());
    }
    let habits = [Suspect::Ties, Suspect::MostNegative].map(|suspect| groups::opened(decoder, &[suspect]));
    let depends_on = |case: &Case| habits.each_ref().map(|open| !judge.stands(open, case));

    // Our own conventions judge, since the guess may have been bent to fit the bug.
    let plain = space.decoder(&guess.clone().into_iter().filter(|(key, _)| key.starts_with("code.")).collect())?;
    let has_one_answer = |case: &Case| {
        let blind_to_metrics = Judge { fields: judge.fields & Fields::PORTABLE, ..judge };
        let by_guess = Case { answer: judge.expected(decoder, &case.stimulus), stimulus: case.stimulus.clone() };
        is_no_habit
            && !blind_to_metrics.explains(decoder, case)
            && blind_to_metrics.explains(&plain, &by_guess)
            && is_portable(&loaded(&plain, &case.stimulus), space.config.format, &case.stimulus.words)
    };
    wrong.sort_by_key(|case| (case.stimulus.kind == Kind::Stress, size(&case.stimulus)));
    let clear = wrong.iter().take(SAMPLE).find(|case| has_one_answer(case));
    let (portable, mut case) = (clear.is_some(), clear.unwrap_or(&wrong[0]).clone());
    if let Some(dut) = dut {
        let habits = depends_on(&case);
        let still_shows = |case: &Case| match portable {
            true => has_one_answer(case),
            false => judge.refutes(decoder, case) && depends_on(case) == habits,
        };
        match shrunk(&case, dut, still_shows)? {
            Some(smaller) => case = smaller,
            None => hints.push(
                "sent alone, this frame is answered rightly: the DUT depends on earlier frames or on stalls".into(),
            ),
        }
    }
    let (failures, Case { stimulus, .. }) = (judge.differences(decoder, &case), case);
    Ok(Some(Unexplained { frames, groups, words: stimulus.words.clone(), portable, failures, hints, stimulus }))
}

/// `None` if the frame alone does not show it.
fn shrunk(case: &Case, dut: Dut, still_shows: impl Fn(&Case) -> bool) -> Result<Option<Case>> {
    shrink(
        &case.stimulus,
        |case: &Case| &case.stimulus,
        |frames| {
            let Answers { answers, .. } = dut(&frames)?;
            Ok(frames.into_iter().zip(answers).map(|(stimulus, answer)| Case { stimulus, answer }).find(&still_shows))
        },
    )
}

/// Causes that are bugs or mistakes, and so are named but never taken as an explanation.
fn hints(space: &Space, judge: Judge, guess: &Guess, cases: &[Case]) -> Result<Vec<String>> {
    let (decoder, mut hints) = (&space.decoder(guess)?, Vec::new());
    if cases.iter().any(|case| !case.answer.payload.bytes().all(|digit| b"01".contains(&digit))) {
        hints.push("some payloads have X or Z bits".into());
    }

    let is_blank = |case: &Case| case.answer.metrics.iter().all(|metric| metric.is_none_or(|metric| metric == 0));
    if judge.fields.contains(Field::Metrics) && cases.iter().all(is_blank) {
        hints.push(crate::flags::phrase!(
            "the DUT's metrics are always 0. If it puts none out, leave them out: --check payload,crc"
        ));
    }

    let of_payloads = Judge { fields: Fields::from_iter([Field::Payload]), ..judge };
    let affordable = (SAMPLE_WORK / (decoder.code.length() * decoder.options.list.size)).clamp(32, SAMPLE);
    let sample: Vec<Case> = cases.iter().step_by(cases.len().div_ceil(affordable)).cloned().collect();
    let misses = |decoder: &Decoder, change: Change| {
        let mut sample = sample.clone();
        sample.iter_mut().for_each(change);
        let explained = judge.map("looking for a cause", &sample, |case| of_payloads.explains(decoder, case));
        explained.map(|explained| explained.into_iter().filter(|explained| !explained).count())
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
    let packet = space.config.setup().to_packet();
    let has_the_code = |case: &Case| case.stimulus.setup.to_packet() == packet;
    let own = Vec::from_iter(cases.iter().filter(|case| has_the_code(case)).take(5 * SAMPLE));
    let load = |code: &Code, case: &mut Case| {
        if has_the_code(case) {
            case.stimulus.setup.code = code.clone();
        }
    };
    let telling = own.iter().filter(|case| !of_payloads.explains(&stated, case));
    let telling = Vec::from_iter(telling.take(SCREEN).map(|&case| case.clone()));
    let near = near_codes(space.config);
    let scores = judge.map("looking for a frozen set", &near, |code| {
        let mut telling = telling.clone();
        telling.iter_mut().for_each(|case| load(code, case));
        telling.iter().filter(|case| !of_payloads.explains(&stated, case)).count()
    })?;
    let best = near.into_iter().zip(scores).min_by_key(|&(_, misses)| misses).map(|(code, _)| code);
    let read = (0..stated.code.segments()).filter_map(|segment| other_frozen_set(judge, decoder, segment, &own));
    for code in read.chain(best) {
        let only_in = |one: &Code, other: &Code| {
            let positions =
                (one.whole_info() & !other.whole_info()).iter_ones().map(|at| at.to_string()).collect::<Vec<_>>();
            positions.join(", ")
        };
        let what = format!(
            "it had another frozen set, in which positions {} are frozen and {} are not: give yours as code.construction",
            only_in(&decoder.code, &code),
            only_in(&code, &decoder.code)
        );
        try_cause(what, &|_| {}, &|case| load(&code, case))?;
    }
    if let Some((_, what)) = causes.into_iter().min().filter(|(misses, _)| nearest >= 8 && 3 * misses < 2 * nearest) {
        hints.push(format!("the DUT decodes as if {what}"));
    } else if 10 * nearest >= 9 * sample.len() {
        hints.push(
            "nearly every payload is another: check the frozen set, the CRC, any scrambling, and the order of the LLRs and the bits"
                .into(),
        );
    }
    Ok(hints)
}

/// The codes of the common constructions, and those in which two positions of nearly the least unfrozen weight change places.
fn near_codes(config: &Config) -> Vec<Code> {
    let (info, length) = (config.code.whole_info(), config.code.segment_length());
    let weight =
        |at: usize| (0..length.ilog2()).map(|bit| (at >> bit & 1) as f64 * libm::exp2(f64::from(bit) / 4.0)).sum();
    let nearest = |is_unfrozen: bool| {
        let of_segment = |start: usize| {
            let positions = |kind: bool| Vec::from_iter((start..start + length).filter(|&at| info[at] == kind));
            let least = positions(true).into_iter().map(weight).fold(weight(length - 1), f64::min);
            let mut near = positions(is_unfrozen);
            near.sort_by(|&a, &b| (weight(a) - least).abs().total_cmp(&(weight(b) - least).abs()));
            near.into_iter().take(3)
        };
        Vec::from_iter((0..info.len()).step_by(length).flat_map(of_segment))
    };
    let mut constructions = ["nr", "alpha_beta", "bhattacharyya", "gaussian"].map(String::from).to_vec();
    for (out, into) in nearest(true).into_iter().flat_map(|out| nearest(false).into_iter().map(move |into| (out, into)))
    {
        let swapped = Vec::from_iter((0..info.len()).filter(|&at| info[at] != (at == out || at == into)));
        constructions.push(format!("{{method: explicit, info: {swapped:?}}}"));
    }
    let code = |construction| config.with(&[format!("code.construction={construction}")]).ok().map(|other| other.code);
    constructions.into_iter().filter_map(code).filter(|code| code.whole_info() != info).collect()
}

/// The code that the DUT seems to decode, if that has as many other positions of a segment unfrozen.
fn other_frozen_set(judge: Judge, decoder: &Decoder, segment: usize, cases: &[&Case]) -> Option<Code> {
    let (code, stated) = (&decoder.code, decoder.code.info(segment));
    // Those do not put out the bits of `u` in their order.
    if code.standard().is_some() || code.layout().systematic {
        return None;
    }
    let frame = |Case { stimulus, answer }: &&Case| {
        let mut payload: Bits = answer.payload.chars().map(|digit| digit == '1').collect();
        payload.resize(code.payload_bits(), false);
        (judge.llrs(stimulus), payload)
    };
    let frames = Vec::from_iter(cases.iter().map(frame));
    let found = decoder.positions_of_share(segment, &frames);
    // The answers do not hold the CRC, so it is taken to stand where it was stated, as far as it can.
    let mut rest = Vec::from_iter(found.last()? + 1..stated.len());
    rest.sort_by_key(|&position| std::cmp::Reverse((stated[position], position)));
    let mut info = Bits::repeat(false, stated.len());
    found.iter().chain(rest.get(..code.check(segment).width())?).for_each(|&position| info.set(position, true));
    (info.count_ones() == stated.count_ones() && info != stated).then(|| code.clone().with_info(segment, info))
}
