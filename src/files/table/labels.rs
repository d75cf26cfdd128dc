//! Follows a file's labels, such as `llr =`, `"snr":` and `Frame 3:`, to tell its frames from its other variables.

use super::cells::{End, words};
use super::syntax::Piece;
use crate::error::Error;
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::text::quote;

#[derive(Default)]
pub(super) struct Labels {
    /// The name that the coming values stand under.
    current: Option<String>,
    /// The first name that values were read under, less its digits.
    first_read: Option<String>,
    /// Whether the variable that was asked for, or one of the usual name, has come.
    pub has_named: bool,
}

impl Labels {
    /// Starts a variable.
    pub fn begin(&mut self, label: &str, shape: &Shape) {
        let name = variable(label);
        self.has_named |= shape.is_named(name);
        self.current = Some(name.into());
    }

    /// Adds the present variable to an error in its values, if it has neither the usual name nor a number.
    pub fn explain(&self, error: Error, shape: &Shape) -> Error {
        let is_unusual = |name: &&str| !shape.is_named(name) && stem(name) == *name && shape.layout != Layout::Rows;
        let Some(name) = self.current.as_deref().filter(is_unusual).map(quote) else { return error };
        Error::new(format!("{error} (this is {name}; {} picks another variable)", shape.flag("variable")))
    }

    /// Whether a piece's values are to be read.
    pub fn admit(&mut self, number: usize, piece: &Piece, shape: &Shape, remarks: &Remarks) -> bool {
        if let Some(label) = &piece.label {
            let is_read_before = self.first_read.as_deref() == Some(stem(variable(label)));
            if is_setting(piece, shape) && !is_read_before {
                if label != "dtype" {
                    remarks.note(number, label, "is taken as a setting, and skipped with its value");
                }
                return false;
            }
            self.begin(label, shape);
            remarks.note(number, label, "is taken as a label");
        }
        if words(&piece.text).next().is_none() {
            return true;
        }
        let name = self.current.as_deref().unwrap_or_default();
        // `frame2` may follow `llr`, but `noise` is something else.
        let is_other = shape.variable.is_some() || (self.has_named && stem(name) == name);
        if is_other && !shape.is_named(name) {
            let says = format!("is skipped, since only {} is read", quote(shape.variable.unwrap_or(shape.name)));
            let text = if name.is_empty() { &piece.text } else { name };
            let report = if shape.variable.is_some() { Remarks::note } else { Remarks::skip };
            report(remarks, number, text, &says);
            return false;
        }
        if !name.is_empty() && self.first_read.get_or_insert_with(|| stem(name).into()) != stem(name) {
            let says = format!("values under several names are all read; {} picks one", shape.flag("variable"));
            remarks.on_file(&says, true);
        }
        true
    }
}

/// Whether a line's pieces could be data, and so are no title.
pub(super) fn holds_data(pieces: &[Piece], shape: &Shape) -> bool {
    let is_labelled = pieces.iter().any(|piece| piece.label.is_some());
    pieces.iter().any(|piece| {
        let notation = shape.notation;
        let is_values = words(&piece.text).all(|word| notation.is_value(word));
        let is_listed = is_labelled && piece.depth > 0 && words(&piece.text).nth(3).is_some();
        let is_assigned = piece.label.is_some() && piece.end == End::Line && !is_setting(piece, shape);
        is_frame_sized(&piece.text, shape) || (is_values && (is_listed || is_assigned))
    })
}

/// Whether a text has a frame's worth of values, or a string of bits half as long.
pub(super) fn is_frame_sized(text: &str, shape: &Shape) -> bool {
    let counts = || words(text).map(|word| shape.notation.count(word));
    counts().sum::<usize>() >= shape.width.max(2) || counts().any(|count| count > 5 && 2 * count > shape.width)
}

/// A label with one value or some words, such as `snr = 3`, that names no element of an array.
fn is_setting(piece: &Piece, shape: &Shape) -> bool {
    let Some(label) = &piece.label else { return false };
    let is_element = label.ends_with([']', ')']) || label.ends_with(|last: char| last.is_ascii_digit());
    let is_scalar = words(&piece.text).filter(|word| shape.notation.is_value(word)).count() < 2;
    let is_ours =
        shape.is_named(variable(label)) || shape.is_named(label.trim_end_matches("data").trim_end_matches(['_', 't']));
    let has_text = words(&piece.text).next().is_some();
    has_text && is_scalar && !is_element && !is_ours && !is_frame_sized(&piece.text, shape)
}

/// `llr` of `const int llr[2][64]` or `llr(1,:)`.
fn variable(label: &str) -> &str {
    let mut name = label.trim_end();
    while let Some(at) = name.ends_with([']', ')']).then(|| name.rfind(['[', '('])).flatten() {
        name = name[..at].trim_end();
    }
    // The number of `Frame 3` is part of the name.
    name.rsplit(' ').next().filter(|word| word.starts_with(char::is_alphabetic)).unwrap_or(name)
}

/// What the names of a numbered series share. Addresses share nothing.
fn stem(name: &str) -> &str {
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        ""
    } else {
        name.trim_end_matches(|last: char| last.is_ascii_digit())
    }
}
