//! A small file of numbers, such as a sequence or a frozen set, as text or as an array.

use std::path::Path;

use super::array::{self, Array};
use super::paths::name;
use super::remarks::{Remark, Remarks};
use super::shape::Shape;
use super::source::{Content, Source};
use super::table::{self, MAX_SHEET_VALUES, Sheet};
use super::text::whole_text;
use crate::error::{Context, Result, bail, ensure};

/// What such a file holds.
pub(crate) struct List {
    pub sheet: Sheet,
    /// All of it, if it is text. Otherwise the sheet's lines are an array's rows.
    pub text: Option<String>,
    pub remarks: Vec<Remark>,
}

impl List {
    /// Of several arrays it reads the one that `shape` names, or else the only one of a length that `fits`.
    pub fn read(path: &Path, shape: Shape, fits: &dyn Fn(u64) -> bool) -> Result<Self> {
        let remarks = Remarks::on(&name(path));
        let read = || match Source::open(path)?.content()? {
            Content::Text(text) => {
                let text = whole_text(text)?;
                Ok((table::read_sheet(&text, shape, &remarks)?, Some(text)))
            }
            Content::Arrays(container, _, file) => {
                let fit = |sizes: &[u64]| sizes.iter().max().is_some_and(|&length| fits(length));
                sheet(array::open(container, file, &shape, &fit, &remarks)?).map(|sheet| (sheet, None))
            }
        };
        let (sheet, text) = read().context(&remarks.name)?;
        Ok(Self { sheet, text, remarks: remarks.take() })
    }
}

/// The longer of an array's two axes runs down the sheet.
fn sheet(mut array: Array) -> Result<Sheet> {
    ensure!(array.length() <= MAX_SHEET_VALUES as u64, "it has more values than the limit of {MAX_SHEET_VALUES}");
    let (values, Array { sizes, is_fortran, .. }) = (array.values(0, array.length() as usize)?, array);
    let long: Vec<usize> = sizes.iter().filter(|&&size| size != 1).map(|&size| size as usize).collect();
    let (rows, columns, by_columns) = match long[..] {
        _ if values.is_empty() => (0, 0, false),
        [] | [_] => (values.len(), 1, false),
        [first, last] => (first.max(last), first.min(last), is_fortran == (first >= last)),
        _ => bail!("the array's shape is {sizes:?}, but it must be a list or a table"),
    };
    let cell = |row: usize, column: usize| {
        values[if by_columns { column * rows + row } else { row * columns + column }].to_string()
    };
    let rows = (0..rows).map(|row| (row + 1, (0..columns).map(|column| cell(row, column)).collect()));
    Ok(Sheet { headings: Vec::new(), rows: rows.collect() })
}
