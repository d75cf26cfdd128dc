//! Frames in a NumPy `.npy` file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};

use super::shape::Shape;
use super::values::Notation;
use crate::error::{Context, Result, bail, ensure};

/// NumPy's header for an array of numbers takes 128 bytes.
const MAX_HEADER_BYTES: usize = 4096;
/// How many values are gathered at once from a file whose frames are interleaved.
const BLOCK_VALUES: usize = 1 << 18;

pub(super) struct Frames<'a> {
    header: NpyHeader,
    shape: Shape,
    storage: Storage<'a>,
    count: u64,
    next: u64,
    /// Frames that were read but not yet given, the next one last.
    block: Vec<Vec<f64>>,
    frame: Vec<f64>,
}

enum Storage<'a> {
    FrameByFrame(Box<dyn BufRead + 'a>),
    /// The first value of every frame, then the second of every frame, and so on.
    Interleaved {
        file: &'a File,
        start: u64,
        value_bytes: u64,
    },
}

impl<'a> Frames<'a> {
    /// `file` is what `bytes` reads, if that is a regular file.
    pub fn new(mut bytes: Box<dyn BufRead + 'a>, file: Option<&'a File>, shape: Shape) -> Result<Self> {
        let (header, start) = read_header(&mut bytes).context("the .npy header")?;
        let value_bytes = value_bytes(&header, shape.notation)?;
        let (count, is_interleaved) = (header.len() / shape.width as u64, is_interleaved(&header, shape)?);
        let storage = match file {
            _ if !is_interleaved => Storage::FrameByFrame(bytes),
            Some(file) => Storage::Interleaved { file, start, value_bytes },
            None => bail!("the array interleaves its frames, which a pipe cannot stream: give the file's name"),
        };
        if let Some(file) = file {
            let (expected, found) = (start + header.len() * value_bytes, file.metadata()?.len());
            ensure!(found >= expected, "it is cut off: the array needs {expected} bytes, but the file has {found}");
            ensure!(found == expected, "{} more bytes follow the array: save one array a file", found - expected);
        }
        Ok(Self { header, shape, storage, count, next: 0, block: Vec::new(), frame: Vec::new() })
    }

    pub fn next_frame(&mut self) -> Result<Option<&[f64]>> {
        if self.next == self.count {
            if let Storage::FrameByFrame(bytes) = &mut self.storage {
                ensure!(bytes.fill_buf()?.is_empty(), "more bytes follow the array: save one array a file");
            }
            return Ok(None);
        }
        let index = self.next;
        self.frame = self.read_frame().context(format_args!("frame {index}"))?;
        for (position, &value) in self.frame.iter().enumerate() {
            if let Err(cause) = self.shape.notation.check(value) {
                bail!("frame {index}, value {position} (counting from 0), `{value:?}`, {cause}");
            }
        }
        self.next += 1;
        Ok(Some(&self.frame))
    }

    fn read_frame(&mut self) -> Result<Vec<f64>> {
        let (mut file, start, value_bytes) = match &mut self.storage {
            Storage::FrameByFrame(bytes) => return read_values(&self.header, bytes, self.shape.width),
            Storage::Interleaved { file, start, value_bytes } => (*file, *start, *value_bytes),
        };
        if self.block.is_empty() {
            let frames = (self.count - self.next).min((BLOCK_VALUES / self.shape.width) as u64) as usize;
            self.block = vec![Vec::new(); frames];
            for position in 0..self.shape.width as u64 {
                file.seek(SeekFrom::Start(start + (position * self.count + self.next) * value_bytes))?;
                let values =
                    read_values(&self.header, &mut BufReader::new(file.take(frames as u64 * value_bytes)), frames)?;
                self.block.iter_mut().rev().zip(values).for_each(|(frame, value)| frame.push(value));
            }
        }
        Ok(self.block.pop().expect("a block has a frame"))
    }
}

