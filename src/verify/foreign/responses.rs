//! The answers that another simulator's bench wrote to files.

use std::collections::VecDeque;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::digits;
use super::export::ordered;
use super::layout::{AnswerKind, AnswerLayout, Radix};
use super::words::Words;
use crate::bits::to_text;
use crate::error::{Context, Error, Result};
use crate::files::{self, Lines, quote};
use crate::hw::Setup;
use crate::monitor::{Monitor, Warning};
use crate::vectors::{Field, Response, Stimulus, VectorSet};
use crate::verify::answer::{Answer, Answers, padded};
use crate::verify::bench::Task;
use crate::verify::report::{Failure, Report};

/// The words of some files, one after the other. White space and commas part them, and comments are left out.
struct Tokens<'a> {
    later_files: &'a [PathBuf],
    file: Option<(&'a Path, Lines<Box<dyn BufRead>>)>,
    rest_of_line: VecDeque<String>,
}

impl Tokens<'_> {
    fn place(&self) -> String {
        let Some((path, lines)) = &self.file else { return String::new() };
        format!("{}, line {}", files::name(path), lines.number)
    }

    fn next(&mut self) -> Result<Option<String>> {
        while self.rest_of_line.is_empty() {
            let line = self.file.as_mut().map(|(_, lines)| lines.next_line()).transpose();
            if let Some(line) = line.context(self.place())?.flatten() {
                let data = line.split("//").next().and_then(|data| data.split('#').next()).unwrap_or_default();
                let tokens = data.split(|letter: char| letter.is_whitespace() || letter == ',');
                self.rest_of_line.extend(tokens.filter(|token| !token.is_empty()).map(String::from));
            } else if let Some(path) = self.later_files.split_off_first() {
                self.file = Some((path, files::lines(path)?));
            } else {
                break;
            }
        }
        Ok(self.rest_of_line.pop_front())
    }

    /// Its binary digits, highest first; `None` at the end of the files.
    fn word(&mut self, bits: usize, radix: Radix, what: &dyn Fn() -> String) -> Result<Option<String>> {
        let refusal = |tokens: &Self, token: &str| {
            let form = match radix {
                Radix::Binary => format!("{bits} binary digits"),
                Radix::Hex => format!("{bits} bits in {} hex digits", bits.div_ceil(4)),
                Radix::Decimal => format!("a decimal number below {}", 1u128 << bits),
            };
            Error::new(format!("{}: {} should be {}: {form}", tokens.place(), quote(token), what()))
        };
        self.next()?.map(|token| digits::read(&token, bits, radix).ok_or_else(|| refusal(self, &token))).transpose()
    }
}

/// A frame's answer as a file gives it.
struct Given {
    /// Index 0 first. The padding of its last word follows if that is not all zeros.
    bits: String,
    answer: Answer,
    /// Whether a decoder could have given those bits.
    is_possible: bool,
}

impl Given {
    /// `None` if the files end first.
    fn read(tokens: &mut Tokens, layout: &AnswerLayout, frame: u64, setup: &Setup) -> Result<Option<Self>> {
        let (kind, code) = (layout.answer, &setup.code);
        let (length, mut bits) = (kind.length(code), String::new());
        let flags = || crate::flags::phrase!("--answer, --answer-radix, --answer-bits or --gives");
        let what = || format!("frame {frame}'s {}, unless {} is wrong", kind.name(), flags());
        while bits.len() < length {
            let Some(word) = tokens.word(layout.answer_bits.unwrap_or(length), layout.answer_radix, &what)? else {
                return Ok(None);
            };
            bits += &ordered(&word, layout.answer_order);
        }
        if bits[length..].bytes().all(|digit| digit == b'0') {
            bits.truncate(length);
        }

        let meaning = kind.meaning(code, &bits);
        let unreadable = || if kind == AnswerKind::Payload { bits.clone() } else { "x".repeat(code.payload_bits()) };
        let payload = meaning.as_ref().map_or_else(unreadable, |meaning| to_text(&meaning.payload));
        let flag = |segment: usize| Some(meaning.as_ref()?.crc.as_ref()?[segment].into());
        let mut flags: Vec<Option<u32>> = (0..code.segments()).map(flag).collect();
        let mut answer = Answer { payload, reserved_flags: Some(0), metrics: [Some(0); 2], ..Answer::default() };
        if kind == AnswerKind::Sent {
            answer.sent.clone_from(&bits);
        }
        for &field in &layout.gives {
            let (numbers, width) = match field {
                Field::Crc => (&mut flags[..], 1),
                Field::Metrics => (&mut answer.metrics[..code.segments().min(2)], 32),
                Field::StoppedEarly => (std::slice::from_mut(&mut answer.stopped_early), 1),
                Field::Cycles => (std::slice::from_mut(&mut answer.cycles), 32),
                Field::Payload | Field::Sent => continue,
            };
            for number in numbers {
                let what = || format!("frame {frame}'s {}", field.name());
                let Some(word) = tokens.word(width, Radix::Decimal, &what)? else { return Ok(None) };
                *number = u32::from_str_radix(&word, 2).ok();
            }
        }
        // A flag that the decoder does not give follows from the rules: after an early stop none passes.
        let stop = (0..code.segments()).find(|&at| setup.early_stop && code.stops_at(at) && flags[at] == Some(0));
        if let Some(stop) = stop.filter(|_| !layout.gives.contains(&Field::Crc)) {
            flags[stop..].fill(Some(0));
        }
        let later = if code.segments() == 1 { &[Some(stop.is_none().into())] } else { &flags[1..] };
        answer.crc = [flags[0], later.iter().try_fold(1, |all, &flag| Some(all & flag?))];
        answer.segment_crc = flags.iter().try_rfold(0, |all, &flag| Some(all << 1 | flag?)).filter(|_| flags.len() > 2);
        Ok(Some(Self { bits, answer, is_possible: meaning.is_some() }))
    }
}

