//! Builds a bench with Verilator or Icarus Verilog, and runs it.
//!
//! The tools see only short names in a folder of ours, since `make` and Verilator misread spaces, quotes and `$`.

use std::io::{BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tempfile::TempDir;

use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::{cache_folder, fingerprint};

const PROGRAM: &str = "bench";
const VERILATOR_MAIN: &str = include_str!("../../rtl_tb/tb/verilator_main.cpp");

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Simulator {
    Verilator,
    Icarus,
}

/// A simulator that is on this machine.
#[derive(Debug, Clone)]
pub(crate) struct Installed {
    simulator: Simulator,
    /// The first line of what it says of itself.
    pub version: String,
}

/// What to build.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    pub top: &'static str,
    /// Files of ours by name. Those named `.svh` are there to be included.
    pub texts: Vec<(&'static str, String)>,
    /// The user's files, which are compiled first, in this order. Each one's folder is searched for includes.
    pub user_files: Vec<PathBuf>,
    /// A fingerprint of all that the user's files bring in, if that is known.
    pub user_identity: Option<String>,
    pub include_folders: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Further arguments for the compiler.
    pub arguments: Vec<String>,
    /// Whether a quick build matters more than a quick run.
    pub is_small: bool,
    pub waveform: bool,
}

/// A built bench.
pub(crate) struct Program {
    simulator: Simulator,
    path: PathBuf,
    _build_folder: Option<TempDir>,
}

impl Simulator {
    fn tool(self) -> &'static str {
        match self {
            Self::Verilator => "verilator",
            Self::Icarus => "iverilog",
        }
    }

    pub fn find(self) -> Result<Installed> {
        let output = run_tool(Command::new(self.tool()).arg("-V"))?;
        let version = output.lines().find(|line| line.contains(char::is_numeric)).unwrap_or(self.tool());
        Ok(Installed { simulator: self, version: version.trim().into() })
    }

    fn flags(self, sources: &Sources) -> Vec<String> {
        let fixed = match self {
            // Loops stay loops, or the C++ of a large decoder takes minutes to compile.
            Self::Verilator => format!(
                "--cc --exe main.cpp --prefix Vbench --Mdir obj -o ../{PROGRAM} --no-MMD --no-timing -Wno-fatal --x-assign unique \
                 --x-initial unique --unroll-count 8192 --unroll-stmts 200 --top-module {}",
                sources.top
            ),
            Self::Icarus => format!("-g2012 -o {PROGRAM} -s {}", sources.top),
        };
        let waveform = (self == Self::Verilator && sources.waveform)
            .then_some("--trace --trace-max-width 4096 --trace-max-array 64");
        let words = [Some(fixed.as_str()), Some("-I."), waveform]
            .into_iter()
            .flatten()
            .flat_map(str::split_whitespace)
            .map(String::from);
        words
            .chain(sources.defines.iter().map(|define| format!("-D{define}")))
            .chain(sources.arguments.iter().cloned())
            .collect()
    }
}

impl Installed {
    /// `on_build` is called unless the bench is in the cache.
    pub fn build(&self, sources: &Sources, on_build: &dyn Fn()) -> Result<Program> {
        let (simulator, version) = (self.simulator, &self.version);
        let flags = simulator.flags(sources);
        let setting = format!("{:?}", (version, &flags, std::env::consts::ARCH, &sources.user_identity));
        let texts = sources.texts.iter().flat_map(|(name, text)| [*name, text.as_str()]);
        let cached = cache_folder().join("benches-1").join(fingerprint(texts.chain([&setting, VERILATOR_MAIN])));
        let is_cacheable = sources.user_identity.is_some();
        if is_cacheable && cached.is_file() {
            return Ok(Program { simulator, path: cached, _build_folder: None });
        }

        on_build();
        let folder = build_folder()?;
        let (files, links) = lay_out(folder.path(), sources)?;
        let name_user_files = |error: Error| {
            let unlink =
                |text: String, (link, target): &(String, PathBuf)| text.replace(link, &target.to_string_lossy());
            Error::new(links.iter().rev().fold(error.to_string(), unlink))
        };
        let includes = links.iter().filter(|(_, target)| target.is_dir()).map(|(link, _)| format!("-I{link}"));
        let mut compile = Command::new(simulator.tool());
        compile.current_dir(&folder).args(flags).args(includes).args(files);
        run_tool(&mut compile).map_err(name_user_files)?;
        if simulator == Simulator::Verilator {
            let setting = format!("{:?}", (version, std::env::consts::ARCH, sources.waveform, &sources.arguments));
            make(folder.path(), &fingerprint([setting]), sources.is_small)?;
        }

        let path = folder.path().join(PROGRAM);
        if is_cacheable {
            keep(&path, &cached);
        }
        Ok(Program { simulator, path, _build_folder: Some(folder) })
    }
}

