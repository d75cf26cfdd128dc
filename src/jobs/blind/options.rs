//! What `blind` is asked for.

use std::path::PathBuf;

use serde::Deserialize;

use crate::error::{Result, bail, ensure};
use crate::study::blind::{SearchSpace, Traffic, USUAL_CANDIDATES};

const USUAL_EBN0_DB: f64 = 2.0;

/// What the candidates hold, and which receivers try them.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// How many monitoring occasions to decode.
    pub slots: u64,
    /// A YAML file of aggregation levels and payload sizes, or `typical`. Without one, every candidate has the
    /// configuration's code.
    pub search_space: Option<PathBuf>,
    /// Without a search space, the candidates of an occasion: 44 at most, and by default. Those that hold no message
    /// hold noise.
    pub candidates: Option<usize>,
    /// The candidates that hold a message of ours.
    pub ours: usize,
    /// Those that hold a message for another RNTI. By default, a quarter of all.
    pub others: Option<usize>,
    /// Those that hold one half of a message of ours.
    pub halves: usize,
    /// The Eb/N0 of every message, in dB. By default, what the search space gives, or else 2.
    pub ebn0: Option<f64>,
    /// A DCI's early stop must be ticked on the hardware model, so its row is timed over only so many occasions.
    pub timed: u64,
    /// Further rows, each `name:key=value; key=value`. The name may be left out.
    pub variant: Vec<String>,
    /// Adds rows for the other stage decoders.
    pub stage_decoders: bool,
    /// Only the rows of these names.
    pub only: Vec<String>,
    /// Decodes one occasion of the first row alone, and writes it to this folder as a vector set.
    pub vectors: Option<PathBuf>,
    /// The number of that occasion, from 0.
    pub slot: u32,
    /// Chooses the payloads and the noise.
    pub seed: u64,
    /// By default, one for each core.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            slots: 200,
            search_space: None,
            candidates: None,
            ours: 1,
            others: None,
            halves: 0,
            ebn0: None,
            timed: 50,
            variant: Vec::new(),
            stage_decoders: false,
            only: Vec::new(),
            vectors: None,
            slot: 0,
            seed: 1,
            threads: None,
        }
    }
}

impl Options {
    /// The Eb/N0 of messages whose entry in a search space gives `own`.
    pub(super) fn ebn0_db(&self, own: Option<f64>) -> f64 {
        self.ebn0.or(own).unwrap_or(USUAL_EBN0_DB)
    }

    pub(super) fn traffic(&self, space: Option<&SearchSpace>) -> Result<Traffic> {
        let &Self { ours, halves, seed, .. } = self;
        let (candidates, limit) = match (space, self.candidates) {
            (Some(_), Some(_)) => bail!("--candidates and --search-space both give the number of candidates: give one"),
            (Some(space), None) => (space.candidates(), "the search space's"),
            (None, given) => {
                let candidates = given.unwrap_or(USUAL_CANDIDATES);
                ensure!(
                    (1..=USUAL_CANDIDATES).contains(&candidates),
                    "--candidates must be from 1 to {USUAL_CANDIDATES}; a --search-space may have more"
                );
                (candidates, "--candidates")
            }
        };
        let ours_and_halves = ours.saturating_add(halves);
        let others = self.others.unwrap_or((candidates / 4).min(candidates.saturating_sub(ours_and_halves)));
        let Some(noise) = candidates.checked_sub(ours_and_halves.saturating_add(others)) else {
            bail!("--ours {ours}, --others {others} and --halves {halves} are more than {limit} {candidates}")
        };
        Ok(Traffic { mix: [ours, others, halves, noise], seed })
    }
}