/// Gives whether to read on.
type Listener<'a> = dyn FnMut(u64, &Words, (&Stimulus, &Response), Given) -> Result<bool> + 'a;

/// Passes on each frame's answer. Gives a fault if the files hold too few or too many.
fn read(
    set: &VectorSet,
    paths: &[PathBuf],
    layout: &AnswerLayout,
    monitor: Monitor,
    listener: &mut Listener,
) -> Result<Option<Failure>> {
    let layout = &layout.for_set(set)?;
    let mut tokens = Tokens { later_files: paths, file: None, rest_of_line: VecDeque::new() };
    let (records, words, frames) = (set.records()?, Words::new(set, layout.answer)?, set.frame_count());
    for (frame, record) in (0..).zip(records) {
        monitor.progress("frames checked", frame, frames)?;
        let (stimulus, response) = record?;
        let Some(mut given) = Given::read(&mut tokens, layout, frame, &stimulus.setup)? else {
            let message = format!("the responses end after {frame} whole frames, but the set has {frames}");
            return Ok(Some(Failure::Fault { frame, message }));
        };
        // A frame that stops within a stage answers zeros, which a CRC that starts from zero would pass.
        let is_blank = response.stopped_early
            && stimulus.setup.code.stops_within_a_stage()
            && given.bits.bytes().all(|bit| bit == b'0');
        if is_blank && layout.answer != AnswerKind::Payload && !layout.gives.contains(&Field::Crc) {
            given.answer.crc = [Some(0); 2];
        }
        if !listener(frame, &words, (&stimulus, &response), given)? {
            return Ok(None);
        }
    }
    let has_more = tokens.next()?.is_some();
    let message = format!("{}: the responses go on after the set's last frame", tokens.place());
    Ok(has_more.then(|| Failure::Fault { frame: frames - 1, message }))
}

/// What the files answer to every frame, whatever the set expects.
pub(crate) fn answers_in_files(
    set: &VectorSet,
    paths: &[PathBuf],
    layout: &AnswerLayout,
    monitor: Monitor,
) -> Result<Answers> {
    let (mut answers, mut impossible) = (Vec::new(), None);
    let miscounted = read(set, paths, layout, monitor, &mut |frame, _, _, given| {
        if !given.is_possible {
            let message = format!(
                "the answer has an unknown bit, a wrong parity-check bit, or a 1 in a frozen position or after its end: {}",
                given.bits
            );
            impossible = Some(Failure::Fault { frame, message });
            return Ok(false);
        }
        answers.push(given.answer);
        Ok(true)
    })?;
    Ok(Answers { answers, fault: impossible.or(miscounted) })
}

/// Checks the files against the whole set.
pub(crate) fn check_files(
    set: &VectorSet,
    paths: &[PathBuf],
    layout: &AnswerLayout,
    task: &Task,
    monitor: Monitor,
) -> Result<Report> {
    let (mut report, hides_flags) =
        (Report::new(0..set.frame_count()), !layout.fields(set.subject().ok().as_ref()).contains(Field::Crc));
    let miscounted = read(set, paths, layout, monitor, &mut |frame, words, (stimulus, response), given| {
        let mut failures = given.answer.differences(&Answer::from(response), frame, task.fields);
        // Wrong CRC bits beside a failed CRC show in no field. Only a set for one exact decoder, which has metrics, knows them.
        let has_crc_bits = failures.is_empty()
            && (task.fields.contains(Field::Crc) || hides_flags)
            && set.fields().contains(Field::Metrics);
        if layout.answer != AnswerKind::Payload
            && task.fields.contains(Field::Payload)
            && (has_crc_bits || !given.is_possible)
        {
            let expected = padded(&words.expected(stimulus, response)?, given.bits.len());
            let (field, observed) = (layout.answer.name().into(), given.bits.clone());
            failures.clear();
            if expected != observed {
                failures.push(Failure::Mismatch { frame, field, expected, observed });
            }
        }
        if !failures.is_empty()
            && report.failures.is_empty()
            && words.expected(stimulus, response)?.chars().rev().eq(given.bits.chars())
            && given.bits.chars().rev().ne(given.bits.chars())
        {
            monitor.warn(&Warning::new(
                "answer_reversed",
                crate::flags::phrase!("frame {frame} is right when read backwards, so try the other --answer-order"),
            ));
        }
        report.add(frame, failures);
        Ok(!task.fail_fast || report.failures.is_empty())
    })?;
    if let Some(fault) = miscounted {
        report.add(fault.frame(), vec![fault]);
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::fuzz;

    #[test]
    fn fuzz_responses() {
        let set = VectorSet::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1/frames")).unwrap();
        let line = |record: Result<(Stimulus, Response)>| {
            let Response { payload, crc, .. } = record.unwrap().1;
            format!("{} {},{} // a frame\n", to_text(&payload), u8::from(crc[0]), u8::from(crc[1]))
        };
        let whole: String = set.records().unwrap().map(line).collect();
        let layout = AnswerLayout { gives: vec![Field::Crc], ..AnswerLayout::default() };
        let task = Task { frames: 0..6, fields: layout.fields(None), fail_fast: false };
        fuzz(&[&whole], |path| {
            let report = check_files(&set, &[path.into()], &layout, &task, Monitor::SILENT)?;
            assert!(report.is_sound() && (report.passed() || std::fs::read(path)? != whole.as_bytes()));
            Ok(())
        });
    }
}
