//! Inputs that once gave a wrong answer in silence, or were refused for no good reason. `files` holds them.

#[path = "../common/mod.rs"]
mod common;
mod designs;
mod overwrite;
mod readers;
mod sequences;

use common::{Run, Sandbox, checkout};

/// A scratch folder that holds a copy of `files`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in checkout("tests/cases/files").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), sandbox.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    sandbox
}

/// The kinds of the warnings in all `--json` lines.
fn warnings(run: &Run) -> Vec<String> {
    let all = run.json().into_iter().flat_map(|line| line["warnings"].as_array().cloned().unwrap_or_default());
    all.map(|warning| warning["kind"].as_str().unwrap().into()).collect()
}
