//! Notices a design that is far from what its sizes allow, without decoding a frame.

mod alarms;
mod load;
mod words;

use super::Config;
use crate::code::forecast::Forecast;
use crate::decode::{FirstStage, Handoff};
use crate::monitor::Warning;

impl Config {
    /// That of its own CRCs and list.
    pub(crate) fn forecast(&self) -> Forecast {
        let (crc_bits, list) = (self.code.crc_widths(), self.options.list);
        Forecast { crc_bits, list_size: list.size, hands_on_list: list.handoff == Handoff::List }
    }
}

pub(super) fn warnings(config: &Config) -> Vec<Warning> {
    // The forecast knows nothing of the other decoders, and those take a first segment that a list could not.
    if config.options.first != FirstStage::List {
        return Vec::new();
    }
    let forecast = config.forecast();
    let needed_esn0 = forecast.needed_esn0(&config.code.wiring(), &config.code.whole_info());
    [load::warning(config, &forecast, needed_esn0), words::warning(config, &forecast.passes(), needed_esn0)]
        .into_iter()
        .flatten()
        .collect()
}
