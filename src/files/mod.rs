//! Reading what users save, and writing so that nothing is left half-written.

mod atomic;
mod cache;
mod cells;
mod columns;
mod frames;
#[cfg(test)]
pub(crate) mod fuzz;
mod npy;
mod shape;
mod source;
mod staging;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod values;
pub(crate) mod xml;

pub(crate) use atomic::{StagedFolder, check_writable, write_file};
pub(crate) use cache::{cache_folder, fingerprint};
pub(crate) use frames::{LlrFile, for_each_payload, parse_bit_rows};
pub(crate) use source::name;
pub(crate) use text::{quote, read_text};
pub(crate) use values::Notation;
