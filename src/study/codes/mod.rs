//! The best code for a core and a pair of sizes, and the best of each rival under the same bounds.

mod answer;
mod bounds;
mod grid;
mod race;
mod recipe;
mod report;
mod row;
mod shortlist;

pub(crate) use answer::{Answer, Question};
pub(crate) use bounds::Bounds;
pub use bounds::Link;
pub use grid::Grid;
pub(crate) use grid::{Cell, Column};
pub(crate) use report::{LIST, Report, file_names};
pub(crate) use row::RIVALS;
pub use row::{Reading, Row};
