//! NumPy's `.npy`, and its `.npz` archive of them.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use zip::ZipArchive;

use super::element::{Element, Kind};
use super::stored::{Array, possible};
use super::variables::{MAX_VARIABLES, Variable};
use crate::error::{Context, Error, Result, bail, ensure, parser_message};
use crate::files::source::{MAX_SPOOLED_MIB, spool};
use crate::files::text::quote;

/// NumPy's header for an array of numbers takes 128 bytes.
const MAX_HEADER_BYTES: usize = 4096;

pub(super) fn open(mut file: File) -> Result<Array> {
    let (sizes, is_fortran, element) = read_header(&mut file).context("the .npy header")?;
    let (start, found) = (file.stream_position()?, file.metadata()?.len());
    let expected = start + sizes.iter().product::<u64>() * element.bytes as u64;
    ensure!(found >= expected, "it is cut off: the array needs {expected} bytes, but the file has {found}");
    ensure!(found == expected, "{} more bytes follow the array: save one array a file", found - expected);
    Ok(Array { sizes, is_fortran, is_unsigned: element.kind == Kind::Unsigned, element, bytes: Box::new(file), start })
}

/// Unpacks the array that `choose` picks into a temporary file.
pub(super) fn open_archive(file: File, choose: impl FnOnce(&[Variable]) -> Result<&Variable>) -> Result<Array> {
    let damaged = |error| Error::new(format!("it is a zip archive that cannot be read: {}", parser_message(&error)));
    let (mut archive, mut variables) = (ZipArchive::new(BufReader::new(file)).map_err(damaged)?, Vec::new());
    ensure!(archive.len() <= MAX_VARIABLES, "it holds more files than the limit of {MAX_VARIABLES}");
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        if let Some(name) = String::from_utf8_lossy(entry.name_raw()).strip_suffix(".npy").map(String::from) {
            let sizes = read_header(&mut entry).map(|(sizes, ..)| sizes);
            variables.push(Variable { name, sizes, place: index as u64 });
        }
    }
    ensure!(!variables.is_empty(), "it is a zip archive without NumPy arrays: save a workbook as CSV, or unpack it");

    let Variable { name, place, .. } = choose(&variables)?;
    let (entry, name) = (archive.by_index(*place as usize).map_err(damaged)?, quote(name));
    let size = entry.size();
    ensure!(size <= MAX_SPOOLED_MIB << 20, "{name} unpacks past the limit of {MAX_SPOOLED_MIB} MiB: save it as .npy");
    // The further byte makes the archive check its sum.
    spool(entry.take(size + 1)).and_then(open).context(name)
}

/// The sizes, whether the order is Fortran's, and the type.
fn read_header(bytes: &mut dyn Read) -> Result<(Vec<u64>, bool, Element)> {
    let mut read = |count: usize| {
        let mut part = Vec::new();
        ensure!(bytes.take(count as u64).read_to_end(&mut part)? == count, "it is cut off");
        Ok(part)
    };
    let Some(&[version @ 1..=3, _]) = read(8)?.strip_prefix(b"\x93NUMPY") else {
        bail!("it is damaged, or of a version that is not read")
    };
    let length = read(if version == 1 { 2 } else { 4 })?.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
    ensure!(length <= MAX_HEADER_BYTES, "it is longer than the limit of {MAX_HEADER_BYTES} bytes");

    // It is a Python dictionary of three entries.
    let text = String::from_utf8_lossy(&read(length)?).replace(' ', "").replace('"', "'");
    let entry = |start: &str, ends: &[char]| Some(text.split_once(start)?.1.split_once(ends)?.0);
    let entries = (entry("'descr':'", &['\'']), entry("'fortran_order':", &[',', '}']), entry("'shape':(", &[')']));
    let ((Some(kind), Some(order @ ("True" | "False")), Some(sizes)), 2) =
        (entries, text.matches(['(', '[', '{']).count())
    else {
        bail!("it does not describe a plain array of numbers")
    };
    // Python 2 wrote `64L`.
    let sizes = possible(sizes.split_terminator(',').map(|size| size.trim_end_matches('L').parse().ok()))?;
    Ok((sizes, order == "True", element(kind)?))
}

/// From a type such as `<f8`, `f8` or `float64`. Without a byte order it is little-endian.
fn element(name: &str) -> Result<Element> {
    let (bare, shown) = (name.strip_prefix(['<', '>', '=', '|']).unwrap_or(name), quote(name).replace('`', "'"));
    let (kind, size) = bare.split_at(bare.find(|letter: char| letter.is_ascii_digit()).unwrap_or(0));
    let bits = size.parse::<u8>().map_or(0, usize::from) * if kind.len() == 1 { 8 } else { 1 };
    let kind = match (kind, bits) {
        ("f" | "float", 16 | 32 | 64) => Kind::Float,
        ("i" | "int", 8 | 16 | 32 | 64) => Kind::Signed,
        ("u" | "uint", 8 | 16 | 32 | 64) | ("b", 8) => Kind::Unsigned,
        ("c" | "complex", _) => {
            bail!("the array's type is {shown}, which is complex: save the real part, or demodulate")
        }
        _ => bail!("the array's type is {shown}, but it must be a float, an integer or bool, written like '<f8'"),
    };
    Ok(Element { kind, bytes: bits / 8, is_big_endian: name.starts_with('>') })
}
