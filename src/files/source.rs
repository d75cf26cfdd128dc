//! Opens an input and tells from its first bytes what it holds. This is the one place that decodes text.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Context, Result, bail, ensure};

/// What is often taken for text, by its first bytes.
const NOT_READ: [(&[u8], &str); 6] = [
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"),
    (b"MATLAB 7.3 MAT", "a MATLAB v7.3 file, which is HDF5: save it with -v7"),
    (b"Octave-1-", "in Octave's own binary format: save it with -v7"),
    (b"\x89HDF", "an HDF5 file: save it as .npy, as .mat with -v7, or as text"),
    (b"\x1f\x8b\x08", "compressed with gzip: unpack it, or pipe it in with zcat"),
    (b"\x80\x04\x95", "a Python pickle: save it with numpy.save"),
];
const ARRAYS: [(&[u8], Container, &str); 3] = [
    (b"\x93NUMPY", Container::Npy, "a NumPy array"),
    (b"PK\x03\x04", Container::Npz, "a zip archive, such as .npz or .xlsx"),
    (b"MATLAB 5.0 MAT", Container::Mat, "a MATLAB .mat file"),
];
/// The most that is copied from a pipe, or unpacked, into a temporary file.
pub(super) const MAX_SPOOLED_MIB: u64 = 1024;

/// A kind of file that holds arrays.
#[derive(Clone, Copy)]
pub(super) enum Container {
    Npy,
    Npz,
    Mat,
}

pub(super) struct Source {
    /// Without one, standard input.
    file: Option<File>,
    /// Whether it can be read again, which a pipe cannot.
    pub is_repeatable: bool,
}

pub(super) enum Content {
    /// UTF-8.
    Text(Box<dyn BufRead>),
    /// With what a message calls it.
    Arrays(Container, &'static str, File),
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(!path.is_dir(), "it is a folder, not a file");
        super::note_input(path)?;
        let file = (path != Path::new("-")).then(|| File::open(path)).transpose()?;
        Ok(Self { is_repeatable: file.is_some() && path.is_file(), file })
    }

    fn rewound(&self) -> Result<Option<File>> {
        if let Some(mut file) = self.file.as_ref().filter(|_| self.is_repeatable) {
            file.rewind()?;
        }
        Ok(self.file.as_ref().map(File::try_clone).transpose()?)
    }

    pub fn bytes(&self) -> Result<Box<dyn Read>> {
        Ok(if let Some(file) = self.rewound()? { Box::new(file) } else { Box::new(std::io::stdin().lock()) })
    }

    pub fn content(&self) -> Result<Content> {
        let (mut bytes, mut start) = (self.bytes()?, Vec::new());
        bytes.by_ref().take(8).read_to_end(&mut start)?;
        // A pipe is not asked for more than is needed, since its writer may wait for an answer.
        if start.starts_with(b"MATLAB") || start.starts_with(b"Octave") || start.windows(2).any(|pair| pair == [0, 0]) {
            bytes.by_ref().take(80).read_to_end(&mut start)?;
        }
        let (container, bytes) = (container(&start)?, Cursor::new(start).chain(bytes));
        let Some((container, kind)) = container else {
            let text =
                DecodeReaderBytesBuilder::new().encoding(Some(encoding_rs::UTF_8)).bom_override(true).build(bytes);
            return Ok(Content::Text(Box::new(BufReader::new(text))));
        };
        let file = self.rewound()?.filter(|_| self.is_repeatable).map_or_else(|| spool(bytes), Ok)?;
        Ok(Content::Arrays(container, kind, file))
    }

    pub fn text(path: &Path) -> Result<Box<dyn BufRead>> {
        match Self::open(path)?.content()? {
            Content::Text(text) => Ok(text),
            Content::Arrays(_, kind, _) => bail!("it is {kind}, but this input is text"),
        }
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

/// The file of arrays that begins with `start`, if any. A format that is known and not read is an error.
pub(super) fn container(start: &[u8]) -> Result<Option<(Container, &'static str)>> {
    if let Some((_, kind)) = NOT_READ.iter().find(|(magic, _)| start.starts_with(magic)) {
        bail!("it is {kind}");
    }
    let is_level_4 = [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|word| is_level_4(start, word));
    ensure!(!is_level_4, "it is a MATLAB v4 file: save it with -v7");
    Ok(ARRAYS.iter().find(|(magic, ..)| start.starts_with(magic)).map(|&(_, container, kind)| (container, kind)))
}

/// That format has no mark. It starts with a type, two sizes, whether it is complex, and a name's length and letters.
fn is_level_4(start: &[u8], word: fn([u8; 4]) -> u32) -> bool {
    let words = Vec::from_iter(start.as_chunks().0.iter().take(5).map(|&bytes| word(bytes) as usize));
    let [0..=52 | 1000..=1052, _, _, 0 | 1, length @ 2..=64] = words[..] else { return false };
    matches!(start.get(20..20 + length), Some([first, .., 0]) if first.is_ascii_alphabetic())
}
