//! The parts of a response that can be compared.

use std::fmt::{self, Display};
use std::ops::BitAnd;

use serde::{Deserialize, Serialize};

/// A part of a response.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// The decoded bits
    Payload,
    /// The CRC flags
    Crc,
    /// Whether the frame stopped early
    StoppedEarly,
    /// Each stage's winning metric
    Metrics,
    /// Cycles from the last LLR or payload bit in to the answer being ready
    Cycles,
    /// An encoder's sent bits
    Sent,
}

impl Field {
    const ALL: [Self; 6] = [Self::Payload, Self::Sent, Self::Crc, Self::StoppedEarly, Self::Metrics, Self::Cycles];

    pub(crate) fn name(self) -> &'static str {
        ["payload", "crc", "stopped_early", "metrics", "cycles", "sent"][self as usize]
    }
}

/// Some fields. They serialise as a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Field>", into = "Vec<Field>")]
pub(crate) struct Fields(u32);

impl Fields {
    pub const DECODER: Self = Self((1 << Field::Sent as u32) - 1);
    pub const ENCODER: Self = Self(1 << Field::Sent as u32 | 1 << Field::Cycles as u32);

    /// Those in which right decoders can be sure to agree.
    pub const PORTABLE: Self = Self(1 << Field::Payload as u32 | 1 << Field::Crc as u32);

    pub fn contains(self, field: Field) -> bool {
        self.0 >> field as u32 & 1 == 1
    }

    /// An encoder's sent bits are always compared, so they tell its fields from a decoder's.
    pub fn are_an_encoders(self) -> bool {
        self.contains(Field::Sent)
    }

    pub fn owner(self) -> &'static str {
        if self.are_an_encoders() { "encoder" } else { "decoder" }
    }

    /// All the fields of the encoder or decoder that has these.
    pub fn whole(self) -> Self {
        if self.are_an_encoders() { Self::ENCODER } else { Self::DECODER }
    }

    pub fn without(self, field: Field) -> Self {
        Self(self.0 & !(1 << field as u32))
    }

    /// A bit for each field, the payload's lowest, as the bench takes them.
    pub fn mask(self) -> u32 {
        self.0
    }

    pub fn iter(self) -> impl Iterator<Item = Field> {
        Field::ALL.into_iter().filter(move |&field| self.contains(field))
    }
}

impl BitAnd for Fields {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Field> for Fields {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        Self(fields.into_iter().fold(0, |mask, field| mask | 1 << field as u32))
    }
}

impl From<Vec<Field>> for Fields {
    fn from(fields: Vec<Field>) -> Self {
        fields.into_iter().collect()
    }
}

impl From<Fields> for Vec<Field> {
    fn from(fields: Fields) -> Self {
        fields.iter().collect()
    }
}

impl Display for Fields {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.iter().map(Field::name).collect::<Vec<_>>().join(", "))
    }
}
