//! What `vectors` is asked for.

use std::path::PathBuf;

use serde::Deserialize;

use super::Block;
use crate::error::{Result, bail, ensure};
use crate::flags::{self, default_from_flags};
use crate::jobs::llr_file::LlrFile;
use crate::jobs::ranges::{self, Points};
use crate::vectors::{MAX_FRAMES, Sort};

/// Which frames to write, and where.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The folder to write; an earlier vector set there is replaced
    #[arg(long, value_name = "DIR", default_value = "out/golden")]
    pub out: PathBuf,
    /// How many frames [default: 200, or as many as it takes to aim at every coverage bin; with --sign-off at least 5000]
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
    /// Also send random codes of the same family that fit the design; with --codes, those in a random order
    #[arg(long)]
    pub mix: bool,
    /// Also send this code: overrides of CONFIG, separated by semicolons
    #[arg(long, value_name = "KEY=VALUE;…")]
    pub variant: Vec<String>,
    /// Also send the codes of this YAML list, and make up no others
    #[arg(long, value_name = "FILE")]
    pub codes: Option<PathBuf>,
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

/// Each option, and those that cannot be given with it.
const CONFLICTS: [(&str, &[&str]); 8] = [
    ("portable", &["probes", "ebn0", "sign_off", "block", "llr", "reduce"]),
    ("probes", &["ebn0", "sign_off", "block", "llr", "reduce"]),
    ("reduce", &["frames", "index", "ebn0", "mix", "variant", "codes", "sign_off", "block", "llr"]),
    ("llr", &["frames", "index", "ebn0", "mix", "variant", "codes", "sign_off", "block"]),
    ("block", &["index", "ebn0", "mix", "variant", "codes", "sign_off"]),
    ("sign_off", &["index", "ebn0"]),
    ("fixed_code", &["mix"]),
    ("index", &["frames"]),
];

impl Options {
    pub(super) fn sort(&self) -> Sort {
        match (self.portable, self.probes) {
            (true, _) => Sort::Portable,
            (_, true) => Sort::Probes,
            _ => Sort::Usual,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let given = [
            ("frames", self.frames.is_some()),
            ("index", !self.index.is_empty()),
            ("ebn0", !self.ebn0.is_empty()),
            ("mix", self.mix),
            ("variant", !self.variant.is_empty()),
            ("codes", self.codes.is_some()),
            ("portable", self.portable),
            ("probes", self.probes),
            ("sign_off", self.sign_off),
            ("fixed_code", self.fixed_code),
            ("block", self.block.is_some()),
            ("llr", self.llr.is_some()),
            ("reduce", self.reduce.is_some()),
        ];
        let is_given = |name: &str| given.contains(&(name, true));
        for (name, others) in CONFLICTS.into_iter().filter(|(name, _)| is_given(name)) {
            if let Some(other) = others.iter().find(|other| is_given(other)) {
                bail!("{} cannot be used with {}", flags::named(name), flags::named(other));
            }
        }
        ensure!(self.sign_off || !self.fixed_code, "--fixed-code needs --sign-off: other sets keep their code anyway");
        let frames = self.frames.unwrap_or(1);
        ensure!((1..=MAX_FRAMES).contains(&frames), "frames must be from 1 to {MAX_FRAMES}, but it is {frames}");
        if self.ebn0.is_empty() { Ok(()) } else { ranges::ebn0(&self.ebn0) }
    }
}