/// The header and its length. `npyz` trusts a header, so its size, nesting and dimensions are bounded first.
fn read_header(bytes: &mut dyn BufRead) -> Result<(NpyHeader, u64)> {
    let mut header = Vec::new();
    let mut extend = |header: &mut Vec<u8>, more: usize| {
        let read = bytes.take(more as u64).read_to_end(header)?;
        ensure!(read == more, "it is cut off");
        Ok(())
    };
    extend(&mut header, 8)?;
    let length_bytes = if header[6] == 1 { 2 } else { 4 };
    extend(&mut header, length_bytes)?;
    let length = header[8..].iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
    ensure!(length <= MAX_HEADER_BYTES, "it is longer than the limit of {MAX_HEADER_BYTES} bytes");
    extend(&mut header, length)?;

    let text = String::from_utf8_lossy(&header[8 + length_bytes..]);
    let Some((_, rest)) = text.split_once('(').filter(|_| text.matches(['(', '[', '{']).count() == 2) else {
        bail!("it does not describe a plain array of numbers")
    };
    let sizes = rest.split(')').next().unwrap_or_default().split(',').map(str::trim).filter(|size| !size.is_empty());
    let product =
        sizes.map(|size| size.parse::<u64>().ok()).try_fold(1, |product, size| size?.max(1).checked_mul(product));
    ensure!(product.is_some_and(|product| product < 1 << 56), "its shape is not a possible one");
    match NpyHeader::from_reader(&header[..]) {
        Ok(parsed) => Ok((parsed, header.len() as u64)),
        Err(_) => bail!("it is damaged, or of a version or type that is not read: {}", super::text::quote(text.trim())),
    }
}

fn element(header: &NpyHeader) -> Option<(TypeChar, u64)> {
    if let DType::Plain(plain) = header.dtype() { Some((plain.type_char(), plain.size_field())) } else { None }
}

fn value_bytes(header: &NpyHeader, notation: Notation) -> Result<u64> {
    ensure!(!matches!(notation, Notation::Hex { .. }), "it is a NumPy array, not hex text: give --llr-format words");
    let is_bits = notation == Notation::Bits;
    match element(header) {
        Some((TypeChar::Float, size @ (4 | 8)) | (TypeChar::Int, size @ (1 | 2 | 4 | 8))) => Ok(size),
        Some((TypeChar::Uint, size @ (1 | 2 | 4 | 8)) | (TypeChar::Bool, size @ 1)) if is_bits => Ok(size),
        _ => bail!(
            "the array's type is {}, but it must be float32, float64 or {}",
            header.dtype().descr(),
            if is_bits { "an integer or bool" } else { "a signed integer" }
        ),
    }
}

/// Frames lie along the last axis; or along the first of two, if only that fits; or end to end in a vector.
fn is_interleaved(header: &NpyHeader, shape: Shape) -> Result<bool> {
    ensure!(header.len() > 0, "it is empty: it holds no {}", shape.values());
    let width = shape.width as u64;
    let sizes: Vec<u64> = header.shape().iter().copied().filter(|&size| size > 1).collect();
    let is_fortran = header.order() == Order::Fortran;
    match sizes[..] {
        // One row or column that is too long is more likely the frame of another code.
        [] | [_] if header.len() == width || (header.shape().len() == 1 && header.len().is_multiple_of(width)) => {
            Ok(false)
        }
        [_] if width == 1 => Ok(false),
        [_, last] if last == width => Ok(is_fortran),
        [first, _] if first == width => Ok(!is_fortran),
        [_, _, .., last] if last == width && !is_fortran => Ok(false),
        _ => bail!(
            "the array's shape is {:?}, but {} is {width}: save it as (frames, {width})",
            header.shape(),
            shape.key
        ),
    }
}

fn read_values(header: &NpyHeader, bytes: &mut dyn Read, count: usize) -> Result<Vec<f64>> {
    fn read<T: Deserialize>(file: NpyFile<impl Read>, count: usize, real: fn(T) -> f64) -> io::Result<Vec<f64>> {
        file.data().map_err(io::Error::other)?.take(count).map(|value| value.map(real)).collect()
    }
    let file = NpyFile::with_header(header.clone(), bytes);
    let values = match element(header) {
        Some((TypeChar::Float, 4)) => read::<f32>(file, count, f64::from),
        Some((TypeChar::Int, 1)) => read::<i8>(file, count, f64::from),
        Some((TypeChar::Int, 2)) => read::<i16>(file, count, f64::from),
        Some((TypeChar::Int, 4)) => read::<i32>(file, count, f64::from),
        Some((TypeChar::Int, 8)) => read::<i64>(file, count, |value| value as f64),
        Some((TypeChar::Uint, 1)) => read::<u8>(file, count, f64::from),
        Some((TypeChar::Uint, 2)) => read::<u16>(file, count, f64::from),
        Some((TypeChar::Uint, 4)) => read::<u32>(file, count, f64::from),
        Some((TypeChar::Uint, 8)) => read::<u64>(file, count, |value| value as f64),
        Some((TypeChar::Bool, _)) => read::<bool>(file, count, f64::from),
        _ => read::<f64>(file, count, |value| value),
    };
    match values {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => bail!("it is cut off"),
        values => Ok(values?),
    }
}
