//! The blocks that have vectors of their own.

use serde::{Deserialize, Serialize};
use serde_json::json;

/// A block of the RTL that can be checked by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named as its module, less `ppp_`")]
pub enum Block {
    Quantiser,
    PeArray,
    TauStage,
    MetricAdder,
    Sorter,
    Crc,
    RateRecovery,
    DistributedCrc,
    Descrambler,
    Sizes,
}

impl Block {
    pub(crate) fn name(self) -> String {
        json!(self).as_str().unwrap_or_default().into()
    }
}
