//! What `blind` is asked for.

use std::path::PathBuf;

use crate::error::{Result, bail, ensure};
use crate::flags::phrase;
use crate::jobs::ranges;
use crate::jobs::study::area::one_or_more;
use crate::study::blind::{SearchSpace, Traffic, USUAL_CANDIDATES};

const USUAL_EBN0_DB: f64 = 2.0;
const USUAL_USERS: usize = 16;

ranges::sampling_options! {
    /// What the candidates hold, and which receivers try them.
    pub struct Options {
        /// How many monitoring occasions to decode
        #[arg(long, default_value = "200", value_parser = ranges::parse_count)]
        pub slots: u64,
        /// The aggregation levels and payload sizes to try, beside 5G: a YAML file, or `typical`
        #[arg(long, value_name = "FILE")]
        pub search_space: Option<PathBuf>,
        /// Without a search space, the candidates of an occasion. Those that hold no message hold noise [default: 44]
        #[arg(long)]
        pub candidates: Option<usize>,
        /// Candidates that hold a message of ours
        #[arg(long, default_value_t = 1)]
        pub ours: usize,
        /// Candidates that hold a message for another RNTI [default: a quarter of them]
        #[arg(long)]
        pub others: Option<usize>,
        /// The other users, whose RNTIs run in a row around ours; 65535 is all [default: 16; all in a set of candidates that lie apart]
        #[arg(long, value_name = "N")]
        pub users: Option<usize>,
        /// Also send so many messages to each RNTI one bit from ours, at the Eb/N0 and 10 dB above [default: --slots, up to 100]
        #[arg(long, value_name = "N")]
        pub neighbours: Option<u32>,
        /// The clock that turns cycles into µs [default: the area model's estimate]
        #[arg(long, value_name = "MHZ")]
        pub clock_mhz: Option<f64>,
        /// Candidates that hold one half of a message of ours
        #[arg(long, default_value_t = 0)]
        pub halves: usize,
        /// The Eb/N0 of every message, in dB [default: the search space's, or 2]
        #[arg(long, value_name = "DB", value_parser = ranges::parse_decibels, allow_negative_numbers = true)]
        pub ebn0: Option<f64>,
        /// Count the cycles of DCIs that stop early over only so many occasions, since each runs on the hardware model
        #[arg(long, value_name = "N", default_value_t = 50, value_parser = ranges::parse_count)]
        pub timed: u64,
        /// Measure the energy of the first --timed occasions, 64 at most, on each row's synthesized netlist
        #[arg(long)]
        pub measure_energy: bool,
        /// Its cell library; give it once for each of its files [default: osu018, from Debian's qflow-tech-osu018]
        #[arg(long, value_name = "FILE", requires = "measure_energy")]
        #[serde(deserialize_with = "one_or_more")]
        pub liberty: Vec<PathBuf>,
        /// Cells that synthesis must not use, between commas or spaces; * and ? are wildcards
        #[arg(long, value_name = "PATTERNS", requires = "measure_energy", value_delimiter = ',')]
        pub dont_use: Vec<String>,
        /// Add a row with keys overridden
        #[arg(long, value_name = "[NAME:]KEY=VALUE;...")]
        pub variant: Vec<String>,
        /// Add rows for detection, ML and a Reed-Muller code in the first stage, and SC-flip in the second
        #[arg(long)]
        pub stage_decoders: bool,
        /// Show only the rows of these names, such as ppp,conventional
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        pub only: Vec<String>,
        /// Decode one occasion with the first row, and write it as a vector set
        #[arg(long, value_name = "DIR", conflicts_with_all = ["slots", "variant", "stage_decoders"])]
        pub vectors: Option<PathBuf>,
        /// The number of that occasion, from 0
        #[arg(long, requires = "vectors", default_value_t = 0)]
        pub slot: u32,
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
            (Some(space), None) => (space.candidates(), "the search space's".into()),
            (None, given) => {
                let candidates = given.unwrap_or(USUAL_CANDIDATES);
                ensure!(
                    (1..=USUAL_CANDIDATES).contains(&candidates),
                    "--candidates must be from 1 to {USUAL_CANDIDATES}; a --search-space may have more"
                );
                (candidates, phrase!("--candidates"))
            }
        };
        let ours_and_halves = ours.saturating_add(halves);
        let others = self.others.unwrap_or((candidates / 4).min(candidates.saturating_sub(ours_and_halves)));
        let Some(noise) = candidates.checked_sub(ours_and_halves.saturating_add(others)) else {
            bail!("--ours {ours}, --others {others} and --halves {halves} are more than {limit} {candidates}")
        };
        let region = space.and_then(SearchSpace::region);
        // Such a set stays the same for its seed.
        let usual = if self.vectors.is_some() && region.is_none() { u16::MAX.into() } else { USUAL_USERS };
        let Ok(users @ 1..) = u16::try_from(self.users.unwrap_or(usual)) else {
            bail!("--users must be from 1 to 65535")
        };
        Ok(Traffic { mix: [ours, others, halves, noise], users, region, seed })
    }
}