fn is_plain(name: &str) -> bool {
    name.chars().all(|character| character.is_ascii_alphanumeric() || "/_.-+".contains(character))
}

fn build_folder() -> Result<TempDir> {
    let usable = |folder: &PathBuf| is_plain(&folder.to_string_lossy());
    let Some(parent) =
        [std::env::temp_dir(), "/tmp".into()].iter().filter_map(|folder| folder.canonicalize().ok()).find(usable)
    else {
        bail!("`make` cannot build in a folder with spaces or quotes in its path; set TMPDIR to one without")
    };
    tempfile::Builder::new().prefix("pppolar-build-").tempdir_in(&parent).in_file(&parent)
}

/// A name in the build folder, and the user's file or folder that it stands for.
type Link = (String, PathBuf);

/// Writes our files and links to the user's. Gives the files to compile, and the links.
fn lay_out(folder: &Path, sources: &Sources) -> Result<(Vec<String>, Vec<Link>)> {
    let mut links: Vec<Link> = Vec::new();
    let mut link = |target: &Path, extension: &str| -> Result<String> {
        let target = target.canonicalize().in_file(target)?;
        if let Some((name, _)) = links.iter().find(|(_, known)| *known == target) {
            return Ok(name.clone());
        }
        let name = format!("user_{}_{extension}", links.len());
        #[cfg(unix)]
        std::os::unix::fs::symlink(&target, folder.join(&name)).in_file(folder)?;
        #[cfg(not(unix))]
        ensure!(false, "simulating files of your own needs symbolic links, so a Unix system");
        links.push((name.clone(), target));
        Ok(name)
    };
    for include in &sources.include_folders {
        ensure!(include.is_dir(), "{}: there is no such folder", include.display());
        link(include, "")?;
    }
    let mut files = Vec::new();
    for file in &sources.user_files {
        let parent = link(std::path::absolute(file)?.parent().expect("a file is in a folder"), "")?;
        let name = file.file_name().expect("a file has a name").to_string_lossy();
        let name = if is_plain(&name) { format!("{parent}/{name}") } else { link(file, ".sv")? };
        if !name.ends_with("vh") {
            files.push(name);
        }
    }
    for (name, text) in
        sources.texts.iter().map(|(name, text)| (*name, text.as_str())).chain([("main.cpp", VERILATOR_MAIN)])
    {
        std::fs::write(folder.join(name), text).in_file(&folder.join(name))?;
        if name.ends_with(".sv") {
            files.push(name.into());
        }
    }
    Ok((files, links))
}

