//! `wrapper`.

use super::phrases::shell_word;
use super::{Output, Status};
use crate::error::Result;
use crate::jobs::wrapper::{self, Options};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar wrapper --style parallel --answer u --out my_wrapper.sv
  pppolar wrapper --style stream --lanes 8 --gives crc --llr-format sign_magnitude
  pppolar wrapper --style memory --lanes 16 --order msb_first
  pppolar wrapper --encoder --style stream --lanes 8 --out-bits 4";

pub(super) fn run(options: &Options, out: &mut Output) -> Result<Status> {
    let report = wrapper::run(options)?;
    let (file, fields) =
        (shell_word(&report.out), Vec::from_iter(report.check.iter().map(|field| field.name())).join(","));
    let owner = options.ports.fields().owner();
    out.text(format!("Wrote {file}. Add your {owner} at its end, and then check it:"))?;
    out.text(format!("  pppolar verify SET --dut YOUR_FILES {file} --top {} --check {fields}", report.top))?;
    out.object(serde_json::to_value(report)?)?;
    Ok(Status::Done)
}
