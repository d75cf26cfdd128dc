//! A segment that carries more than it can.

use std::ops::Range;

use crate::code::forecast::{Channels, Forecast};
use crate::code::{Family, SEGMENTS, Tau, Wiring};
use crate::config::Config;
use crate::config::construction::{AUTO_LIST_SIZE, Goal, Method};
use crate::monitor::Warning;

/// The forecast gain from a lower τ that gets a warning. It leaves room for the forecast's error below 0.5 dB.
const OVERLOAD_DB: f64 = 0.33;
/// The same for a higher τ or another construction. A low τ is often meant, and costs up to half a dB.
const WASTE_DB: f64 = 0.75;

pub(super) fn warning(config: &Config, forecast: &Forecast, needed_esn0: f64) -> Option<Warning> {
    let (code, own) = (&config.code, config.code.wiring());
    let goal = Goal::of(config, &own);
    // The positions that suit the channel are quick to find. If they gain little, no construction gains more.
    let suited_to =
        |wiring: &Wiring, parameters: &[f64]| goal.unfreeze(Channels::ranking(parameters).demoting(&wiring.barred()));
    let suited = |wiring: &Wiring, esn0: f64| {
        let parameters = Channels::new(wiring).at(esn0);
        Some(suited_to(wiring, &parameters))
            .filter(|info| forecast.reaches(&parameters, &Vec::from_iter(info.iter_ones())))
    };
    let wirings = match code.family() {
        Family::Ppp if code.segments() > 2 => {
            let unfreeze =
                |wiring: &Wiring, esn0: f64| Ok(suited_to(wiring, &Channels::new(wiring).at(esn0.min(needed_esn0))));
            vec![forecast.best_eighths(&own, Tau::mask, needed_esn0, &unfreeze).ok()??.0]
        }
        Family::Ppp => Tau::eighths().filter_map(|tau| own.with_tau(tau, Tau::mask).ok()).collect(),
        Family::Polar => vec![own.clone()],
        // The standard leaves no choice.
        Family::NrPdcch | Family::NrPbch | Family::NrUci => return None,
    };
    let is_lower = |wiring: &Wiring| wiring.taus().iter().zip(own.taus()).any(|(tau, own)| tau.value() < own.value());
    let lower_wins = |wiring: &Wiring| is_lower(wiring) && suited(wiring, needed_esn0 - OVERLOAD_DB / 2.0).is_some();
    let far_better = wirings
        .iter()
        .filter_map(|wiring| Some((wiring, forecast.needed_esn0(wiring, &suited(wiring, needed_esn0 - WASTE_DB)?))));
    let far_better = far_better.min_by(|a, b| a.1.total_cmp(&b.1));
    if far_better.is_none() && !wirings.iter().any(lower_wins) {
        return None;
    }

    let by_tau = match code.has_joins() {
        true => Method::of(config).ok()?.best_eighths(&goal, Tau::mask, forecast, needed_esn0 - OVERLOAD_DB).ok()?,
        false => None,
    };
    let by_tau = by_tau.filter(|(wiring, esn0)| is_lower(wiring) || *esn0 < needed_esn0 - WASTE_DB);
    let (advice, esn0) = match (by_tau, far_better) {
        (Some((wiring, esn0)), other) if other.is_none_or(|(_, other)| other > esn0 - WASTE_DB) => {
            (tau_keys(config, &wiring) + if forecast.list_size == AUTO_LIST_SIZE { ", or to auto" } else { "" }, esn0)
        }
        (_, Some((wiring, esn0))) => {
            let construction =
                format!("code.construction to {{method: gaussian, design_esn0: {}}}", (2.0 * esn0).round() / 2.0 + 0.0);
            let taus =
                if wiring.taus() == own.taus() { String::new() } else { format!(" and {}", tau_keys(config, wiring)) };
            (construction + &taus, esn0)
        }
        _ => return None,
    };
    let rates = forecast.rates(&Channels::new(&own).at(needed_esn0), &code.unfrozen());
    let is_worst = |rate: f64| rates.len() > 1 && rate > 2.0 * (rates.iter().sum::<f64>() - rate);
    let fault = match forecast
        .passes()
        .into_iter()
        .zip(&rates)
        .find(|&(ref pass, &rate)| pass.len() == 1 && is_worst(rate))
    {
        Some((Range { start: segment, .. }, _)) => {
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

fn tau_keys(config: &Config, wiring: &Wiring) -> String {
    let is_usual = config.resolved["code"]["mask"] == "bit_reversed";
    format!("{}code.tau to {}", if is_usual { "" } else { "code.mask to bit_reversed and " }, wiring.tau_text())
}
