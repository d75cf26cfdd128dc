//! A set's stimulus and responses, in the layout that another bench reads.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::digits::written;
use super::layout::{AnswerLayout, LlrFormat, MAX_WORD, Order, Radix};
use super::words::Words;
use crate::bits::to_text;
use crate::code::{Check, Covers};
use crate::error::{Context, Result, bail, ensure};
use crate::files::StagedFolder;
use crate::flags::default_from_flags;
use crate::hw::{Setup, encoder};
use crate::monitor::Monitor;
use crate::vectors::{Field, Response, VectorSet};
use crate::verify::answer::padded;

const DESCRIPTION: &str = "export.json";
const FORMAT: &str = "pppolar-export";
const KINDS: [&str; 7] = ["stimulus", "response", "frozen", "code", "tau_mask", "setup", "sizes"];

/// How a file holds a frame's LLRs, or an encoder's payload bits. By default that is one a line, in hex.
#[derive(Debug, Clone, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StimulusLayout {
    /// How a line is written
    #[arg(long, value_enum, default_value = "hex", help_heading = "The stimulus")]
    pub radix: Radix,
    /// The LLRs or payload bits in a line; 0 is the whole frame
    #[arg(long, value_name = "COUNT", default_value_t = 1, help_heading = "The stimulus")]
    pub lanes: usize,
    /// A space or a comma between a line's LLRs [default: they make one word, unless decimal]
    #[arg(long, value_name = "CHARACTER", help_heading = "The stimulus")]
    pub separator: Option<char>,
    /// Which end of a line holds index 0
    #[arg(long, value_enum, default_value = "msb_first", help_heading = "The stimulus")]
    pub order: Order,
    /// How the LLRs are signed
    #[arg(long, value_enum, default_value = "twos_complement", help_heading = "The stimulus")]
    pub llr_format: LlrFormat,
    /// The width of an LLR [default: the set's]
    #[arg(long, value_name = "BITS", help_heading = "The stimulus")]
    pub llr_bits: Option<u32>,
    /// A positive LLR is to mean 1
    #[arg(long, help_heading = "The stimulus")]
    pub negate: bool,
}

default_from_flags!(StimulusLayout);

impl StimulusLayout {
    fn check(&self, set: &VectorSet) -> Result<()> {
        let input_bits = set.input_bits();
        ensure!(
            !set.is_for_encoder() || !self.negate && self.llr_bits.is_none() && self.llr_format == LlrFormat::default(),
            "an encoder takes bits, so --negate, --llr-bits and --llr-format have no meaning for its set"
        );
        ensure!(self.lanes <= MAX_WORD, "--lanes must be from 0 to {MAX_WORD}");
        ensure!(self.separator.is_none_or(|letter| " ,".contains(letter)), "--separator must be a space or a comma");
        ensure!(
            self.llr_bits.is_none_or(|bits| (input_bits..=32).contains(&bits)),
            "--llr-bits must be from {input_bits}, the width of the set's words, to 32"
        );
        ensure!(
            self.radix != Radix::Decimal || self.llr_format == LlrFormat::TwosComplement,
            "decimal LLRs are written with their signs, so --llr-format is for hex and binary"
        );
        Ok(())
    }

    /// Neither a negated word nor one in sign and magnitude can be the most negative one, so that is clamped.
    fn llr(&self, word: i32, bits: usize) -> String {
        let (is_sign_magnitude, most) = (self.llr_format == LlrFormat::SignMagnitude, (1i64 << (bits - 1)) - 1);
        let value = if self.negate { (-i64::from(word)).min(most) } else { word.into() };
        match self.radix {
            Radix::Decimal => value.to_string(),
            _ if is_sign_magnitude => format!("{}{:02$b}", u8::from(value < 0), value.abs().min(most), bits - 1),
            _ => format!("{:0bits$b}", value & (2 * most + 1)),
        }
    }

