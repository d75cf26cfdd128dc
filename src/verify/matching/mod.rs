//! Finds the conventions of a DUT from its answers.
//!
//! A guess counts as a match only if it gives every compared field of every frame that the DUT answered, among them
//! frames that the search never saw.

mod diagnosis;
mod evidence;
mod groups;
mod loss;
mod moves;
mod search;
mod session;
mod space;
#[cfg(test)]
mod tests;

pub use diagnosis::Unexplained;
pub(crate) use evidence::{Case, Judge};
pub use groups::Group;
pub use session::Doubt;
pub(crate) use session::{Outcome, Witness, find};
