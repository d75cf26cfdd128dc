//! The jobs by name.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::config::Config;
use super::watch::watched;
use crate::bits::Bits;
use crate::error::{Error, Result, bail, ensure, parser_message};
use crate::jobs::study::{area, codes, paper, sweep, widths};
use crate::jobs::{
    baseline, blind, compare, construct, detect, export, matching, mib, rtl, simulate, snapshot, tau, vectors, verify,
    wrapper,
};

/// Runs a job on its configuration and its file or folder, of which it takes what it needs. Gives its report as JSON.
#[pyfunction]
pub(super) fn run_job(
    name: &str,
    config: Option<&Config>,
    path: PathBuf,
    options: &str,
    listener: &Bound<PyAny>,
) -> PyResult<String> {
    let config = || config.map(|config| &config.inner).ok_or_else(|| Error::new("the configuration is missing"));
    watched(listener, |monitor| match name {
        "construct" => to_json(construct::run(config()?, &read(options)?, monitor)?),
        "tau" => to_json(tau::run(config()?, &read(options)?, monitor)?),
        "simulate" => to_json(simulate::run(config()?, &read(options)?, monitor)?),
        "compare" => to_json(compare::run(config()?, &read(options)?, monitor)?),
        "baseline" => to_json(baseline::run(config()?, &read(options)?, monitor)?),
        "blind" => to_json(blind::run(config()?, &read(options)?, monitor)?),
        "detect" => to_json(detect::run(config()?, &read(options)?, monitor)?),
        "record_snapshot" => to_json(snapshot::record(config()?, &path, &read(options)?, monitor)?),
        "check_snapshot" => to_json(snapshot::check(config()?, &path, read::<Option<_>>(options)?.as_ref(), monitor)?),
        "vectors" => to_json(vectors::run(config()?, &read(options)?, monitor)?),
        "verify" => to_json(verify::run(&path, &read(options).inspect_err(|error| refused(options, error))?, monitor)?),
        "match" => to_json(matching::run(config()?, &read(options)?, monitor)?),
        "wrapper" => to_json(wrapper::run(&read(options)?)?),
        "export" => to_json(export::run(&path, &read(options)?, monitor)?),
        "rtl" => to_json(match read::<Option<String>>(options)? {
            Some(release) => rtl::run_release(&path, &release)?,
            None => rtl::run(&path)?,
        }),
        "sweep" => to_json(sweep::run(config()?, &read(options)?, monitor)?),
        "area" => to_json(area::run(config()?, &read(options)?, monitor)?),
        "widths" => to_json(widths::run(config()?, &read(options)?, monitor)?),
        "codes" => to_json(codes::run(config()?, &read(options)?, monitor)?),
        "paper" => to_json(paper::run(&read(options)?, monitor)?),
        _ => bail!("there is no job `{name}`"),
    })
}

#[pyfunction]
pub(super) fn pack_mib(bits: Vec<bool>, cell: &str, timing: &str, listener: &Bound<PyAny>) -> PyResult<Vec<bool>> {
    let (bits, timing) = (Bits::from_iter(bits), read(timing)?);
    watched(listener, |monitor| {
        let payload = mib::pack(&bits, &read(cell)?, &timing)?;
        timing.disagreement(&bits).inspect(|warning| monitor.warn(warning));
        Ok(payload.into_iter().collect())
    })
}

#[pyfunction]
pub(super) fn unpack_mib(bits: Vec<bool>, cell: &str) -> PyResult<String> {
    Ok(to_json(mib::unpack(&Bits::from_iter(bits), &read(cell)?)?)?)
}

/// Keywords that are refused must not leave an earlier run's JUnit report either.
fn refused(options: &str, error: &Error) {
    if let Some(file) = serde_json::from_str::<Value>(options).unwrap_or_default()["junit"].as_str() {
        crate::verify::junit::write_no_verdict(file.as_ref(), error);
    }
}

fn to_json(report: impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(&report)?)
}

/// Tries each option alone, so that an error names it. Where a list is wanted, one value stands for a list of one.
fn read<T: DeserializeOwned>(options: &str) -> Result<T> {
    let mut options: Value = serde_json::from_str(options)?;
    for (key, value) in options.as_object_mut().into_iter().flatten() {
        if let Err(error) = T::deserialize(json!({key: value})) {
            *value = json!([value]);
            ensure!(T::deserialize(json!({key: value})).is_ok(), "{key}: {}", parser_message(&error));
        }
    }
    Ok(T::deserialize(options)?)
}
