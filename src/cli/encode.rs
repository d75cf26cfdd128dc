//! `encode`.

use serde_json::json;

use super::{Configured, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::encode::{self, Options};

pub(super) const AFTER_HELP: &str = "Example:\n  pppolar encode small --payload payloads.txt";

pub(super) type Args = Configured<Options>;

pub(super) fn run(Args { config, options }: Args, out: &mut Output) -> Result<Status> {
    encode::stream(&config.read()?, &options, MONITOR, |codeword| {
        out.text(&codeword)?;
        out.object(json!({"codeword": codeword}))
    })?;
    Ok(Status::Done)
}
