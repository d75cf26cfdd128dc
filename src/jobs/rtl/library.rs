//! The C library, made from the wheel's extension module, which holds the whole crate.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::error::{Context, Result};

/// The file that this code runs from, if Python loaded it.
pub(crate) static EXTENSION_MODULE: OnceLock<PathBuf> = OnceLock::new();

/// `None` without the wheel, or where that is not for a 64-bit Linux.
pub(super) fn c_library() -> Result<Option<Vec<u8>>> {
    let Some(path) = EXTENSION_MODULE.get() else { return Ok(None) };
    let mut image = std::fs::read(path).in_file(path)?;
    Ok(make_python_optional(&mut image).map(|()| image))
}

/// Marks the symbols that an ELF file takes from Python as weak, so that it loads where there are none. No function of
/// the C interface reaches them.
fn make_python_optional(image: &mut [u8]) -> Option<()> {
    const DYNAMIC_SYMBOLS: usize = 11;
    const WEAK: u8 = 2 << 4;
    let number = |image: &[u8], at: usize, bytes: usize| {
        Some(image.get(at..at + bytes)?.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    image.strip_prefix(b"\x7fELF\x02\x01")?;
    let (sections, count) = (number(image, 0x28, 8)?, number(image, 0x3C, 2)?);
    let section = |index| sections + 64 * index;
    let table = (0..count).map(section).find(|at| number(image, at + 4, 4) == Some(DYNAMIC_SYMBOLS))?;
    let (start, size) = (number(image, table + 24, 8)?, number(image, table + 32, 8)?);
    let names = number(image, section(number(image, table + 40, 4)?) + 24, 8)?;
    for symbol in (start..start + size).step_by(24) {
        let (name, is_defined) = (image.get(names + number(image, symbol, 4)?..)?, number(image, symbol + 6, 2)? != 0);
        if !is_defined && (name.starts_with(b"Py") || name.starts_with(b"_Py")) {
            image[symbol + 4] = WEAK | image[symbol + 4] & 0xF;
        }
    }
    Some(())
}
