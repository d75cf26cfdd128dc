//! What `vectors` is asked for.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Block;
use crate::config::Config;
use crate::error::{Result, bail, ensure};
use crate::flags::{self, default_from_flags};
use crate::jobs::llr_file::LlrFile;
use crate::jobs::ranges::{self, Points};
use crate::vectors::{MAX_FRAMES, Mix, Sort};

/// Which frames to write, and where.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The folder to write; an earlier vector set there is replaced
    #[arg(long, value_name = "DIR", default_value = "out/golden")]
    pub out: PathBuf,
    /// How many frames [default: 200, or as many as it takes to aim at every coverage bin and to fail wrong decoders; to sign off a decoder at least 5000]
    #[arg(long, value_name = "N", value_parser = frame_count)]
    pub frames: Option<u64>,
    /// Frame i depends on this and on i alone
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Only the frames with these numbers
    #[arg(long, value_name = "I,J", value_delimiter = ',')]
    pub index: Vec<u64>,
    /// Only noisy codewords, as `simulate` makes them, at these Eb/N0 (dB) in turn
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, value_parser = ranges::parse_points)]
    #[arg(default_value = ranges::NO_POINTS, hide_default_value = true)]
    pub ebn0: Points,
    /// Also send random codes that fit the design, of the same family or of all in hardware.supports; with --codes, those in a random order
    #[arg(long)]
    pub mix: bool,
    /// Also send this code: overrides of CONFIG, separated by semicolons
    #[arg(long, value_name = "KEY=VALUE;…")]
    pub variant: Vec<String>,
    /// Also send the codes of this YAML list, and make up no others
    #[arg(long, value_name = "FILE")]
    pub codes: Option<PathBuf>,
    /// A set for an encoder: payloads go in, and sent bits come out
    #[arg(long)]
    pub encoder: bool,
    /// Only frames on which every right decoder of this list size and these word lengths agrees
    #[arg(long)]
    pub portable: bool,
    /// Only frames in which a decoder's conventions show, for `match --responses`
    #[arg(long)]
    pub probes: bool,
    /// Choose frames and codes until every lane, slot, bank, sorter pair, CRC bit and payload bit shows in a result
    #[arg(long)]
    pub sign_off: bool,
    /// With --sign-off: the decoder cannot load other codes
    #[arg(long)]
    pub fixed_code: bool,
    /// With --sign-off: take the algorithm's goals, which show in the payload, even where our hardware gives the same answers
    #[arg(long)]
    pub any_architecture: bool,
    /// With --sign-off: fail on a goal that is neither reached nor waived in this YAML file
    #[arg(long, value_name = "FILE")]
    pub waivers: Option<PathBuf>,
    /// Vectors for one block, in place of frames; without --frames, every input where that is few enough
    #[arg(long, value_enum, ignore_case = true)]
    pub block: Option<Block>,
    /// The frames of this file, in place of made ones.
    #[command(flatten)]
    pub llr: Option<LlrFile>,
    /// Take a few frames of this set that hit every coverage bin that it does
    #[arg(long, value_name = "DIR", conflicts_with = "seed")]
    pub reduce: Option<PathBuf>,
    /// Run every frame on the cycle-accurate model, so that coverage and activity count them all; slower
    #[arg(long)]
    pub tick_all: bool,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = flags::threads())]
    pub threads: Option<usize>,
}

default_from_flags!(Options);

fn frame_count(text: &str) -> Result<u64> {
    let count = ranges::parse_count(text)?;
    ensure!(count <= MAX_FRAMES, "a vector set holds at most {MAX_FRAMES} frames");
    Ok(count)
}

/// What a set is made of.
#[derive(Clone, Copy)]
pub(super) enum SetKind<'a> {
    Made(Sort),
    SignOff(Sort),
    Block(Block),
    Captured(&'a LlrFile),
    Reduced(&'a Path),
}

impl SetKind<'_> {
    /// The further options that it can follow.
    fn takes(self) -> &'static [&'static str] {
        match self {
            Self::Made(Sort::Usual) => &["frames", "index", "ebn0", "mix", "variant", "codes"],
            Self::Made(Sort::Portable | Sort::Probes | Sort::Payloads) => {
                &["frames", "index", "mix", "variant", "codes"]
            }
            Self::SignOff(_) => &["frames", "mix", "variant", "codes", "fixed_code", "waivers"],
            Self::Block(_) => &["frames"],
            Self::Captured(_) | Self::Reduced(_) => &[],
        }
    }
}

impl Options {
    pub(super) fn mix(&self, config: &Config) -> Result<Mix> {
        if !self.mix && (!self.sign_off || self.fixed_code) {
            return Ok(Mix::No);
        }
        if self.codes.is_some() {
            return Ok(Mix::Listed);
        }
        ensure!(
            config.options.both_stages_are_lists() && config.code.generator().is_none(),
            "random codes need decoder.first and decoder.second to be `list`: name the codes with --codes, or sign off with --fixed-code"
        );
        Ok(Mix::Drawn)
    }

    /// Refuses options that do not go together.
    pub(super) fn kind(&self) -> Result<SetKind<'_>> {
        let usual = if self.encoder { Sort::Payloads } else { Sort::Usual };
        let kinds = [
            ("encoder", (self.encoder && !self.sign_off).then_some(SetKind::Made(usual))),
            ("portable", self.portable.then_some(SetKind::Made(Sort::Portable))),
            ("probes", self.probes.then_some(SetKind::Made(Sort::Probes))),
            ("reduce", self.reduce.as_deref().map(SetKind::Reduced)),
            ("llr", self.llr.as_ref().map(SetKind::Captured)),
            ("block", self.block.map(SetKind::Block)),
            ("sign_off", self.sign_off.then_some(SetKind::SignOff(usual))),
        ];
        let mut kinds = kinds.into_iter().filter_map(|(name, kind)| Some((name, kind?)));
        let (name, kind) = kinds.next().unwrap_or(("", SetKind::Made(Sort::Usual)));
        let further = [
            ("frames", self.frames.is_some()),
            ("index", !self.index.is_empty()),
            ("ebn0", !self.ebn0.is_empty()),
            ("mix", self.mix),
            ("variant", !self.variant.is_empty()),
            ("codes", self.codes.is_some()),
            ("fixed_code", self.fixed_code),
            ("waivers", self.waivers.is_some()),
        ];
        ensure!(self.sign_off || !self.fixed_code, "--fixed-code needs --sign-off: other sets keep their code anyway");
        ensure!(
            (self.sign_off && !self.encoder) || !self.any_architecture,
            "--any-architecture is for a decoder's --sign-off"
        );
        ensure!(self.sign_off || self.waivers.is_none(), "--waivers needs --sign-off: other sets have no goals");
        let given = further.into_iter().filter_map(|(other, is_given)| is_given.then_some(other));
        if let Some(other) = kinds.map(|(other, _)| other).chain(given).find(|other| !kind.takes().contains(other)) {
            bail!("{} cannot be used with {}", flags::named(name), flags::named(other));
        }
        ensure!(!self.fixed_code || !self.mix, "--fixed-code cannot be used with --mix");
        ensure!(self.index.is_empty() || self.frames.is_none(), "--index cannot be used with --frames");
        let frames = self.frames.unwrap_or(1);
        ensure!((1..=MAX_FRAMES).contains(&frames), "frames must be from 1 to {MAX_FRAMES}, but it is {frames}");
        if self.ebn0.is_empty() { Ok(kind) } else { ranges::ebn0(&self.ebn0).map(|()| kind) }
    }
}
