//! What `vectors` is asked for.

use std::path::PathBuf;

use serde::Deserialize;

use super::Block;
use crate::error::{Result, bail, ensure};
use crate::jobs::llr_file::LlrFile;
use crate::jobs::ranges;
use crate::vectors::{MAX_FRAMES, Sort};

/// Which frames to write, and where.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The folder to write. An earlier vector set there is replaced.
    pub out: PathBuf,
    /// How many frames: by default 200, or as many as it takes to aim at every coverage bin. For a sign-off set, the
    /// fewest: by default 5,000.
    pub frames: Option<u64>,
    /// Frame `i` depends on this and on `i` alone.
    pub seed: u64,
    /// If any are given, only the frames with these numbers.
    pub index: Vec<u64>,
    /// If any are given, only noisy codewords, as `simulate` makes them, at these Eb/N0 in turn.
    pub ebn0: Vec<f64>,
    /// Whether random codes of the same family are sent too; with `codes`, those in a random order.
    pub mix: bool,
    /// Further codes to send, each as overrides of the configuration between semicolons.
    pub variant: Vec<String>,
    /// A YAML list of further codes. No others are then made up.
    pub codes: Option<PathBuf>,
    /// Only frames on which every right decoder of this list size and these word lengths agrees.
    pub portable: bool,
    /// Only frames in which a decoder's conventions show, for `match`.
    pub probes: bool,
    /// Whether to search until every lane, slot, bank, sorter pair, CRC bit and payload bit shows in a result.
    pub sign_off: bool,
    /// Whether a sign-off set makes up no codes of its own.
    pub fixed_code: bool,
    /// Vectors for one block, in place of frames.
    pub block: Option<Block>,
    /// The frames of this file, in place of made ones.
    pub llr: Option<LlrFile>,
    /// A few frames of the set in this folder, which hit every coverage bin that it does. The configuration is not used.
    pub reduce: Option<PathBuf>,
    /// Whether the cycle-accurate model runs every frame, so that coverage and activity count them all.
    pub tick_all: bool,
    /// By default one for each core. The set is the same on any number.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            out: "out/golden".into(),
            frames: None,
            seed: 1,
            index: Vec::new(),
            ebn0: Vec::new(),
            mix: false,
            variant: Vec::new(),
            codes: None,
            portable: false,
            probes: false,
            sign_off: false,
            fixed_code: false,
            block: None,
            llr: None,
            reduce: None,
            tick_all: false,
            threads: None,
        }
    }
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
                bail!("--{} cannot be used with --{}", name.replace('_', "-"), other.replace('_', "-"));
            }
        }
        ensure!(self.sign_off || !self.fixed_code, "--fixed-code needs --sign-off: other sets keep their code anyway");
        let frames = self.frames.unwrap_or(1);
        ensure!((1..=MAX_FRAMES).contains(&frames), "frames must be from 1 to {MAX_FRAMES}, but it is {frames}");
        if self.ebn0.is_empty() { Ok(()) } else { ranges::ebn0(&self.ebn0) }
    }
}