    fn lines(&self, words: &[i32], bits: usize) -> String {
        let lanes = if self.lanes == 0 { words.len() } else { self.lanes };
        let line = |beat: &[i32]| {
            let mut llrs: Vec<String> = (0..lanes).map(|lane| self.llr(*beat.get(lane).unwrap_or(&0), bits)).collect();
            if self.order == Order::LsbFirst {
                llrs.reverse();
            }
            let separator = self.separator.unwrap_or(' ').to_string();
            match (self.radix, self.separator) {
                (Radix::Decimal, _) => llrs.join(&separator) + "\n",
                (radix, Some(_)) => Vec::from_iter(llrs.iter().map(|llr| written(llr, radix))).join(&separator) + "\n",
                (radix, None) => written(&llrs.concat(), radix) + "\n",
            }
        };
        words.chunks(lanes).map(line).collect()
    }
}

/// Bits with index 0 first as a word's digits, or the other way round.
pub(super) fn ordered(bits: &str, order: Order) -> String {
    if order == Order::MsbFirst { bits.into() } else { bits.chars().rev().collect() }
}

/// A word a line, and the further numbers after the last.
fn response_lines(layout: &AnswerLayout, answer: &str, response: &Response, segments: usize) -> String {
    let bits = layout.answer_bits.unwrap_or(answer.len());
    let word = |start: usize| {
        let part = padded(&answer[start..answer.len().min(start + bits)], bits);
        written(&ordered(&part, layout.answer_order), layout.answer_radix)
    };
    let numbers = layout.gives.iter().flat_map(|field| match field {
        Field::Crc => match response.segment_crc {
            Some(flags) => (0..segments).map(|segment| (flags >> segment & 1).into()).collect(),
            None => response.crc.map(u64::from)[..segments].to_vec(),
        },
        Field::Metrics => response.metrics.map(u64::from)[..segments.min(2)].to_vec(),
        Field::StoppedEarly => vec![response.stopped_early.into()],
        Field::Cycles => Vec::from_iter(response.cycles),
        Field::Payload | Field::Sent => Vec::new(),
    });
    let words: Vec<String> = (0..answer.len()).step_by(bits).map(word).collect();
    words.join("\n") + &String::from_iter(numbers.map(|number| format!(" {number}"))) + "\n"
}

/// All of a code that the other files lack, as decimal numbers.
fn setup_line(Setup { code, early_stop }: &Setup) -> String {
    let matching = code.rate_matching().map_or(0, |matching| matching.mode as u32 + 1);
    let (covers, share) = (code.covers() == Covers::Payload, code.share(0).len() as u32);
    let mut numbers = vec![code.family().number(), matching, (*early_stop).into(), covers.into(), share];
    let of_check = |check: Check| [check.crc.width, check.crc.poly, check.crc.init, check.mask()];
    numbers.extend(code.checks().chain([Check::NONE]).take(2).flat_map(of_check));
    numbers.extend([code.c_init().is_some().into(), code.c_init().unwrap_or(0)]);
    numbers.extend(code.checks().skip(2).flat_map(of_check));
    decimal_line(&numbers)
}

/// What a core takes that works out a 5G code by itself; then what the other files lack of an uplink code.
fn sizes_line(Setup { code, early_stop }: &Setup) -> String {
    let scrambling = code.scrambling().map_or([0; 4], |from| [1, from.c_init(), from.id.into(), from.rnti.into()]);
    let check = |index| code.parity_checks().get(index).map_or(0, |&position| position as u32);
    let uplink = [code.segments() as u32, check(0), check(1), check(2)];
    let sizes = [code.payload_bits() as u32, code.sent_bits() as u32];
    decimal_line(
        &[&[code.family().number()][..], &sizes, &[code.check(0).mask(), (*early_stop).into()], &scrambling, &uplink]
            .concat(),
    )
}

fn decimal_line(numbers: &[u32]) -> String {
    Vec::from_iter(numbers.iter().map(u32::to_string)).join(" ") + "\n"
}

