//! Opens a vector set, checks it, and reads its frames back.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::blocks::BlockExam;
use super::format::{self, BLOCK_FILES, CODE, DATA_FILES, FRAMES, RESPONSE, Response, SET, STIMULUS};
use super::manifest::Manifest;
use super::{Block, Exam, Field, Fields, Goals, Kind, Stimulus, Subject, Waiver, WrongDecoders};
use crate::code::Layout;
use crate::config::Config;
use crate::decode::Habit;
use crate::error::{Context, Error, Result, bail, ensure, printable};
use crate::files::fingerprint;
use crate::hw::{Design, Setup};
use crate::monitor::{Monitor, Warning};

/// Longer than any line of a set: the longest holds a payload and its sent bits.
const MAX_LINE: u64 = 1 << 18;

/// Enough frames to fill the SIMD engine.
const EXAMINED_AT_A_TIME: usize = 64;

#[derive(Debug, Clone)]
pub(crate) struct VectorSet {
    pub folder: PathBuf,
    manifest: Manifest,
}

impl VectorSet {
    /// Reads the manifest alone.
    pub fn open(folder: &Path) -> Result<Self> {
        let mut names = super::format::DATA_FILES.iter().chain([&super::format::MANIFEST]);
        names.try_for_each(|name| crate::files::note_input(&folder.join(name)))?;
        Ok(Self { folder: folder.into(), manifest: Manifest::read(folder)? })
    }

    pub fn design(&self) -> Design {
        self.manifest.design
    }

    /// The block that the vectors are for, if they are not for the whole decoder.
    pub fn block(&self) -> Option<Block> {
        self.manifest.block
    }

    pub fn frame_count(&self) -> u64 {
        self.manifest.frames
    }

    /// What a bench may compare.
    pub fn fields(&self) -> Fields {
        self.manifest.fields.unwrap_or(Fields::DECODER)
    }

    /// What was left open, and so is not covered.
    pub fn open_habits(&self) -> Vec<Habit> {
        self.manifest.open.clone()
    }

    pub fn is_for_encoder(&self) -> bool {
        self.fields().are_an_encoders()
    }

    /// Refuses an encoder's set, for which `job` has no meaning.
    pub fn require_decoder(&self, job: &str) -> Result<()> {
        ensure!(
            !self.is_for_encoder(),
            "{}: this set is for an encoder, but {job} is for decoders",
            self.folder.display()
        );
        Ok(())
    }

    /// The width of a stimulus word.
    pub fn input_bits(&self) -> u32 {
        format::input_bits(&self.design(), self.fields())
    }

    /// Refuses a set that our RTL cannot match, and that the hardware model cannot run.
    pub fn require_our_rtl(&self) -> Result<()> {
        match &self.manifest.beyond_hardware {
            None => Ok(()),
            Some(reason) => bail!(
                "{}: this set is for another {} than our RTL, so name yours with --dut: {}",
                self.folder.display(),
                self.fields().owner(),
                printable(reason, 300)
            ),
        }
    }

    /// The set's decoder. One that is beyond our hardware comes from the configuration in the manifest.
    pub fn subject(&self) -> Result<Subject> {
        if self.manifest.beyond_hardware.is_none() || self.is_for_encoder() {
            return Ok(self.outline());
        }
        let Some(config) = self.manifest.origin.get("config") else { bail!("the manifest has no `config`") };
        let config = Config::resolve(config.clone()).context("the manifest's `config`")?;
        ensure!(config.code.generator().is_none(), "a set does not hold the generator matrix of code.first.code");
        let (design, its) = (self.design(), config.design());
        ensure!(
            (its.format, its.list) == (design.format, design.list),
            "the manifest's `config` and `design` disagree"
        );
        Ok(self.outline().with_options(config.options))
    }

    /// The code packet has no room for this, since our hardware has only its own.
    fn layout(&self) -> Layout {
        let code = self.manifest.origin.get("config").filter(|_| self.manifest.beyond_hardware.is_some());
        let is_set = |key: &str| code.is_some_and(|config| config["code"][key] == true);
        Layout { systematic: is_set("systematic"), bit_reversed: is_set("bit_reversed") }
    }

    /// The set's decoder, but with the conventions of our hardware.
    pub(super) fn outline(&self) -> Subject {
        let mut subject = Subject::of_design(self.design());
        subject.fields = self.fields();
        subject.beyond_hardware.clone_from(&self.manifest.beyond_hardware);
        subject
    }

