//! Running a tool to its end, and saying what is missing where it cannot be run.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::error::{Error, Result, bail};

/// Whether a tool is on the PATH, or at the path that names it.
pub(super) fn exists(tool: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if tool.contains('/') {
        return Path::new(tool).is_file();
    }
    std::env::split_paths(&path).any(|folder| folder.join(tool).is_file())
}

pub(super) fn missing(tool: &str) -> Error {
    let package = match tool {
        "vvp" => "iverilog",
        "ar" => "binutils",
        other => other,
    };
    Error::new(format!("`{tool}` is not installed or not on the PATH (on Debian: apt-get install {package})"))
}

pub(super) fn start_error(command: &Command, error: &std::io::Error) -> Error {
    let tool = command.get_program().to_string_lossy();
    match error.kind() {
        ErrorKind::NotFound => missing(&tool),
        _ => Error::new(format!("`{tool}` could not be started: {error}")),
    }
}

/// Gives the tool's output, or its first complaints as the error.
pub(in crate::verify) fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().map_err(|error| start_error(command, &error))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let complaints = String::from_utf8_lossy(if output.stderr.is_empty() { &output.stdout } else { &output.stderr });
    let lines = || complaints.lines().filter(|line| !line.contains("constant selects in always_*"));
    let is_error = |line: &str| {
        let is_complaint = line.to_lowercase().contains("error") || line.to_lowercase().contains(".vhd");
        is_complaint && !line.starts_with([' ', '\t']) && !line.contains("arning")
    };
    let shown: Vec<&str> = lines().skip(lines().position(is_error).unwrap_or(0)).take(30).collect();
    bail!("`{}` failed ({}):\n{}", command.get_program().display(), output.status, shown.join("\n"))
}
