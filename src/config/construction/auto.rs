//! `tau: auto`, and the search over τ that the design checks share with it.

use super::{Goal, Method, Tracker};
use crate::code::forecast::{Forecast, Found};
use crate::code::{Pattern, Wiring};
use crate::error::Result;

/// `auto` chooses for this list size whatever the decoder, so that a change of decoder leaves the code as it is.
pub(in crate::config) const AUTO_LIST_SIZE: usize = 8;

impl Method {
    /// The eighths at which it needs the lowest Es/N0, if that is below `to_beat`.
    pub fn best_eighths(
        &self,
        goal: &Goal,
        pattern: Pattern,
        forecast: &Forecast,
        to_beat: f64,
    ) -> Result<Option<Found>> {
        // The Gaussian approximation stands in for the slow methods, which rank nearly as it does.
        let stand_in = match *self {
            Self::Channel(
                Tracker::DensityEvolution { esn0 } | Tracker::TalVardy { esn0, .. } | Tracker::MonteCarlo { esn0, .. },
            ) => Some(Self::Channel(Tracker::Gaussian { esn0 })),
            _ => None,
        };
        let unfreeze =
            |wiring: &Wiring, _| stand_in.as_ref().unwrap_or(self).unfreeze(&Goal { wiring, ..goal.clone() });
        forecast.best_eighths(goal.wiring, pattern, to_beat, &unfreeze)
    }
}
