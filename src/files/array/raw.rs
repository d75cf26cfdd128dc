//! Numbers end to end, with no header: what `fwrite`, NumPy's `tofile` and a radio's file sink write.

use std::io::{BufReader, Read};

use super::element::{Element, Kind};
use super::stored::check_frame;
use crate::error::{Context, Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::source::container;
use crate::flags::phrase;

/// Calls `each` with every frame. Its errors are not the file's.
pub(in crate::files) fn read_frames(
    bytes: impl Read,
    element: Element,
    shape: &Shape,
    remarks: &Remarks,
    each: &mut dyn FnMut(&[f64]) -> Result<()>,
) -> Result<()> {
    let (Shape { width, key, .. }, size, name) = (*shape, element.bytes, &remarks.name);
    ensure!(
        shape.layout != Layout::Columns && shape.variable.is_none(),
        "{name}: raw words have no columns or variables for --llr-layout or --llr-variable to pick"
    );
    let (mut bytes, mut buffer) = (BufReader::new(bytes), Vec::new());
    for index in 0.. {
        buffer.clear();
        match bytes.by_ref().take((width * size) as u64).read_to_end(&mut buffer).context(name)? {
            0 if index > 0 => break,
            0 => bail!("{name}: it is empty: it holds no {}", shape.values()),
            _ if index == 0 => check_start(&buffer, element, remarks).context(name)?,
            _ => {}
        }
        ensure!(
            buffer.len() == width * size,
            "{name}: it has {} bytes, but with {key} {width} a frame of {size}-byte values takes {}",
            index * (width * size) as u64 + buffer.len() as u64,
            width * size
        );
        let frame = element.values(&buffer);
        check_frame(&frame, index, shape.notation).context(name)?;
        each(&frame)?;
    }
    Ok(())
}

/// Nothing in such a file says what it is, so the first frame must look like what the user says.
fn check_start(bytes: &[u8], element: Element, remarks: &Remarks) -> Result<()> {
    if let Some((_, kind)) = container(bytes)? {
        bail!("it is {kind}, not raw words: give --llr-format real or words");
    }
    let is_text = bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    ensure!(
        !(is_text && bytes.iter().any(u8::is_ascii_digit) && bytes.iter().any(|byte| b" ,;\t\n".contains(byte))),
        "it is text, not raw words: give --llr-format real, words, hex or binary"
    );
    let values = element.values(bytes);
    let is_suspect = if element.kind == Kind::Float {
        let is_absurd = |value: &&f64| value.is_finite() && **value != 0.0 && !(1e-9..1e9).contains(&value.abs());
        4 * values.iter().filter(is_absurd).count() > values.len()
    } else {
        // The halves of wider words: every other one is a sign.
        let is_sign = |first: usize| values.iter().skip(first).step_by(2).all(|&value| value == 0.0 || value == -1.0);
        is_sign(0) != is_sign(1)
    };
    if is_suspect {
        let says = &phrase!(
            "its first frame looks like words of another size or byte order: check --llr-format and --llr-big-endian"
        );
        remarks.on_file(says, true);
    }
    Ok(())
}
