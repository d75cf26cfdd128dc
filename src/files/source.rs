//! Opens an input and tells from its first bytes what it holds. This is the one place that decodes text.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Context, Result, bail, ensure};

/// What is often taken for text, by its first bytes.
const NOT_READ: [(&[u8], &str); 8] = [
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"),
    (b"MATLAB 7.3 MAT", "a MATLAB v7.3 file, which is HDF5: save it with -v7"),
    (b"Octave-1-", "in Octave's own binary format: save it with -v7"),
    (b"\x89HDF", "an HDF5 file: save it as .npy, as .mat with -v7, or as text"),
    (b"\x1f\x8b", "compressed with gzip: unpack it, or pipe it in with zcat"),
    (b"\x80\x04\x95", "a Python pickle: save it with numpy.save"),
    (b"\xff\xfe\0\0", "UTF-32: save it as text, in UTF-8 or UTF-16"),
    (b"\0\0\xfe\xff", "UTF-32: save it as text, in UTF-8 or UTF-16"),
];
const ARRAYS: [(&[u8], Container); 4] = [
    (b"\x93NUMPY", Container::Npy),
    (b"PK\x03\x04", Container::Npz),
    (b"PK\x05\x06", Container::Npz),
    (b"MATLAB 5.0 MAT", Container::Mat),
];
/// The most that is copied from a pipe, or unpacked, into a temporary file.
pub(super) const MAX_SPOOLED_MIB: u64 = 1024;

/// A kind of file that holds arrays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    Npy,
    Npz,
    Mat,
}

impl Container {
    pub fn name(self) -> &'static str {
        match self {
            Self::Npy => "a NumPy array",
            Self::Npz => "a zip archive, such as .npz or .xlsx",
            Self::Mat => "a MATLAB .mat file",
        }
    }
}

/// What a message calls an input.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub(super) enum Source {
    /// A regular file, which can be read again.
    File(File),
    /// A pipe or a device.
    Stream(File),
    StandardInput,
}

pub(super) enum Content<'a> {
    /// UTF-8, or a legacy code page, whose other letters can stand only in comments and headers.
    Text(Box<dyn BufRead + 'a>),
    Arrays(Container, Box<dyn BufRead + 'a>),
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardInput);
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "it is a folder, not a file");
        Ok(if metadata.is_file() { Self::File(file) } else { Self::Stream(file) })
    }

    pub fn regular_file(&self) -> Option<&File> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    /// A regular file is read from its start each time.
    pub fn bytes(&self) -> Result<Box<dyn Read + '_>> {
        if let Some(mut file) = self.regular_file() {
            file.rewind()?;
        }
        Ok(match self {
            Self::File(file) | Self::Stream(file) => Box::new(file),
            Self::StandardInput => Box::new(std::io::stdin().lock()),
        })
    }

    pub fn content(&self) -> Result<Content<'_>> {
        Content::of(self.bytes()?)
    }

    pub fn into_content(self) -> Result<Content<'static>> {
        match self {
            Self::File(file) | Self::Stream(file) => Content::of(file),
            Self::StandardInput => Content::of(std::io::stdin().lock()),
        }
    }

    /// The file itself, or else a copy of its `bytes`, for a format that cannot be read in order.
    pub fn seekable(&self, bytes: impl Read) -> Result<File> {
        let Some(mut file) = self.regular_file() else { return spool(bytes) };
        file.rewind()?;
        Ok(file.try_clone()?)
    }
}

/// A temporary file that holds `bytes`, ready to be read.
pub(super) fn spool(bytes: impl Read) -> Result<File> {
    let mut file = tempfile::tempfile().context("a temporary file")?;
    let length = std::io::copy(&mut bytes.take((MAX_SPOOLED_MIB << 20) + 1), &mut file)?;
    ensure!(length <= MAX_SPOOLED_MIB << 20, "it is larger than the limit of {MAX_SPOOLED_MIB} MiB");
    file.rewind()?;
    Ok(file)
}

pub(super) fn container(start: &[u8]) -> Option<Container> {
    ARRAYS.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, container)| container)
}

impl<'a> Content<'a> {
    fn of(mut reader: impl Read + 'a) -> Result<Self> {
        let mut start = Vec::new();
        reader.by_ref().take(8).read_to_end(&mut start)?;
        // A title may well start with these. A pipe is not asked for more than is needed.
        if start.starts_with(b"MATLAB") || start.starts_with(b"Octave") {
            reader.by_ref().take(8).read_to_end(&mut start)?;
        }
        if let Some((_, kind)) = NOT_READ.iter().find(|(magic, _)| start.starts_with(magic)) {
            bail!("it is {kind}");
        }
        let (container, utf16) = (container(&start), utf16(&start));
        let bytes = Cursor::new(start).chain(reader);
        Ok(match (container, utf16) {
            (Some(container), _) => Content::Arrays(container, Box::new(BufReader::new(bytes))),
            (_, Some(_)) => {
                Content::Text(Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(bytes))))
            }
            _ => Content::Text(Box::new(BufReader::new(bytes))),
        })
    }

    pub fn text(self) -> Result<Box<dyn BufRead + 'a>> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Arrays(container, _) => bail!("it is {}, but this input is text", container.name()),
        }
    }
}

/// Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII letters.
fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}
