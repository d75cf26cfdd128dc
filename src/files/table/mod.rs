//! Text as people and programs save it. `syntax` and `cells` split a line, `rows` tells data from the rest, and
//! `framer` gathers the data into frames.

mod breaks;
mod cells;
mod columns;
mod counts;
mod framer;
mod header;
mod held;
mod labels;
mod rows;
mod syntax;

use std::io::BufRead;

use super::remarks::Remarks;
use super::shape::{MAX_HELD_VALUES, Shape};
use super::text::Lines;
use crate::error::{Context, Result, ensure};
use framer::Framer;
use rows::{Item, Rows};

/// Calls `each` with every frame and the line on which it is whole. Its errors are not the file's, and do not get `name`.
/// The file's own have `mark` between that and the line.
pub(super) fn read_frames(
    text: impl BufRead,
    (name, mark): (&str, &str),
    shape: Shape,
    remarks: &mut Remarks,
    mut each: impl FnMut(usize, &[f64], &mut Remarks) -> Result<()>,
) -> Result<()> {
    let (mut lines, mut rows, mut framer) = (Lines::new(text), Rows::new(shape), Framer::new(shape));
    while let Some(line) = lines.next_line().context(format_args!("{name}{mark} line {}", lines.number))? {
        let number = lines.number;
        rows.read(number, &line, remarks, &mut |item, header, remarks| framer.read(item, header, remarks))
            .context(format_args!("{name}{mark} line {number}"))?;
        if framer.has_frame() {
            framer.take(|frame| each(number, frame, remarks))?;
        }
    }
    rows.finish(remarks).and_then(|()| framer.finish(&rows.header, remarks)).context(name)?;
    framer.take(|frame| each(lines.number - 1, frame, remarks))
}

/// A small table, whole, for a reader that must see all of it to know what it is.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    /// The cells of the last line above the data, in lower case.
    pub headings: Vec<String>,
    /// Each row's words, with its line.
    pub rows: Vec<(usize, Vec<String>)>,
}

pub(super) fn read_sheet(text: &str, name: &str, shape: Shape, remarks: &mut Remarks) -> Result<Sheet> {
    let (mut sheet, mut rows, mut count) = (Sheet::default(), Rows::new(shape), 0);
    for (line, number) in text.lines().zip(1..) {
        let mut keep = |item: Item, _: &_, _: &mut _| {
            let Item::Cells(found) = item else { return Ok(()) };
            let words = found.row.cells.iter().flat_map(|cell| cells::words(cell));
            count += found.row.cells.iter().flat_map(|cell| cells::words(cell)).count();
            ensure!(count <= MAX_SHEET_VALUES, "it has more cells than the limit of {MAX_SHEET_VALUES}");
            let words: Vec<String> = words.map(String::from).collect();
            sheet.rows.extend((!words.is_empty()).then_some((number, words)));
            Ok(())
        };
        rows.read(number, line, remarks, &mut keep).context(format_args!("{name}: line {number}"))?;
    }
    rows.finish(remarks).context(name)?;
    if let Some((_, line)) = rows.header.lines.last().filter(|_| rows.header.columns.is_none()) {
        let row = cells::Row::split(line, false);
        let cells: Vec<&str> = match line.split([',', ';', '\t', '|']).nth(1) {
            Some(_) => line.trim_matches('|').split([',', ';', '\t', '|']).skip(row.start).collect(),
            None => row.cells,
        };
        sheet.headings = cells.iter().map(|cell| cell.trim_matches([' ', '"']).to_lowercase()).collect();
    }
    Ok(sheet)
}

/// Sixteen columns for the longest code.
pub(super) const MAX_SHEET_VALUES: usize = MAX_HELD_VALUES / 8;
