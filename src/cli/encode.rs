//! `encode`.

use serde_json::json;

use super::{MONITOR, Output};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::encode::{self, Options};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar encode small --payload payloads.txt
  pppolar encode pbch --payload mibs.txt --cell-id 117 --l-max 8 --sfn 9";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    encode::stream(config, options, MONITOR, |codeword| {
        out.text(&codeword)?;
        out.object(json!({"codeword": codeword}))
    })
}
