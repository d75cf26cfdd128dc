//! Writes out our RTL, the benches, the C interface with what builds on it, and a FuseSoC core.

pub(crate) mod library;

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::vectors;
use crate::config::Config;
use crate::error::{Context, Result, ensure};
use crate::files::StagedFolder;
use crate::hw::rtl::{DUT, Source, embed};
use crate::monitor::Monitor;
use crate::verify::{ARCHIVED_RELEASE, BENCH, archived};

const FLOWS: [(&str, &[Source]); 5] = [
    ("dpi", embed!("dpi")),
    ("cocotb", embed!("cocotb")),
    ("uvm", embed!("uvm")),
    ("mex", embed!("mex")),
    ("fusesoc", embed!("fusesoc")),
];
pub(crate) const LIBRARY: &str = "dpi/libpppolar.so";
const CORE: &str = include_str!("../../../rtl_tb/pppolar.core.in");

/// The frames of the set that the core's targets start with.
const SAMPLE_FRAMES: u64 = 24;

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The folder.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// The paths within it of the files, and of the sample vector set. Only the wheel has `dpi/libpppolar.so`.
    pub files: Vec<String>,
}

/// Writes the files into `out`, which must be new or empty.
///
/// # Errors
/// If the folder holds something, or cannot be written.
pub fn run(out: &Path) -> Result<Report> {
    write(out, DUT, BENCH, env!("CARGO_PKG_VERSION"))
}

/// As [`run`], but with the RTL of an earlier release, which [`verify`](super::verify) puts around modules that have
/// its inner ports.
///
/// # Errors
/// As for [`run`], and if that release is not kept.
pub fn run_release(out: &Path, release: &str) -> Result<Report> {
    ensure!(release == ARCHIVED_RELEASE, "--release {release}: the one earlier release kept is {ARCHIVED_RELEASE}");
    let bench = BENCH.iter().map(|&file| archived("tb").find(|older| older.0 == file.0).unwrap_or(file));
    write(out, &Vec::from_iter(archived("dut")), &Vec::from_iter(bench), release)
}

fn write(out: &Path, dut: &[Source], bench: &[Source], version: &str) -> Result<Report> {
    let staged = StagedFolder::if_free(out)?;
    let mut files = Vec::new();
    for (folder, sources) in [("dut", dut), ("tb", bench)].into_iter().chain(FLOWS) {
        std::fs::create_dir(staged.path(folder)).in_file(out)?;
        for (name, text) in sources {
            let path = format!("{folder}/{name}");
            std::fs::write(staged.path(&path), text).in_file(&out.join(&path))?;
            files.push(path);
        }
    }
    if let Some(image) = library::c_library()? {
        std::fs::write(staged.path(LIBRARY), image).in_file(&out.join(LIBRARY))?;
        files.push(LIBRARY.into());
    }
    let name = "pppolar.core";
    std::fs::write(staged.path(name), core_file(dut, version)).in_file(&out.join(name))?;
    let sample = vectors::Options { out: staged.path("vectors"), frames: Some(SAMPLE_FRAMES), ..Default::default() };
    vectors::run(&Config::example("small")?, &sample, Monitor::SILENT)?;
    files.extend([name.into(), "vectors".into()]);
    staged.commit()?;
    Ok(Report { out: out.into(), files })
}

fn core_file(dut: &[Source], version: &str) -> String {
    let rtl = dut.iter().map(|(name, _)| format!("      - dut/{name}"));
    let includes = BENCH.iter().filter(|(name, _)| name.ends_with(".svh"));
    let includes = includes.map(|(name, _)| format!("      - tb/{name}: {{is_include_file: true}}"));
    CORE.replace("{version}", version)
        .replace("{rtl}", &Vec::from_iter(rtl).join("\n"))
        .replace("{includes}", &Vec::from_iter(includes).join("\n"))
}
