//! `tau: auto`, and the search over τ that the design checks share with it.

use super::{Goal, Method, Tracker};
use crate::bits::Bits;
use crate::code::forecast::{Channels, Forecast, reaches};
use crate::code::{Tau, Wiring};
use crate::error::Result;

/// `auto` chooses for this list size whatever the decoder, so that a change of decoder leaves the code as it is.
pub(in crate::config) const AUTO_LIST_SIZE: usize = 8;

/// Makes τ's mask of so many bits.
pub(in crate::config) type Pattern = fn(Tau, usize) -> Result<Bits>;

/// Every eighth, from 1 down, with the wiring that it gives.
pub(in crate::config) fn eighths(wiring: &Wiring, pattern: Pattern) -> Result<Vec<(Tau, Wiring)>> {
    let eighth = |eighths: u8| {
        let tau = Tau::new(f64::from(eighths) / 8.0).expect("an eighth is a τ");
        Ok((tau, wiring.with_mask(&pattern(tau, wiring.length() / 2)?)))
    };
    (0..=8).rev().map(eighth).collect()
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
    for (tau, wiring) in eighths(goal.wiring, pattern)? {
        let info = stand_in.as_ref().unwrap_or(method).unfreeze(&Goal { wiring: &wiring, tau, ..*goal })?;
        if reaches(forecast.rates(&Channels::new(&wiring).at(to_beat), &Vec::from_iter(info.iter_ones()))) {
            let needed = forecast.needed_esn0(&wiring, &info);
            if needed < to_beat {
                (best, to_beat) = (Some((tau, needed)), needed);
            }
        }
    }
    Ok(best)
}
