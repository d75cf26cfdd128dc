//! `tau: auto`, and the search over τ that the design checks share with it.

use super::{Goal, Method, Tracker};
use crate::code::forecast::{Channels, Forecast, reaches};
use crate::code::{Pattern, Tau, Wiring};
use crate::error::Result;

/// `auto` chooses for this list size whatever the decoder, so that a change of decoder leaves the code as it is.
pub(in crate::config) const AUTO_LIST_SIZE: usize = 8;

/// The wiring at every eighth, from 1 down.
pub(in crate::config) fn eighths(wiring: &Wiring, pattern: Pattern) -> Result<Vec<Wiring>> {
    let tau = |eighths: u8| Tau::new(f64::from(eighths) / 8.0).expect("an eighth is a τ");
    (0..=8).rev().map(|eighths| wiring.with_tau(tau(eighths), pattern)).collect()
}

/// The eighth at which `method` needs the lowest Es/N0, if that is below `to_beat`, and that Es/N0.
pub(in crate::config) fn best_eighth(
    method: &Method,
    goal: &Goal,
    pattern: Pattern,
    forecast: Forecast,
    mut to_beat: f64,
) -> Result<Option<(Tau, f64)>> {
    // The Gaussian approximation stands in for the slow methods, which rank nearly as it does.
    let stand_in = match *method {
        Method::Channel(
            Tracker::DensityEvolution { esn0 } | Tracker::TalVardy { esn0, .. } | Tracker::MonteCarlo { esn0, .. },
        ) => Some(Method::Channel(Tracker::Gaussian { esn0 })),
        _ => None,
    };
    let mut best = None;
    for wiring in eighths(goal.wiring, pattern)? {
        let info = stand_in.as_ref().unwrap_or(method).unfreeze(&Goal { wiring: &wiring, ..*goal })?;
        if reaches(forecast.rates(&Channels::new(&wiring).at(to_beat), &Vec::from_iter(info.iter_ones()))) {
            let needed = forecast.needed_esn0(&wiring, &info);
            if needed < to_beat {
                (best, to_beat) = (Some((wiring.tau(), needed)), needed);
            }
        }
    }
    Ok(best)
}
