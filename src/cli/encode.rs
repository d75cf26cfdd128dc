//! `encode`.

use serde_json::json;

use super::{MONITOR, Output};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::encode::{self, Options};

pub(super) const AFTER_HELP: &str = "Example:\n  pppolar encode small --payload payloads.txt";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    encode::stream(config, options, MONITOR, |codeword| {
        out.text(&codeword)?;
        out.object(json!({"codeword": codeword}))
    })
}