/// Compiles Verilator's output. Its runtime library takes longer than a small bench, so that is cached too.
fn make(folder: &Path, setting: &str, is_small: bool) -> Result<()> {
    let (objects, runtime) = (folder.join("obj"), cache_folder().join("runtimes-1").join(setting));
    let runtime_objects = |folder: &Path| {
        let names = std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        names.filter(|name| name.starts_with("verilated") && name.ends_with(".o")).collect::<Vec<_>>()
    };
    let reused = runtime_objects(&runtime);
    for name in &reused {
        std::fs::copy(runtime.join(name), objects.join(name)).in_file(&runtime)?;
    }
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    run_tool(Command::new("make").current_dir(&objects).args([
        "-s",
        "-f",
        "Vbench.mk",
        &format!("-j{jobs}"),
        if is_small { "OPT_FAST=-Og" } else { "OPT_FAST=-O1" },
        "OPT_GLOBAL=-O2",
    ]))?;
    for name in runtime_objects(&objects).into_iter().filter(|name| !reused.contains(name)) {
        keep(&objects.join(&name), &runtime.join(&name));
    }
    Ok(())
}

/// Copies a file into the cache, whole or not at all. A cache that cannot be written only costs time.
fn keep(file: &Path, entry: &Path) {
    let copy = || -> std::io::Result<()> {
        let folder = entry.parent().expect("an entry is in a folder");
        std::fs::create_dir_all(folder)?;
        let staged = tempfile::Builder::new().prefix(".new-").tempfile_in(folder)?.into_temp_path();
        std::fs::copy(file, &staged)?;
        Ok(staged.persist(entry)?)
    };
    let _ = copy();
}

fn start_error(command: &Command, error: &std::io::Error) -> Error {
    let tool = command.get_program().to_string_lossy();
    let package = if tool == "vvp" { "iverilog" } else { &tool };
    Error::new(match error.kind() {
        ErrorKind::NotFound => {
            format!("`{tool}` is not installed or not on the PATH (on Debian: apt-get install {package})")
        }
        _ => format!("`{tool}` could not be started: {error}"),
    })
}

/// Gives the tool's output, or its first complaints as the error.
fn run_tool(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().map_err(|error| start_error(command, &error))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let lines = || complaints.lines().filter(|line| !line.contains("constant selects in always_*"));
    let first_error = lines().position(|line| line.to_lowercase().contains("error")).unwrap_or(0);
    let shown: Vec<&str> = lines().skip(first_error).take(30).collect();
    bail!("`{}` failed ({}):\n{}", command.get_program().display(), output.status, shown.join("\n"))
}

impl Program {
    /// Runs in `folder`, with random initial state where the simulator has it, and calls `on_line` with each line printed.
    /// Gives false if the run was ended for printing nothing in `patience`.
    pub fn run(
        &self,
        folder: &Path,
        plusargs: &[String],
        seed: u32,
        patience: Duration,
        on_line: &mut dyn FnMut(&str),
    ) -> Result<bool> {
        let mut command = Command::new(if self.simulator == Simulator::Icarus { Path::new("vvp") } else { &self.path });
        match self.simulator {
            Simulator::Icarus => command.arg("-n").arg(&self.path),
            // Verilator takes a seed of 0 to mean any.
            Simulator::Verilator => {
                command.args(["+verilator+rand+reset+2".into(), format!("+verilator+seed+{}", seed % 0x7FFF_FFFE + 1)])
            }
        };
        let (output, input) = std::io::pipe()?;
        command.args(plusargs).current_dir(folder).stdin(Stdio::null()).stdout(input.try_clone()?).stderr(input);
        let mut child = command.spawn().map_err(|error| start_error(&command, &error))?;
        // The command holds the pipe's other end, which must close for the output to end.
        drop(command);

        let (sender, lines) = mpsc::sync_channel(256);
        std::thread::spawn(move || {
            BufReader::new(output).split(b'\n').map_while(std::io::Result::ok).try_for_each(|line| sender.send(line))
        });
        let ended_by_itself = loop {
            match lines.recv_timeout(patience) {
                Ok(line) => on_line(&String::from_utf8_lossy(&line)),
                Err(RecvTimeoutError::Disconnected) => break true,
                Err(RecvTimeoutError::Timeout) => break child.kill().map(|()| false)?,
            }
        };
        child.wait()?;
        Ok(ended_by_itself)
    }
}
