//! Runs Yosys and ABC, and keeps what they give.

use std::path::Path;
use std::process::{Command, Stdio};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use crate::error::{Context, Result, bail, ensure};
use crate::files::{cache_folder, write_file};

/// The name of the library, as a tool in a job's folder sees it.
pub(super) const LIBERTY: &str = "../cells.lib";

/// A scratch folder with a copy of the library, or one within that for a run of a tool. Tools see only names of our
/// own choosing, never the user's paths.
pub(super) struct Workshop(TempDir);

impl Workshop {
    pub fn new(liberty: &str) -> Result<Self> {
        let parent = std::env::temp_dir();
        let folder = tempfile::Builder::new().prefix("pppolar-").tempdir().in_file(&parent)?;
        // Yosys makes the library's path absolute, and puts it unescaped in a script for ABC.
        let seen_by_yosys = folder.path().canonicalize().in_file(folder.path())?;
        let is_unsafe = |letter: char| "\"';#".contains(letter) || letter.is_whitespace();
        ensure!(
            seen_by_yosys.to_str().is_some_and(|path| !path.contains(is_unsafe)),
            "{}: Yosys cannot work in a folder whose path has spaces, quotes, `;` or `#`; set TMPDIR to another",
            parent.display()
        );
        let workshop = Self(folder);
        workshop.write("cells.lib", liberty).map(|()| workshop)
    }

    pub fn job(&self) -> Result<Self> {
        tempfile::tempdir_in(&self.0).map(Self).in_file(self.0.path())
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        let path = self.0.path().join(name);
        std::fs::write(&path, text).in_file(&path)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.0.path().join(name);
        std::fs::read_to_string(&path).in_file(&path)
    }

    /// Runs a tool here, and gives its standard output.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Result<String> {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.0).env("TMPDIR", ".").stdin(Stdio::null());
        let output = match command.output() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                bail!("`{program}` is not on PATH: install Yosys, or leave out --synth for an estimate")
            }
            output => output.context(program)?,
        };
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        ensure!(output.status.success(), "{program} failed ({}):\n{}", output.status, tail(&(stdout + &stderr)));
        Ok(stdout)
    }
}

/// The end of a log, where the cause of a failure is.
pub(super) fn tail(log: &str) -> String {
    let lines: Vec<&str> = log.lines().collect();
    lines[lines.len().saturating_sub(8)..].join("\n")
}

/// What an earlier run made for `key`, or else what `make` gives. A damaged entry is made again.
pub(super) fn cached<T: Serialize + DeserializeOwned>(key: &str, make: impl FnOnce() -> Result<T>) -> Result<T> {
    let folder = cache_folder().join("synthesis");
    let path = folder.join(format!("{key}.json"));
    let kept = |path: &Path| serde_json::from_slice(&std::fs::read(path).ok()?).ok();
    if let Some(value) = kept(&path) {
        return Ok(value);
    }
    std::fs::create_dir_all(&folder).in_file(&folder).context("the cache (PPPOLAR_CACHE moves it)")?;
    let value = make()?;
    write_file(&path, &serde_json::to_vec(&value)?)?;
    Ok(value)
}
