//! MATLAB's `.mat`, versions 5 to 7. The variables are listed from their first bytes, and only the chosen one is
//! unpacked, within a limit. The crates for this format unpack them all, and pass over one that they cannot read.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek, SeekFrom};

use flate2::read::ZlibDecoder;

use super::element::{Element, Kind};
use super::stored::{Array, possible};
use super::variables::{MAX_VARIABLES, Variable};
use crate::error::{Error, Result, ensure};
use crate::files::shape::MAX_HELD_VALUES;
use crate::files::text::quote;

const HEADER_BYTES: usize = 128;
/// Room for a variable's flags, sizes and name.
const START_BYTES: u64 = 512;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const UNSIGNED_CLASSES: [u32; 4] = [9, 11, 13, 15];
const OBJECT_CLASS: u32 = 17;
const COMPLEX: u32 = 0x800;

struct Mat {
    file: File,
    is_big_endian: bool,
}

pub(super) fn open(mut file: File, choose: impl FnOnce(&[Variable]) -> Result<&Variable>) -> Result<Array> {
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(|_| damaged())?;
    let (length, mat) = (file.metadata()?.len(), Mat { is_big_endian: header.ends_with(b"MI"), file });
    let (mut variables, mut place) = (Vec::new(), HEADER_BYTES as u64);
    while place < length {
        ensure!(variables.len() < MAX_VARIABLES, "it holds more variables than the limit of {MAX_VARIABLES}");
        let (start, next) = mat.unpack(place, START_BYTES).ok_or_else(damaged)?;
        variables.push(mat.variable(&start, place).ok_or_else(damaged)?.0);
        place = next;
    }
    let Variable { name, sizes, place } = choose(&variables)?;
    let sizes = sizes.clone()?;
    ensure!(
        sizes.iter().product::<u64>() <= MAX_HELD_VALUES as u64,
        "{} unpacks to more than the limit of {MAX_HELD_VALUES} values: split it, or write raw words with fwrite",
        quote(name)
    );
    mat.array(*place, sizes).ok_or_else(damaged)
}

fn damaged() -> Error {
    Error::new("it is a MATLAB .mat file that is damaged or cut off")
}

impl Mat {
    fn word(&self, bytes: &[u8]) -> Option<u32> {
        let bytes = *bytes.first_chunk()?;
        Some(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// Up to `limit` bytes of the variable at `place`, and where the next one starts.
    fn unpack(&self, place: u64, limit: u64) -> Option<(Vec<u8>, u64)> {
        let (mut file, mut tag, mut bytes) = (&self.file, [0; 8], Vec::new());
        file.seek(SeekFrom::Start(place)).and_then(|_| file.read_exact(&mut tag)).ok()?;
        let (kind, length) = (self.word(&tag)?, u64::from(self.word(&tag[4..])?));
        let body = BufReader::new(file.take(length));
        let (read, padded) = match kind {
            _ if place + 8 + length > self.file.metadata().ok()?.len() => return None,
            COMPRESSED => (ZlibDecoder::new(body).take(limit).read_to_end(&mut bytes), length),
            _ => (tag.chain(body).take(limit).read_to_end(&mut bytes), length.next_multiple_of(8)),
        };
        read.ok().map(|_| (bytes, place + 8 + padded))
    }

    /// The type of the field at the start of `bytes`, as much of its content as they have, and what follows it.
    fn field<'a>(&self, bytes: &'a [u8]) -> Option<(u32, &'a [u8], &'a [u8])> {
        let first = self.word(bytes)?;
        let (start, length) =
            if first >> 16 == 0 { (8, self.word(bytes.get(4..)?)? as usize) } else { (4, first as usize >> 16) };
        let content = bytes.get(start..bytes.len().min(start + length))?;
        Some((first & 0xffff, content, bytes.get((start + length).next_multiple_of(8)..).unwrap_or_default()))
    }

    /// What a variable's first bytes say, its class, and the bytes that follow.
    fn variable<'a>(&self, bytes: &'a [u8], place: u64) -> Option<(Variable, u32, &'a [u8])> {
        let (MATRIX, body, _) = self.field(bytes)? else { return None };
        let (_, flags, rest) = self.field(body)?;
        let (_, sizes, rest) = self.field(rest)?;
        let (_, name, rest) = self.field(rest)?;
        let (flags, class) = self.word(flags).map(|flags| (flags, flags & 0xff))?;
        // An object, such as a string or a table, has its name where others have their sizes.
        let name = String::from_utf8_lossy(if class == OBJECT_CLASS { sizes } else { name }).into();
        let sizes = || {
            ensure!(
                NUMERIC_CLASSES.contains(&class),
                "it is a struct, a cell array, text or sparse: save a plain array"
            );
            ensure!(flags & COMPLEX == 0, "it is complex: save the real part, or demodulate");
            possible(sizes.chunks(4).map(|size| self.word(size).map(u64::from)))
        };
        Some((Variable { name, sizes: sizes(), place }, class, rest))
    }

    fn array(&self, place: u64, mut sizes: Vec<u64>) -> Option<Array> {
        // It is read past its end, which makes zlib check its sum.
        let count = sizes.iter().product::<u64>();
        let limit = 8 * count + START_BYTES;
        let (bytes, _) = self.unpack(place, limit).filter(|(bytes, _)| (bytes.len() as u64) < limit)?;
        let (_, class, rest) = self.variable(&bytes, place)?;
        let (stored_type, values, _) = self.field(rest)?;
        let (kind, size) = match stored_type {
            1 | 3 | 5 => (Kind::Signed, 1 << (stored_type / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (stored_type / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        // MATLAB has no arrays of one dimension.
        if sizes.iter().filter(|&&size| size != 1).count() == 1 {
            sizes.retain(|&size| size != 1);
        }
        let element = Element { kind, bytes: size, is_big_endian: self.is_big_endian };
        let (is_unsigned, bytes) = (UNSIGNED_CLASSES.contains(&class), Box::new(Cursor::new(values.to_vec())));
        let array = Array { sizes, is_fortran: true, is_unsigned, element, bytes, start: 0 };
        (values.len() as u64 == count * size as u64).then_some(array)
    }
}
