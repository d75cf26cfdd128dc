//! `manifest.json`.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Block;
use super::format::{MANIFEST, VERSION};
use crate::error::{Context, Result, ensure};
use crate::hw::Design;

const FORMAT: &str = "pppolar-vectors";

/// The bench counts frames in an `int`.
pub(crate) const MAX_FRAMES: u64 = i32::MAX as u64;

/// Far more than the longest explicit code with its variants needs.
const MAX_BYTES: u64 = 32 << 20;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: String,
    pub version: u32,
    /// Set if the vectors are for one block.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<Block>,
    pub frames: u64,
    /// How the frames were made, such as `config` and `seed`. Nothing depends on it.
    #[serde(flatten)]
    pub origin: serde_json::Map<String, Value>,
    pub design: Design,
    pub layout: Value,
    pub coverage: Value,
    /// Each file's SHA-256.
    pub checksums: BTreeMap<String, String>,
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
            version: VERSION,
            block: None,
            frames,
            origin,
            design,
            layout,
            coverage,
            checksums,
        }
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
                tree["version"] == VERSION,
                "its version is {}, but this pppolar reads version {VERSION}",
                tree["version"]
            );
            let manifest: Self = serde_json::from_value(tree)?;
            manifest.design.check()?;
            ensure!((1..=MAX_FRAMES).contains(&manifest.frames), "`frames` must be from 1 to {MAX_FRAMES}");
            Ok(manifest)
        };
        read().in_file(&path)
    }
}