    /// What some frames tell if only `fields` are compared. It comes from the set's files, and from no record.
    pub fn wrong_decoders(&self, frames: Range<u64>, fields: Fields, monitor: Monitor) -> Result<WrongDecoders> {
        if let Some(block) = self.block() {
            let (mut lines, outputs) = (Lines::open(self.folder.join(RESPONSE))?, block.outputs(&self.design()));
            let mut exam = BlockExam::default();
            frames.into_iter().try_for_each(|_| lines.next_line().map(|word| exam.add(&outputs, word)))?;
            // A port that is not compared could be tied.
            let is_ignored = |name: &String| name.starts_with("cycles_o ") && !fields.contains(Field::Cycles);
            let (ignored, fail): (BTreeSet<_>, _) = exam.found.fail.into_iter().partition(is_ignored);
            return Ok(WrongDecoders { fail, pass: &exam.found.pass | &ignored });
        }
        let exam = Exam::new(&self.subject().unwrap_or_else(|_| self.outline()).only(fields));
        let mut records = self.records()?.take(frames.end as usize).skip(frames.start as usize);
        for start in frames.clone().step_by(EXAMINED_AT_A_TIME) {
            monitor.progress("trying wrong decoders", start - frames.start, frames.end - frames.start)?;
            let piece: Vec<_> = records.by_ref().take(EXAMINED_AT_A_TIME).collect::<Result<_>>()?;
            exam.add(&Vec::from_iter(piece.iter().map(|(stimulus, response)| (stimulus, response))));
        }
        Ok(exam.result())
    }

    /// What became of the goals, if this is a sign-off set.
    pub fn goals(&self, waivers: Option<Vec<Waiver>>, monitor: Monitor) -> Result<Option<Goals>> {
        let groups = self.manifest.origin.get("sign_off");
        let folder = self.folder.display();
        ensure!(groups.is_some() || waivers.is_none(), "{folder}: --waivers is for a set from `vectors --sign-off`");
        let checksum = groups.map(|groups| fingerprint([groups.to_string()]));
        let is_intact = self.manifest.sign_off_checksum.is_none() || self.manifest.sign_off_checksum == checksum;
        ensure!(is_intact, "{folder}: the manifest's `sign_off` was changed: it does not match its checksum");
        if checksum != self.manifest.sign_off_checksum {
            let message = format!("{folder}: its goals have no checksum, so a change to them would not be seen");
            monitor.warn(&Warning::new("unchecked_goals", message));
        }
        let any_architecture = self.has_goals_of_the_algorithm();
        let goals =
            groups.map(|groups| Goals::new(groups, waivers, monitor).map(|goals| Goals { any_architecture, ..goals }));
        goals.transpose().context(format!("{folder}: the manifest's `sign_off`"))
    }

    fn has_goals_of_the_algorithm(&self) -> bool {
        self.manifest.beyond_hardware.is_some() && !self.is_for_encoder()
    }

    /// The fields in which the goals of a sign-off set show. The algorithm's need the flags only if there are CRCs.
    pub fn fields_of_goals(&self) -> Fields {
        if !self.has_goals_of_the_algorithm() {
            return self.fields().without(Field::Cycles);
        }
        let mut groups = self.manifest.origin.get("sign_off").and_then(Value::as_array).into_iter().flatten();
        if groups.any(|group| group["goals"] == "crc_bits") {
            Fields::PORTABLE
        } else {
            Fields::PORTABLE.without(Field::Crc)
        }
    }

    /// The whole manifest.
    pub fn description(&self) -> Value {
        json!(self.manifest)
    }

    /// The origin of a set that is made of these frames of this one.
    pub fn origin_of_part(&self, frames: &[u64]) -> Value {
        let mut origin = self.manifest.origin.clone();
        origin.shift_remove("sign_off");
        origin.insert("taken_from".into(), json!({"set": self.identity(), "frames": frames}));
        origin.into()
    }

    /// Tells this set from any other.
    pub fn identity(&self) -> String {
        let goals = self.manifest.origin.get("sign_off").map(Value::to_string);
        fingerprint(self.manifest.checksums.values().chain(&goals))
    }

    /// Takes each file's checksum from the file, so that a changed set does not keep its identity.
    pub fn take_as_it_is(&mut self) {
        for name in DATA_FILES {
            if let Some(checksum) = self.manifest.checksums.get_mut(name) {
                *checksum = sha256(&self.folder.join(name)).unwrap_or_default().0;
            }
        }
    }