fn check_replaceable(folder: &Path) -> Result<()> {
    if !folder.exists() {
        return Ok(());
    }
    let is_export = std::fs::read_to_string(folder.join(DESCRIPTION)).is_ok_and(|text| text.contains(FORMAT));
    for entry in std::fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let kind = name.strip_suffix(".txt").map(|stem| stem.trim_end_matches(|letter: char| letter.is_ascii_digit()));
        let is_ours = name == DESCRIPTION || kind.is_some_and(|kind| KINDS.contains(&kind.trim_end_matches('_')));
        ensure!(
            is_export && is_ours,
            "`{name}` is not part of an export, so this folder is left alone; choose another --out"
        );
    }
    Ok(())
}

/// Writes the files, all or nothing. With `per_frame`, each frame has a stimulus and a response file of its own.
pub(crate) fn export(
    set: &VectorSet,
    (stimulus_layout, answer_layout): (&StimulusLayout, &AnswerLayout),
    per_frame: bool,
    out: &Path,
    monitor: Monitor,
) -> Result<()> {
    let (input_bits, frames) = (set.input_bits(), set.frame_count());
    stimulus_layout.check(set)?;
    let answer_layout = &answer_layout.for_set(set)?;
    if let Some(absent) = answer_layout.gives.iter().find(|field| !set.fields().contains(**field)) {
        bail!("--gives names {}, but the set has only {}", absent.name(), set.fields());
    }
    let (records, words) = (set.records()?, Words::new(set, answer_layout.answer)?);
    check_replaceable(out).in_file(out)?;

    let (folder, llr_bits) = (StagedFolder::new(out)?, stimulus_layout.llr_bits.unwrap_or(input_bits) as usize);
    let shared_file = |kind| File::create(folder.path(&format!("{kind}.txt"))).map(BufWriter::new).in_file(out);
    let own_files = if per_frame { 2 } else { 0 };
    let mut files = KINDS[own_files..].iter().map(shared_file).collect::<Result<Vec<_>>>()?;
    for (frame, record) in (0..).zip(records) {
        monitor.progress("frames exported", frame, frames)?;
        let (stimulus, response) = record?;
        let (code, answer) = (&stimulus.setup.code, words.expected(&stimulus, &response).in_file(&set.folder)?);
        let (mut frozen, unfrozen) = (vec!['1'; code.length()], code.unfrozen());
        unfrozen.iter().for_each(|&position| frozen[position] = '0');
        let masks = String::from_iter(code.joins().iter().map(|mask| to_text(mask)));
        let texts = [
            stimulus_layout.lines(&stimulus.words, llr_bits),
            response_lines(answer_layout, &answer, &response, code.segments()),
            ordered(&String::from_iter(frozen), stimulus_layout.order) + "\n",
            format!("{} {} {} {}\n", code.length(), unfrozen.len(), code.payload_bits(), code.sent_bits()),
            ordered(&padded(&masks, code.length() / 2), stimulus_layout.order) + "\n",
            setup_line(&stimulus.setup),
            sizes_line(&stimulus.setup),
        ];
        for (kind, text) in KINDS.iter().zip(&texts[..own_files]) {
            // All numbers have one width, so that the names sort as the frames do.
            let name = format!("{kind}_{frame:0width$}.txt", width = (frames - 1).to_string().len());
            std::fs::write(folder.path(&name), text).in_file(out)?;
        }
        for (file, text) in files.iter_mut().zip(&texts[own_files..]) {
            file.write_all(text.as_bytes()).in_file(out)?;
        }
    }
    files.iter_mut().try_for_each(Write::flush).in_file(out)?;
    let parameters = if set.is_for_encoder() { encoder::parameters(&set.design()) } else { set.design().parameters() };
    let mut description = json!({
        "format": FORMAT,
        "version": 1,
        "set": set.identity(),
        "frames": frames,
        "llr_bits": llr_bits,
        "parameters": BTreeMap::from_iter(parameters),
        "per_frame": per_frame,
        "stimulus": stimulus_layout,
        "response": answer_layout,
    });
    if !set.open_habits().is_empty() {
        description["open"] = json!(set.open_habits());
    }
    std::fs::write(folder.path(DESCRIPTION), format!("{description:#}\n")).in_file(out)?;
    check_replaceable(out).in_file(out)?;
    folder.commit()
}
