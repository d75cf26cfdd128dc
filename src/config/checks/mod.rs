//! Notices a design that is far from what its sizes allow, without decoding a frame.

mod alarms;
mod load;
mod words;

use super::Config;
use crate::code::forecast::Forecast;
use crate::decode::{FirstStage, Handoff};
use crate::monitor::Warning;

pub(super) fn warnings(config: &Config) -> Vec<Warning> {
    let (code, list) = (&config.code, config.options.list);
    // The forecast knows nothing of the other decoders, and those take a first segment that a list could not.
    if config.options.first != FirstStage::List {
        return Vec::new();
    }
    let crc_bits = code.pair().checks.map(|check| check.width());
    let is_one_pass = code.segments() == 1 || (list.handoff == Handoff::List && crc_bits[0] == 0);
    let forecast = Forecast { crc_bits, list_size: list.size, is_one_pass };
    let needed_esn0 = forecast.needed_esn0(&code.wiring(), &code.whole_info());
    [load::warning(config, forecast, needed_esn0), words::warning(config, is_one_pass, needed_esn0)]
        .into_iter()
        .flatten()
        .collect()
}
