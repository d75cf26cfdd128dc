//! The payloads and sent bits that a code is wanted for.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::bounds::Link;
use crate::code::{MAX_LENGTH, MAX_SENT_BITS, SEGMENTS, nr};
use crate::error::{Result, bail, ensure};
use crate::files::quote;

/// A list of codes holds no more.
const MAX_CELLS: usize = 1000;

/// A grid that 3GPP is studying.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Grid {
    /// DCIs of 40, 60 and 140 bits at aggregation levels 1 to 16
    Dci,
    /// Uplink control of 1722, 2522 and 3322 bits at eight rates from 1/8 to 3/4
    Uplink,
}

impl Grid {
    pub(crate) fn link(self) -> Link {
        match self {
            Self::Dci => Link::Downlink,
            Self::Uplink => Link::Uplink,
        }
    }

    pub(crate) fn payloads(self) -> Vec<usize> {
        match self {
            Self::Dci => vec![40, 60, 140],
            // 3GPP's go on from 1722 in steps of 16. These are every fiftieth, up to twice what 5G carries.
            Self::Uplink => vec![1722, 2522, 3322],
        }
    }

    pub(crate) fn columns(self) -> Vec<Column> {
        match self {
            Self::Dci => [1, 2, 4, 8, 16].map(|level| Column::SentBits(level * nr::BITS_A_LEVEL)).into(),
            Self::Uplink => [(1, 8), (1, 6), (1, 5), (1, 4), (1, 3), (1, 2), (2, 3), (3, 4)]
                .map(|(above, below)| Column::Rate(above, below))
                .into(),
        }
    }
}

/// What stays the same along a curve against the payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Column {
    SentBits(usize),
    Rate(u16, u16),
}

impl Column {
    pub fn rate(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(above, below)| (above.trim().parse(), below.trim().parse())) {
            Some((Ok(above), Ok(below))) if 0 < above && above < below => Ok(Self::Rate(above, below)),
            _ => bail!("--rate must be a fraction between 0 and 1, such as 1/3, but it is {}", quote(text)),
        }
    }

    /// Those of a rate are rounded up, so that any number of segments can share them.
    fn sent_bits(self, payload_bits: usize) -> usize {
        match self {
            Self::SentBits(bits) => bits,
            Self::Rate(above, below) => {
                (payload_bits * usize::from(below)).div_ceil(above.into()).next_multiple_of(SEGMENTS.len())
            }
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SentBits(bits) => write!(formatter, "{bits} sent"),
            Self::Rate(above, below) => write!(formatter, "rate {above}/{below}"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub payload_bits: usize,
    pub sent_bits: usize,
    pub column: Column,
}

impl Cell {
    /// Payload by payload.
    pub fn all(payloads: &[usize], columns: &[Column]) -> Result<Vec<Self>> {
        let count = payloads.len().saturating_mul(columns.len());
        ensure!(count <= MAX_CELLS, "a grid has at most {MAX_CELLS} cells, but this has {count}");
        let mut cells: Vec<Self> = Vec::new();
        for &payload_bits in payloads {
            ensure!(
                (1..=MAX_LENGTH).contains(&payload_bits),
                "--payload-bits must be from 1 to {MAX_LENGTH}, but it is {payload_bits}"
            );
            for &column in columns {
                let cell = Self { payload_bits, sent_bits: column.sent_bits(payload_bits), column };
                ensure!(
                    (1..=MAX_SENT_BITS).contains(&cell.sent_bits),
                    "the grid has {cell}, but the sent bits must be from 1 to {MAX_SENT_BITS}"
                );
                ensure!(cells.iter().all(|other| other.sizes() != cell.sizes()), "the grid has {cell} twice");
                cells.push(cell);
            }
        }
        Ok(cells)
    }

    fn sizes(self) -> [usize; 2] {
        [self.payload_bits, self.sent_bits]
    }

    /// Es/N0 less Eb/N0.
    pub fn rate_db(self) -> f64 {
        10.0 * libm::log10(self.payload_bits as f64 / self.sent_bits as f64)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} bits in {}", self.payload_bits, self.sent_bits)
    }
}
