//! NumPy's `.npy`, and its `.npz` archive of them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use npyz::{DType, NpyHeader, Order, TypeChar};
use zip::ZipArchive;

use super::element::{Element, Kind};
use super::stored::{Array, Storage};
use super::variables::{MAX_VARIABLES, Variable};
use crate::error::{Context, Error, Result, bail, ensure, parser_message};
use crate::files::source::{MAX_SPOOLED_MIB, spool};
use crate::files::text::quote;

/// NumPy's header for an array of numbers takes 128 bytes.
const MAX_HEADER_BYTES: usize = 4096;

/// `file` is what `bytes` reads, if that is a regular file.
pub(super) fn open<'a>(mut bytes: Box<dyn BufRead + 'a>, file: Option<&File>) -> Result<Array<'a>> {
    let (header, start) = read_header(&mut bytes).context("the .npy header")?;
    let element = element(&header)?;
    let storage = match file {
        None => Storage::Stream(bytes, element),
        Some(file) => {
            let (expected, found) = (start + header.len() * element.bytes as u64, file.metadata()?.len());
            ensure!(found >= expected, "it is cut off: the array needs {expected} bytes, but the file has {found}");
            ensure!(found == expected, "{} more bytes follow the array: save one array a file", found - expected);
            Storage::File(file.try_clone()?, start, element)
        }
    };
    let (is_fortran, is_unsigned) = (header.order() == Order::Fortran, element.kind == Kind::Unsigned);
    Ok(Array { sizes: header.shape().into(), is_fortran, is_unsigned, storage })
}

/// Unpacks the array that `choose` picks into a temporary file.
pub(super) fn open_archive(file: File, choose: impl FnOnce(&[Variable]) -> Result<usize>) -> Result<Array<'static>> {
    let damaged = |error| Error::new(format!("it is a zip archive that cannot be read: {}", parser_message(&error)));
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    ensure!(archive.len() <= MAX_VARIABLES, "it holds more files than the limit of {MAX_VARIABLES}");
    let (mut indices, mut variables) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        let Some(name) = String::from_utf8_lossy(entry.name_raw()).strip_suffix(".npy").map(String::from) else {
            continue;
        };
        let sizes = read_header(&mut entry).and_then(|(header, _)| element(&header).map(|_| header.shape().into()));
        indices.push(index);
        variables.push(Variable { name, sizes });
    }
    ensure!(!variables.is_empty(), "it is a zip archive without NumPy arrays: save a workbook as CSV, or unpack it");

    let chosen = choose(&variables)?;
    let entry = archive.by_index(indices[chosen]).map_err(damaged)?;
    let size = entry.size();
    let unpack = || {
        ensure!(
            size <= MAX_SPOOLED_MIB << 20,
            "it unpacks to more than the limit of {MAX_SPOOLED_MIB} MiB: save it as .npy"
        );
        // The further byte makes the archive check its sum, and shows a size that was not true.
        let file = spool(entry.take(size + 1))?;
        ensure!(file.metadata()?.len() == size, "it does not unpack to its stated size");
        open(Box::new(BufReader::new(file.try_clone()?)), Some(&file))
    };
    unpack().context(quote(&variables[chosen].name))
}

/// The header and its length. `npyz` trusts a header, so its size, nesting and dimensions are bounded first.
fn read_header(bytes: &mut dyn Read) -> Result<(NpyHeader, u64)> {
    let mut read = |count: usize| {
        let mut part = Vec::new();
        ensure!(bytes.take(count as u64).read_to_end(&mut part)? == count, "it is cut off");
        Ok(part)
    };
    let magic = read(8)?;
    ensure!(
        magic.starts_with(b"\x93NUMPY") && (1..=3).contains(&magic[6]),
        "it is damaged, or of a version that is not read"
    );
    let length_bytes = if magic[6] == 1 { 2 } else { 4 };
    let length = read(length_bytes)?.iter().rfold(0, |length, &byte| length << 8 | usize::from(byte));
    ensure!(length <= MAX_HEADER_BYTES, "it is longer than the limit of {MAX_HEADER_BYTES} bytes");
    let text = modernised(&String::from_utf8_lossy(&read(length)?));

    let Some((_, rest)) = text.split_once('(').filter(|_| text.matches(['(', '[', '{']).count() == 2) else {
        bail!("it does not describe a plain array of numbers")
    };
    let sizes = rest.split(')').next().unwrap_or_default().split(',').map(str::trim).filter(|size| !size.is_empty());
    let product =
        sizes.map(|size| size.parse::<u64>().ok()).try_fold(1, |product, size| size?.max(1).checked_mul(product));
    ensure!(product.is_some_and(|product| product < 1 << 56), "its shape is not a possible one");
    let header = [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat();
    match NpyHeader::from_reader(&header[..]) {
        Ok(parsed) => Ok((parsed, (8 + length_bytes + length) as u64)),
        Err(_) => bail!("it is damaged, or the array's type is not read: {}", quote(text.trim())),
    }
}

/// NumPy also reads Python 2's `64L`, and a type by any of its names, which `npyz` does not.
fn modernised(header: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.replace('L', "").trim_end_matches('u').into(),
        _ => plain_type(part).unwrap_or_else(|| part.into()),
    };
    Vec::from_iter(header.trim().split(['\'', '"']).enumerate().map(part)).join("'") + "\n"
}

/// `<f8` for `f8`, `=f8`, `d` or `float64`. Whatever wrote no byte order is taken to be little-endian.
fn plain_type(name: &str) -> Option<String> {
    let order = if name.starts_with('>') { '>' } else { '<' };
    let name = name.strip_prefix(['<', '>', '=', '|']).unwrap_or(name);
    let (kind, size) = name.split_at(name.find(|letter: char| letter.is_ascii_digit()).unwrap_or(name.len()));
    let (kind, bytes) = match (kind, size.parse::<u8>().ok()) {
        ("f" | "i" | "u" | "b" | "c", Some(bytes)) => (kind, bytes),
        ("float" | "int" | "uint" | "complex", Some(bits)) if bits % 8 == 0 => (&kind[..1], bits / 8),
        _ if !size.is_empty() => return None,
        ("d" | "double" | "float", _) => ("f", 8),
        ("f" | "single", _) => ("f", 4),
        ("b", _) => ("i", 1),
        ("h", _) => ("i", 2),
        ("i", _) => ("i", 4),
        ("B", _) => ("u", 1),
        ("?" | "bool", _) => ("b", 1),
        _ => return None,
    };
    Some(format!("{}{kind}{bytes}", if bytes == 1 { '|' } else { order }))
}

fn element(header: &NpyHeader) -> Result<Element> {
    let name = header.dtype().descr();
    let plain =
        if let DType::Plain(plain) = header.dtype() { Some((plain.type_char(), plain.size_field())) } else { None };
    let (kind, bytes) = match plain {
        Some((TypeChar::Float, bytes @ (2 | 4 | 8))) => (Kind::Float, bytes),
        Some((TypeChar::Int, bytes @ (1 | 2 | 4 | 8))) => (Kind::Signed, bytes),
        Some((TypeChar::Uint, bytes @ (1 | 2 | 4 | 8)) | (TypeChar::Bool, bytes @ 1)) => (Kind::Unsigned, bytes),
        Some((TypeChar::Complex, _)) => {
            bail!("the array's type is {name}, which is complex: save the real part, or demodulate")
        }
        _ => bail!("the array's type is {name}, but it must be a float, an integer or bool"),
    };
    Ok(Element { kind, bytes: bytes as usize, is_big_endian: name.contains('>') })
}
