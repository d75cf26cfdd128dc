//! Every job of the command line as a function, in a module of the command's name.
//!
//! A job takes `Options` and a [`Monitor`](crate::Monitor), and gives a typed result that also serialises as the
//! command's `--json` lines. Options may gain fields, so start from `Options::default()` and assign to them.

pub mod baseline;
pub mod batch;
pub mod blind;
pub mod compare;
pub mod construct;
pub mod decode;
pub mod detect;
pub mod encode;
pub mod export;
pub mod init;
#[cfg(feature = "learn")]
pub mod learn;
pub(crate) mod learn_options;
pub mod llr_file;
mod margin_watch;
pub mod matching;
pub mod mib;
pub(crate) mod ranges;
pub mod rtl;
mod scaling;
pub mod simulate;
pub mod snapshot;
pub mod study;
pub mod tau;
mod variants;
pub mod vectors;
pub mod verify;
pub mod wrapper;

pub use crate::sim::Estimate;
pub use crate::sim::alarms::{Alarm, Alarms, Neighbours};
pub use crate::sim::shard::Shard;

/// For `serialize_with`: serde refuses a path that is not UTF-8, but a finished job must still give its report.
fn lossy_path<S: serde::Serializer>(path: &std::path::Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}
