//! Goals that belong to the algorithm, for a decoder that our hardware model is not.

mod edge;
mod frame;
mod goals;
mod hunt;
mod scout;
#[cfg(test)]
mod tests;
mod trial;

pub(super) use goals::goals;
pub(super) use trial::trial;
