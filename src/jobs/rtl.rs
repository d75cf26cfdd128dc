//! Writes out our RTL, the benches and the DPI-C package.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::{Context, Result, ensure};
use crate::files::StagedFolder;
use crate::hw::rtl::{DUT, Source, embed};
use crate::verify::BENCH;

const DPI: &[Source] = embed!("dpi": "pppolar.h", "pppolar_pkg.sv", "ppp_scoreboard.sv");

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The folder.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// The files' paths within it.
    pub files: Vec<String>,
}

/// Writes the files into `out`, which must be new or empty.
///
/// # Errors
/// If the folder holds something, or cannot be written.
pub fn run(out: &Path) -> Result<Report> {
    let is_free = !out.exists() || std::fs::read_dir(out).in_file(out)?.next().is_none();
    ensure!(is_free, "{}: this folder is not empty, so it is left alone; choose another --out", out.display());

    let staged = StagedFolder::new(out)?;
    let mut files = Vec::new();
    for (folder, sources) in [("dut", DUT), ("tb", BENCH), ("dpi", DPI)] {
        std::fs::create_dir(staged.path(folder)).in_file(out)?;
        for (name, text) in sources {
            let path = format!("{folder}/{name}");
            std::fs::write(staged.path(&path), text).in_file(&out.join(&path))?;
            files.push(path);
        }
    }
    staged.commit()?;
    Ok(Report { out: out.into(), files })
}
