//! `manifest.json`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::format::{MANIFEST, VERSION};
use super::{Block, Field, Fields};
use crate::arith::FixedFormat;
use crate::code::SEGMENTS;
use crate::decode::{Habit, Handoff, ListOptions};
use crate::error::{Context, Result, ensure, printable};
use crate::files::fingerprint;
use crate::hw::{Design, least_length};

const FORMAT: &str = "pppolar-vectors";

/// The bench counts frames in an `int`.
pub(crate) const MAX_FRAMES: u64 = i32::MAX as u64;

/// Far more than the longest explicit code with its variants needs.
const MAX_BYTES: u64 = 32 << 20;

/// How many of a set's responses came from where.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnsweredBy {
    /// From the cycle-accurate model.
    pub model: u64,
    /// From the SIMD engine, with the cycles of a frame of the same code and ending that the model ticked.
    pub engine: u64,
    /// From the algorithm alone, without cycles.
    pub algorithm: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: String,
    pub version: u32,
    /// Set if the vectors are for one block.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<Block>,
    pub frames: u64,
    /// From version 2: what a bench may compare.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fields: Option<Fields>,
    /// From version 2: why our RTL is not the set's decoder or encoder, if it is not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub beyond_hardware: Option<String>,
    /// From version 3: the habits that no frame's answer depends on, and that the set so does not cover.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<Habit>,
    /// Left out if the model ticked every frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answered_by: Option<AnsweredBy>,
    /// The wrong decoders that pass. It is for people: a verdict works them out from the frames.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub cannot_tell: BTreeSet<String>,
    /// How the frames were made, such as `config` and `seed`. Nothing depends on it.
    #[serde(flatten)]
    pub origin: serde_json::Map<String, Value>,
    pub design: Design,
    pub layout: Value,
    pub coverage: Value,
    /// Each file's SHA-256.
    pub checksums: BTreeMap<String, String>,
    /// A digest of `sign_off`, which no file holds. Earlier releases give none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sign_off_checksum: Option<String>,
}

fn read_tree(path: &Path) -> Result<Value> {
    let mut text = Vec::new();
    std::fs::File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut text)?;
    ensure!(text.len() as u64 <= MAX_BYTES, "it is larger than {MAX_BYTES} bytes");
    let tree: Value = serde_json::from_slice(&text)?;
    ensure!(tree["format"] == FORMAT, "it is not the manifest of a pppolar vector set");
    Ok(tree)
}

impl Manifest {
    /// Its checksums are yet to be added.
    pub fn new(frames: u64, origin: &Value, design: Design, layout: Value, coverage: Value) -> Self {
        let (origin, checksums) = (origin.as_object().cloned().unwrap_or_default(), BTreeMap::new());
        Self {
            format: FORMAT.into(),
            version: 1,
            block: None,
            frames,
            fields: None,
            beyond_hardware: None,
            open: Vec::new(),
            answered_by: None,
            cannot_tell: BTreeSet::new(),
            sign_off_checksum: origin.get("sign_off").map(|goals| fingerprint([goals.to_string()])),
            origin,
            design,
            layout,
            coverage,
            checksums,
        }
    }

    /// A decoder that only the algorithm has may be shorter, wider and have a longer list than any hardware.
    fn check_design(&self) -> Result<()> {
        let (design, format) = (self.design, self.design.format);
        if self.beyond_hardware.is_none() {
            return design.check();
        }
        let fits = design.n.is_power_of_two()
            && design.list.size.is_power_of_two()
            && (3..=format.llr_bits).contains(&format.channel_bits)
            && format.channel_bits.saturating_add(format.guard_bits) < 32
            && format.llr_bits.max(format.metric_bits) <= 32;
        ensure!(fits, "design is out of range");
        let (channel_bits, llr_bits) = (format.channel_bits.min(16), format.llr_bits.min(16));
        let format = FixedFormat { channel_bits, llr_bits, metric_bits: format.metric_bits.min(24), ..format };
        let list = ListOptions { size: design.list.size.min(32), margin: None, handoff: Handoff::Best, ..design.list };
        Design { n: design.n.max(least_length(design.codes.segments.min(SEGMENTS.len()))), format, list, ..design }
            .check()?;
        design.check_margin()
    }

    fn check_fields(&self) -> Result<()> {
        ensure!(self.fields.is_some() == (self.version > 1), "`fields` must be there from version 2 on, and only then");
        let fields = self.fields.unwrap_or(Fields::DECODER);
        let is_encoder = fields.are_an_encoders() && self.version > 2 && self.block.is_none();
        ensure!(
            fields & fields.whole() == fields && (is_encoder || fields.contains(Field::Payload)),
            "`fields` must hold `payload`, or be those of an encoder"
        );
        let has_cycles = fields.contains(Field::Cycles) && self.block.is_none();
        ensure!(!has_cycles || self.beyond_hardware.is_none(), "a set that is beyond our hardware has no cycles");
        Ok(())
    }

    pub fn exists_in(folder: &Path) -> bool {
        read_tree(&folder.join(MANIFEST)).is_ok()
    }

    pub fn read(folder: &Path) -> Result<Self> {
        ensure!(
            folder.is_dir(),
            "{}: there is no such folder; `pppolar vectors --out DIR` makes a vector set",
            folder.display()
        );
        let path = folder.join(MANIFEST);
        let read = || -> Result<Self> {
            let tree = read_tree(&path)?;
            ensure!(
                tree["version"].as_u64().is_some_and(|version| (1..=VERSION.into()).contains(&version)),
                "its version is {}, but this pppolar reads versions 1 to {VERSION}",
                printable(&tree["version"], 40)
            );
            let manifest: Self = serde_json::from_value(tree)?;
            manifest.check_design()?;
            manifest.check_fields()?;
            ensure!((1..=MAX_FRAMES).contains(&manifest.frames), "`frames` must be from 1 to {MAX_FRAMES}");
            Ok(manifest)
        };
        read().in_file(&path)
    }
}
