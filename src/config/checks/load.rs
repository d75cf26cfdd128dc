//! A segment that carries more than it can.

use crate::code::forecast::{Channels, Forecast, reaches};
use crate::code::{Family, SEGMENTS, Tau, Wiring};
use crate::config::Config;
use crate::config::construction::{AUTO_LIST_SIZE, Goal, Method, best_eighth, eighths};
use crate::monitor::Warning;

/// The forecast gain from a lower τ that gets a warning. It leaves room for the forecast's error below 0.5 dB.
const OVERLOAD_DB: f64 = 0.33;
/// The same for a higher τ or another construction. A low τ is often meant, and costs up to half a dB.
const WASTE_DB: f64 = 0.75;

pub(super) fn warning(config: &Config, forecast: Forecast, needed_esn0: f64) -> Option<Warning> {
    let (code, wiring) = (&config.code, config.code.wiring());
    let goal = Goal::of(config, &wiring);
    let wirings = match code.family() {
        Family::Ppp => eighths(&wiring, Tau::mask).ok()?,
        Family::Polar => vec![wiring.clone()],
        // The standard leaves no choice.
        Family::NrPdcch | Family::NrPbch | Family::NrUci => return None,
    };
    // The positions that suit the channel are quick to find. If they gain little, no construction gains more.
    let suited = |wiring: &Wiring, esn0: f64| {
        let parameters = Channels::new(wiring).at(esn0);
        let info =
            Channels::ranking(&parameters).demoting(&wiring.barred()).unfreeze(goal.unfrozen(), goal.min_unfrozen);
        reaches(forecast.rates(&parameters, &Vec::from_iter(info.iter_ones()))).then_some(info)
    };
    let lower_wins = |wiring: &Wiring| {
        wiring.tau().value() < config.code.tau().value() && suited(wiring, needed_esn0 - OVERLOAD_DB / 2.0).is_some()
    };
    let far_better = wirings.iter().filter_map(|wiring| {
        Some((wiring.tau(), forecast.needed_esn0(wiring, &suited(wiring, needed_esn0 - WASTE_DB)?)))
    });
    let far_better = far_better.min_by(|a, b| a.1.total_cmp(&b.1));
    if far_better.is_none() && !wirings.iter().any(lower_wins) {
        return None;
    }

    let by_tau = match code.has_joins() {
        true => best_eighth(&Method::of(config).ok()?, &goal, Tau::mask, forecast, needed_esn0 - OVERLOAD_DB).ok()?,
        false => None,
    };
    let by_tau = by_tau.filter(|&(tau, esn0)| tau.value() < config.code.tau().value() || esn0 < needed_esn0 - WASTE_DB);
    let (advice, esn0) = match (by_tau, far_better) {
        (Some((tau, esn0)), other) if other.is_none_or(|(_, other)| other > esn0 - WASTE_DB) => {
            (tau_keys(config, tau) + if forecast.list_size == AUTO_LIST_SIZE { ", or to auto" } else { "" }, esn0)
        }
        (_, Some((tau, esn0))) => {
            let construction =
                format!("code.construction to {{method: gaussian, design_esn0: {}}}", (2.0 * esn0).round() / 2.0 + 0.0);
            (
                if tau == config.code.tau() {
                    construction
                } else {
                    format!("{construction} and {}", tau_keys(config, tau))
                },
                esn0,
            )
        }
        _ => return None,
    };
    let rates = forecast.rates(&Channels::new(&wiring).at(needed_esn0), &code.unfrozen());
    let overloaded = (0..2).find(|&segment| !forecast.is_one_pass && rates[segment] > 2.0 * rates[1 - segment]);
    let fault = match overloaded {
        Some(segment) => {
            format!("the {} segment is overloaded with its {} bits", SEGMENTS[segment], code.info(segment).count_ones())
        }
        None => "the code puts bits in positions that cannot carry them".into(),
    };
    let loss = needed_esn0 - esn0;
    Some(Warning::new(
        "overloaded_segment",
        format!("{fault}, which costs about {loss:.1} dB at a BLER of 1e-2: set {advice}"),
    ))
}

fn tau_keys(config: &Config, tau: Tau) -> String {
    let is_usual = config.resolved["code"]["mask"] == "bit_reversed";
    format!("{}code.tau to {tau}", if is_usual { "" } else { "code.mask to bit_reversed and " })
}
