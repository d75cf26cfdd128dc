//! MATLAB's `.mat`, versions 5 to 7.
//!
//! `matfile` unpacks every variable without a limit, and passes over one that it cannot read. So the variables are
//! listed here, from their first bytes, and it is given only the chosen one, already unpacked.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::stored::{Array, Storage};
use super::variables::{MAX_VARIABLES, Variable};
use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::shape::MAX_HELD_VALUES;
use crate::files::text::quote;

const HEADER_BYTES: usize = 128;
/// Room for a variable's flags, sizes and name.
const START_BYTES: usize = 512;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const UNSIGNED_CLASSES: [u32; 4] = [9, 11, 13, 15];
const COMPLEX: u32 = 0x800;
/// Each type of stored number, and a class in which `matfile` reads it. It refuses some pairs that MATLAB writes.
const CLASSES: [(u32, u8); 10] =
    [(1, 8), (2, 9), (3, 10), (4, 11), (5, 6), (6, 13), (7, 7), (9, 6), (12, 14), (13, 15)];

struct Mat {
    file: File,
    header: [u8; HEADER_BYTES],
    is_big_endian: bool,
}

/// What a variable's first bytes say.
struct Start {
    variable: Variable,
    class: u32,
    stored_type: u32,
    /// Unpacked, with its tag.
    bytes: usize,
}

pub(super) fn open(mut file: File, choose: impl FnOnce(&[Variable]) -> Result<usize>) -> Result<Array<'static>> {
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(|_| damaged())?;
    let mat = Mat { is_big_endian: header.ends_with(b"MI"), header, file };
    let (mut places, mut variables, mut offset) = (Vec::new(), Vec::new(), HEADER_BYTES as u64);
    while offset < mat.file.metadata()?.len() {
        ensure!(variables.len() < MAX_VARIABLES, "it holds more variables than the limit of {MAX_VARIABLES}");
        let (bytes, end) = mat.unpack(offset, START_BYTES)?;
        let Start { variable, class, stored_type, bytes } = mat.start(&bytes).ok_or_else(damaged)?;
        places.push((offset, class, stored_type, bytes));
        variables.push(variable);
        offset = end;
    }
    let chosen = choose(&variables)?;
    let (Variable { name, sizes }, (offset, class, stored_type, bytes)) =
        (variables.swap_remove(chosen), places[chosen]);
    let mut sizes = sizes?;
    let values = mat.values(offset, stored_type, bytes, sizes.iter().product()).context(quote(&name))?;
    // MATLAB has no arrays of one dimension.
    if sizes.iter().filter(|&&size| size != 1).count() == 1 {
        sizes.retain(|&size| size != 1);
    }
    Ok(Array {
        sizes,
        is_fortran: true,
        is_unsigned: UNSIGNED_CLASSES.contains(&class),
        storage: Storage::Memory(values),
    })
}

fn damaged() -> Error {
    Error::new("it is a MATLAB .mat file that is damaged or cut off")
}

impl Mat {
    fn word(&self, bytes: &[u8]) -> Option<u32> {
        let bytes = *bytes.first_chunk()?;
        Some(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// Up to `limit` bytes of the variable at `offset`, and where the next one starts.
    fn unpack(&self, offset: u64, limit: usize) -> Result<(Vec<u8>, u64)> {
        let (mut file, mut tag, mut bytes) = (&self.file, [0; 8], Vec::new());
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut tag).map_err(|_| damaged())?;
        let (kind, length) = self.word(&tag).zip(self.word(&tag[4..])).ok_or_else(damaged)?;
        let (body, end) = (BufReader::new(file.take(length.into())), offset + 8 + u64::from(length));
        let read = match kind {
            _ if end > self.file.metadata()?.len() => return Err(damaged()),
            COMPRESSED => ZlibDecoder::new(body).take(limit as u64).read_to_end(&mut bytes),
            _ => tag.chain(body).take(limit as u64).read_to_end(&mut bytes),
        };
        read.map_err(|_| damaged())?;
        Ok((bytes, if kind == COMPRESSED { end } else { offset + (end - offset).next_multiple_of(8) }))
    }

    /// The type of the field at the start of `bytes`, as much of its content as they have, and what follows it.
    fn field<'a>(&self, bytes: &'a [u8]) -> Option<(u32, &'a [u8], &'a [u8])> {
        let first = self.word(bytes)?;
        let (start, length) =
            if first >> 16 == 0 { (8, self.word(bytes.get(4..)?)? as usize) } else { (4, first as usize >> 16) };
        let content = bytes.get(start..bytes.len().min(start + length))?;
        Some((first & 0xffff, content, bytes.get((start + length).next_multiple_of(8)..).unwrap_or_default()))
    }

    fn start(&self, bytes: &[u8]) -> Option<Start> {
        let (MATRIX, body, _) = self.field(bytes)? else { return None };
        let (_, flags, rest) = self.field(body)?;
        let (_, sizes, rest) = self.field(rest)?;
        let (_, name, rest) = self.field(rest)?;
        let flags = self.word(flags)?;
        let class = flags & 0xff;
        // An object, such as a string or a table, has its name where others have their sizes.
        let name = String::from_utf8_lossy(if class == 17 { sizes } else { name }).into();
        let sizes: Vec<u64> = sizes.chunks_exact(4).filter_map(|size| self.word(size)).map(u64::from).collect();
        let check = || {
            ensure!(
                NUMERIC_CLASSES.contains(&class),
                "it is a struct, a cell array, text or sparse: save a plain array"
            );
            ensure!(flags & COMPLEX == 0, "it is complex: save the real part, or demodulate");
            let product = sizes.iter().try_fold(1, |product, &size| size.max(1).checked_mul(product));
            ensure!(product.is_some_and(|product| product < 1 << 56), "its shape is not a possible one");
            Ok(sizes)
        };
        let stored_type = self.field(rest).map_or(0, |(kind, ..)| kind);
        Some(Start {
            variable: Variable { name, sizes: check() },
            class,
            stored_type,
            bytes: 8 + self.word(&bytes[4..])? as usize,
        })
    }

    fn values(&self, offset: u64, stored_type: u32, length: usize, count: u64) -> Result<Vec<f64>> {
        ensure!(
            count <= MAX_HELD_VALUES as u64 && length <= 8 * MAX_HELD_VALUES + START_BYTES,
            "it unpacks to more than the limit of {MAX_HELD_VALUES} values: split it, or write raw words with fwrite"
        );
        ensure!(count > 0, "it is empty");
        // The further byte makes zlib check its sum.
        let (mut bytes, _) = self.unpack(offset, length + 1)?;
        let class = CLASSES.iter().find(|&&(stored, _)| stored == stored_type).filter(|_| bytes.len() == length);
        bytes[if self.is_big_endian { 19 } else { 16 }] = class.ok_or_else(damaged)?.1;
        let parsed = MatFile::parse(self.header.chain(&bytes[..])).map_err(|_| damaged())?;
        drop(bytes);
        macro_rules! reals {
            ($($class:ident),*) => {
                match parsed.arrays().first().ok_or_else(damaged)?.data() {
                    NumericData::Double { real, .. } => real.clone(),
                    $(NumericData::$class { real, .. } => real.iter().map(|&value| value as f64).collect(),)*
                }
            };
        }
        let values: Vec<f64> = reals!(Single, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64);
        if values.len() as u64 != count {
            bail!("{}", damaged());
        }
        Ok(values)
    }
}
