//! A design that accepts what 5G would refuse.

use crate::code::{SEGMENTS, nr};
use crate::config::Config;
use crate::decode::Margin;
use crate::monitor::Warning;
use crate::sim::alarms::{Forecast, last_guards};

/// So many times 5G's undetected errors get a warning.
const FAR_MORE: f64 = 8.0;
/// The RNTI's bit that 5G's own scrambling drops.
const TOP_BIT: u16 = 0x8000;

impl Config {
    /// The warnings for those who choose a design. The jobs that only run one leave them out.
    pub(crate) fn alarm_warnings(&self) -> Vec<Warning> {
        let forecast = Forecast::of(&self.decoder());
        [open_to_neighbours(self, forecast), undetected_errors(self, forecast)].into_iter().flatten().collect()
    }
}

fn open_to_neighbours(config: &Config, forecast: Forecast) -> Option<Warning> {
    config.code.rnti()?;
    let id = config.code.scrambling().map_or(0, |scrambling| scrambling.id);
    let has_margin = config.options.list.margin.is_some_and(|margin| margin.refuses_neighbours(config.numbers));
    let margin =
        (!has_margin).then(|| format!("decoder.margin to {}", config.margin_key(Margin::advised(config.numbers))));
    let scrambling = (forecast.open_bits & !TOP_BIT != 0).then(|| format!("code.scrambling to {{id: {id}}}"));
    let keys = Vec::from_iter(margin.into_iter().chain(scrambling)).join(" and ");
    let cause = "a message for an RNTI that is one bit from ours has our scrambling, or none, and can pass as ours";
    (forecast.open_bits != 0 && !keys.is_empty())
        .then(|| Warning::new("open_to_neighbours", format!("{cause}: set {keys}")))
}

fn undetected_errors(config: &Config, forecast: Forecast) -> Option<Warning> {
    let code = &config.code;
    let (link, width, crc) = match code.rnti() {
        Some(_) => ("downlink", nr::DOWNLINK_CRC_BITS, "crc24c"),
        None => ("uplink", nr::UPLINK_CRC_BITS, "crc11"),
    };
    let times = forecast.undetected? / Forecast::of_one_crc(width, config.options.list.size).undetected?;
    let weakest = last_guards(code, code.segments()).min_by_key(|&segment| code.check(segment).width())?;
    let (last, bits) = (code.check_key(code.segments() - 1), code.check(weakest).width());
    let (guarded, covers) = match code.covered(weakest).len() < code.payload_bits() {
        true => (format!("the {} segment", SEGMENTS[weakest]), format!(" and {last}.covers to payload")),
        false => ("the payload".into(), String::new()),
    };
    let cause = format!("only {bits} CRC bits guard {guarded}, where 5G's {link} has {width}");
    (times >= FAR_MORE && code.standard().is_none()).then(|| {
        let effect = "so far more wrong payloads are accepted";
        Warning::new("undetected_errors", format!("{cause}, {effect}: set {last}.crc to {crc}{covers}"))
    })
}
