//! Text as people and programs save it. `syntax` and `cells` split a line, `rows` tells data from the rest, and
//! `framer` gathers the data into frames.

mod breaks;
mod cells;
mod columns;
mod framer;
mod header;
mod labels;
mod memory;
mod rows;
mod syntax;

use std::io::BufRead;

use super::remarks::Remarks;
use super::shape::{MAX_HELD_VALUES, Shape};
use super::text::Lines;
use crate::error::{Context, Error, Result, ensure};
use crate::flags::phrase;
use cells::{DELIMITERS, Row};
use framer::Framer;
use rows::Rows;

/// Sixteen columns for the longest code.
pub(super) const MAX_SHEET_VALUES: usize = MAX_HELD_VALUES / 8;

/// Calls `each` with every frame and the line on which it is whole. Its errors are not the file's, which have `mark`
/// between the file's name and the line.
pub(super) fn read_frames(
    text: impl BufRead,
    mark: &str,
    shape: Shape,
    remarks: &Remarks,
    mut each: impl FnMut(usize, &[f64]) -> Result<()>,
) -> Result<()> {
    let (mut lines, mut rows, mut framer) = (Lines::new(text), Rows::new(shape, remarks), Framer::new(shape, remarks));
    let advice = phrase!("; for raw words give --llr-format float32, float64, int8, int16 or int32");
    let advice = if shape.name == "llr" { &advice } else { "" };
    let mut read_line = |lines: &mut Lines<_>, framer: &mut Framer| {
        let Some(line) = lines.next_line().map_err(|error| Error::new(format!("{error}{advice}")))? else {
            return Ok(false);
        };
        let is_binary = line.bytes().any(|byte| byte < b' ' && !b"\t\x0c\x1b".contains(&byte));
        ensure!(!is_binary, "it holds a control character, so it is binary{advice}");
        rows.read(lines.number, &line, &mut |row, header| framer.read(lines.number, row, header))?;
        Ok(true)
    };
    while read_line(&mut lines, &mut framer).context(format_args!("{}{mark} line {}", remarks.name, lines.number))? {
        framer.take().chunks(shape.width).try_for_each(|frame| each(lines.number, frame))?;
    }
    rows.finish().and_then(|()| framer.finish(&rows.header)).context(&remarks.name)?;
    framer.take().chunks(shape.width).try_for_each(|frame| each(lines.number - 1, frame))
}

/// A small table, whole, for a reader that must see all of it to know what it is.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    /// The cells of the last line above the data, in lower case.
    pub headings: Vec<String>,
    /// Each row's words, with its line.
    pub rows: Vec<(usize, Vec<String>)>,
}

pub(super) fn read_sheet(text: &str, shape: Shape, remarks: &Remarks) -> Result<Sheet> {
    let (mut sheet, mut rows, mut count) = (Sheet::default(), Rows::new(shape, remarks), 0);
    for (line, number) in text.lines().zip(1..) {
        count += cells::words(line).count();
        ensure!(count <= MAX_SHEET_VALUES, "line {number}: it has more cells than the limit of {MAX_SHEET_VALUES}");
        let mut keep = |row: Row, _: &_| {
            let words = Vec::from_iter(row.cells.iter().flat_map(|cell| cells::words(cell)).map(String::from));
            sheet.rows.extend((!words.is_empty()).then_some((number, words)));
            Ok(())
        };
        rows.read(number, line, &mut keep).context(format_args!("line {number}"))?;
    }
    rows.finish()?;
    if let Some((_, line)) = rows.header.lines.last().filter(|_| rows.header.columns.is_none()) {
        let line = line.trim_matches('|').replace('|', ";").to_lowercase();
        let delimiter = DELIMITERS.into_iter().find(|&delimiter| line.contains(delimiter));
        sheet.headings = Row::split_by(&line, delimiter.unwrap_or(' ')).cells;
    }
    Ok(sheet)
}