    pub fn file_names(&self) -> impl Iterator<Item = &'static str> {
        if self.block().is_some() { &BLOCK_FILES[..] } else { &DATA_FILES }.iter().copied().chain([format::MANIFEST])
    }

    /// Refuses a set of which any file differs from the manifest's checksum.
    pub fn check_sums(&self) -> Result<()> {
        for name in self.file_names().filter(|name| *name != format::MANIFEST) {
            let path = self.folder.join(name);
            let (checksum, bytes) = sha256(&path).in_file(&path)?;
            let fault = if bytes == 0 { "is empty" } else { "was changed or cut off" };
            let matches = self.manifest.checksums.get(name) == Some(&checksum);
            ensure!(matches, "{}: the file {fault}: it does not match its checksum in the manifest", path.display());
        }
        let path = self.folder.join(SET);
        let stated =
            format::hex_lines(&format::set_words(self.manifest.version, self.frame_count(), self.fields()), 32);
        let agree = self.block().is_some() || std::fs::read(&path).in_file(&path)? == stated;
        ensure!(agree, "{}: the manifest has another `version`, `frames` or `fields` than this file", path.display());
        Ok(())
    }

    /// The frames in order, each with its response.
    pub fn records(&self) -> Result<impl Iterator<Item = Result<(Stimulus, Response)>> + use<>> {
        let (frames, design, fields) = (self.frames()?, self.design(), self.fields());
        let mut responses = Lines::open(self.folder.join(RESPONSE))?;
        Ok(frames.map(move |stimulus| {
            let stimulus = stimulus?;
            let response = format::parse_response(&design, fields, &stimulus.setup.code, responses.next_line()?);
            let fault = || Error::new(format!("{}: this is not a response word of the design", responses.place()));
            Ok((stimulus, response.ok_or_else(fault)?))
        }))
    }

    /// The frames in order, read as they are asked for.
    pub fn frames(&self) -> Result<impl Iterator<Item = Result<Stimulus>> + use<>> {
        ensure!(self.block().is_none(), "{}: these are vectors for one block, not frames", self.folder.display());
        let open = |name| Lines::open(self.folder.join(name));
        let (mut code, mut stimulus, mut descriptions, design) =
            (open(CODE)?, open(STIMULUS)?, open(FRAMES)?, self.design());
        let (layout, mut previous) = (self.layout(), None::<(Vec<u32>, Setup)>);
        let (input_bits, is_for_encoder) = (self.input_bits(), self.is_for_encoder());
        Ok((0..self.frame_count()).map(move |_| {
            let mut packet = vec![code.word(32)?];
            while packet.len() < Setup::packet_length(packet[0]) {
                packet.push(code.word(32)?);
            }
            let setup = match &previous {
                Some((known, setup)) if *known == packet => setup.clone(),
                _ => Setup::from_packet(&packet)
                    .and_then(|setup| Ok(Setup { code: setup.code.laid_out(layout)?, ..setup }))
                    .context(code.place())?,
            };
            previous = Some((packet, setup.clone()));
            ensure!(design.takes(&setup.code), "{}: the code does not fit the manifest's design", code.place());
            let word = |_| Ok(format::signed(stimulus.word(input_bits)?, &design));
            let count = if is_for_encoder { setup.code.payload_bits() } else { setup.code.sent_bits() };
            let words = (0..count).map(word).collect::<Result<_>>()?;
            let parsed = serde_json::from_str(descriptions.next_line()?);
            let Description { kind, ebn0, sent } = parsed.context(descriptions.place())?;
            let sent = sent.map(|sent| sent.chars().map(|digit| digit == '1').collect());
            Ok(Stimulus { setup, words, kind, ebn0, sent })
        }))
    }
}

#[derive(Deserialize)]
struct Description {
    kind: Kind,
    ebn0: Option<f64>,
    sent: Option<String>,
}

/// A file's checksum and size.
fn sha256(path: &Path) -> Result<(String, usize)> {
    let (mut file, mut hash, mut total) = (BufReader::new(File::open(path)?), Sha256::new(), 0);
    loop {
        let block = file.fill_buf()?;
        if block.is_empty() {
            return Ok((hex::encode(hash.finalize()), total));
        }
        hash.update(block);
        let length = block.len();
        total += length;
        file.consume(length);
    }
}

struct Lines {
    path: PathBuf,
    reader: BufReader<File>,
    line: String,
    number: u64,
}

impl Lines {
    fn open(path: PathBuf) -> Result<Self> {
        Ok(Self { reader: BufReader::new(File::open(&path).in_file(&path)?), path, line: String::new(), number: 0 })
    }

    fn place(&self) -> String {
        format!("{}, line {}", self.path.display(), self.number)
    }

    fn next_line(&mut self) -> Result<&str> {
        self.line.clear();
        self.number += 1;
        let read = self.reader.by_ref().take(MAX_LINE).read_line(&mut self.line);
        read.map_err(|error| Error::new(format!("{}: {error}", self.place())))?;
        ensure!(self.line.ends_with('\n'), "{}: the file is cut off, or the line is too long", self.place());
        Ok(self.line.trim_end())
    }

    fn word(&mut self, bits: u32) -> Result<u32> {
        let word = u32::from_str_radix(self.next_line()?, 16).ok().filter(|word| word.unbounded_shr(bits) == 0);
        word.ok_or_else(|| Error::new(format!("{}: this is not a hex word of {bits} bits", self.place())))
    }
}
