//! The results of Fazeli, Mansour, Zhu and Jalloul: their figures, measured, and the verdicts on their claims.

pub(crate) mod curve;
pub(crate) mod recipes;
pub(crate) mod report;
pub(crate) mod table;

pub(crate) use recipes::{Claim, Figure, Line};
