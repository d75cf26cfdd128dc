//! Writes out our RTL, the benches, the DPI-C package and a FuseSoC core.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::vectors;
use crate::config::Config;
use crate::error::{Context, Result, ensure};
use crate::files::StagedFolder;
use crate::hw::rtl::{DUT, Source, embed};
use crate::monitor::Monitor;
use crate::verify::BENCH;

const DPI: &[Source] = embed!("dpi": "pppolar.h", "pppolar_pkg.sv", "ppp_scoreboard.sv");

const COCOTB: &[Source] = embed!("cocotb": "ppp_cocotb.py");
const CORE: &[Source] = embed!("fusesoc": "pppolar.core.in");

/// The frames of the set that the core's targets start with.
const SAMPLE_FRAMES: u64 = 24;

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The folder.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// The paths within it of the files, and of the sample vector set.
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
    for (folder, sources) in [("dut", DUT), ("tb", BENCH), ("dpi", DPI), ("cocotb", COCOTB)] {
        std::fs::create_dir(staged.path(folder)).in_file(out)?;
        for (name, text) in sources {
            let path = format!("{folder}/{name}");
            std::fs::write(staged.path(&path), text).in_file(&out.join(&path))?;
            files.push(path);
        }
    }
    let (name, template) = ("pppolar.core", CORE[0].1);
    std::fs::write(staged.path(name), core_file(template)).in_file(&out.join(name))?;
    let sample = vectors::Options { out: staged.path("vectors"), frames: Some(SAMPLE_FRAMES), ..Default::default() };
    vectors::run(&Config::example("small")?, &sample, Monitor::SILENT)?;
    files.extend([name.into(), "vectors".into()]);
    staged.commit()?;
    Ok(Report { out: out.into(), files })
}

fn core_file(template: &str) -> String {
    let rtl = DUT.iter().map(|(name, _)| format!("      - dut/{name}"));
    let includes = BENCH.iter().filter(|(name, _)| name.ends_with(".svh"));
    let includes = includes.map(|(name, _)| format!("      - tb/{name}: {{is_include_file: true}}"));
    template
        .replace("{version}", env!("CARGO_PKG_VERSION"))
        .replace("{rtl}", &Vec::from_iter(rtl).join("\n"))
        .replace("{includes}", &Vec::from_iter(includes).join("\n"))
}
