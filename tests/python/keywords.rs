//! Writes the types of the Python keywords from the jobs' options, and holds the package to them.

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Args, Command};
use pppolar::jobs::llr_file::LlrFile;
use pppolar::jobs::study::{area, codes, paper, sweep, widths};
use pppolar::jobs::{baseline, blind, compare, construct, detect, export, matching, simulate, snapshot, tau};
use pppolar::jobs::{vectors, verify, wrapper};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const HEAD: &str = r#""""The keywords of each job, for editors and type checkers. `pppolar COMMAND --help` says what they mean.

Do not edit: `PPPOLAR_WRITE=1 cargo test --test compatibility python_keywords` writes this file.
"""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TypedDict

Path = str | PathLike[str]
Count = int | float
"""A whole number, which may be written 1e6."""
"#;

/// The flag gives the type, and serde says what else the keyword takes. A flag of a nested struct is no keyword.
fn keyword<Options: DeserializeOwned>(flag: &Arg) -> Option<String> {
    let (name, parsed) = (flag.get_id().as_str(), flag.get_value_parser().type_id());
    let read = |value: Value| Options::deserialize(json!({name: value})).map(drop).map_err(|error| error.to_string());
    if read(Value::Null).is_err_and(|error| error.starts_with("unknown field")) {
        return None;
    }
    let is_any = |types: &[TypeId]| types.iter().any(|kind| parsed == *kind);
    let item = match () {
        () if parsed == TypeId::of::<bool>() => "bool",
        () if parsed == TypeId::of::<PathBuf>() => "Path",
        () if is_any(&[TypeId::of::<f64>(), TypeId::of::<Vec<f64>>()]) => "float",
        () if is_any(&[TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<usize>()]) => "Count",
        () if read(json!([1])).is_ok() => "float | str",
        () => "str",
    };
    let is_list = matches!(flag.get_action(), ArgAction::Append) || parsed == TypeId::of::<Vec<f64>>();
    let list = if is_list { format!(" | Iterable[{item}]") } else { String::new() };
    let mapping = if is_list && read(json!({"key": [1]})).is_ok() { " | Mapping[str, object]" } else { "" };
    Some(format!("    {name}: {item}{list}{mapping}{}\n", if read(Value::Null).is_ok() { " | None" } else { "" }))
}

fn class<Options: Args + DeserializeOwned>(name: &str) -> String {
    let mut command = Options::augment_args(Command::new("").disable_help_flag(true));
    command.build();
    let keywords = String::from_iter(command.get_arguments().filter_map(keyword::<Options>));
    format!("\n\nclass {name}(TypedDict, total=False):\n{keywords}")
}

#[test]
fn the_python_keywords_are_current() {
    let classes = [
        class::<LlrFile>("LlrFile"),
        class::<construct::Options>("Construct"),
        class::<tau::Options>("Tau"),
        class::<simulate::Options>("Simulate") + "    automatic_checkpoint: bool\n",
        class::<compare::Options>("Compare"),
        class::<baseline::Options>("Baseline"),
        class::<blind::Options>("Blind"),
        class::<detect::Options>("Detect"),
        class::<snapshot::Options>("Snapshot"),
        class::<vectors::Options>("Vectors") + "    llr: Path | LlrFile | None\n",
        class::<verify::Options>("Verify"),
        class::<matching::Options>("Match"),
        class::<wrapper::Options>("Wrapper"),
        class::<export::Options>("Export"),
        class::<sweep::Options>("Sweep"),
        class::<area::Options>("Area"),
        class::<widths::Options>("Widths"),
        class::<codes::Options>("Codes"),
        class::<paper::Options>("Paper"),
    ];
    let (file, text) = (crate::common::checkout("python/pppolar/_options.py"), HEAD.to_owned() + &classes.concat());
    if std::env::var_os("PPPOLAR_WRITE").is_some() {
        std::fs::write(&file, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(&file).unwrap() == text,
        "{} is stale: run this with PPPOLAR_WRITE=1",
        file.display()
    );
}
