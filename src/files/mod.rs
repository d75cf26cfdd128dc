//! Reading what users save, and writing so that nothing is left half-written.

mod array;
mod atomic;
mod cache;
mod claims;
mod frames;
#[cfg(test)]
pub(crate) mod fuzz;
mod list;
mod paths;
mod records;
mod remarks;
mod shape;
mod source;
mod staging;
#[cfg(test)]
mod styles_tests;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod values;
pub(crate) mod xml;

pub(crate) use array::{Element, Kind};
pub(crate) use atomic::{StagedFolder, check_writable, claim_files, write_file};
pub(crate) use cache::{cache_folder, fingerprint};
pub(crate) use claims::{claim, note_input};
pub(crate) use frames::{FrameFile, parse_bit_rows, to_bits};
pub(crate) use list::List;
pub(crate) use paths::name;
pub(crate) use records::to_csv;
pub(crate) use remarks::Remark;
pub use shape::Layout;
pub(crate) use shape::Shape;
pub(crate) use table::Sheet;
pub(crate) use text::{Lines, lines, quote, read_text};
pub(crate) use values::Notation;
