//! The table reader under every text input: gives the rows of data, and reports what it takes for anything else.

use std::ops::RangeInclusive;

use super::cells::{Row, words};
use super::columns::Columns;
use super::header::{self, Header};
use super::labels::{Labels, is_frame_sized};
use super::syntax::{End, Syntax};
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;
use crate::files::values::Notation;

/// A row, or as much of it as stands on one line. It is empty only where it closes a list.
pub(super) struct Cells {
    pub row: Row,
    pub line: usize,
    pub end: End,
    /// The brackets around it.
    pub depth: usize,
    /// It is the first row of these columns, from 1, of a matrix that was too wide to print.
    pub block: Option<RangeInclusive<usize>>,
    /// The variable that it belongs to, quoted, if the user may have meant another.
    pub unusual_variable: Option<String>,
}

impl Cells {
    pub fn line(line: usize, row: Row) -> Self {
        Self { row, line, end: End::Line, depth: 0, block: None, unusual_variable: None }
    }
}

pub(super) struct Rows<'a> {
    shape: Shape<'a>,
    remarks: &'a Remarks,
    syntax: Syntax,
    labels: Labels,
    pub header: Header,
    block: Option<RangeInclusive<usize>>,
    has_commented_value: bool,
}

impl<'a> Rows<'a> {
    pub fn new(shape: Shape<'a>, remarks: &'a Remarks) -> Self {
        let (syntax, labels, header) = Default::default();
        Self { shape, remarks, syntax, labels, header, block: None, has_commented_value: false }
    }

    /// The data on the line of this number.
    pub fn read(&mut self, number: usize, line: &str) -> Result<Vec<Cells>> {
        let (line, comment) = self.syntax.part_comments(line);
        header::refuse_known(&line, &comment)?;
        // A prompt alone may end what was copied from a session.
        let is_blank = words(&line).all(|word| matches!(word, ">>" | ">>>"));
        if is_blank {
            self.read_comment(number, &comment);
        }
        if let Some(columns) = header::column_block(&line) {
            self.remarks.note(number, &line, "is taken as the heading of a block of columns");
            ensure!(self.block.replace(columns).is_none(), "the block of columns above it has no rows");
            return Ok(Vec::new());
        }
        if self.syntax.depth == 0 && (is_blank || self.header.take(number, &line, &self.shape, self.remarks)?) {
            return Ok(Vec::new());
        }
        let Some(columns) = &self.header.columns else { return self.read_pieces(number, &line) };
        let Some((mut row, handshakes)) = columns.pick(&line) else {
            bail!("the line does not have the columns that the header names")
        };
        self.header.is_over = true;
        if !columns.is_transfer(&handshakes)? {
            return Ok(Vec::new());
        }
        // One cell may hold a whole list.
        if let [list] = &row.cells[..]
            && list.contains([' ', '['])
        {
            row = Row::split(list.trim_matches(['[', ']']), self.shape.decimal_comma);
            ensure!(!row.cells.is_empty(), "its list is empty");
        }
        Ok(vec![Cells { block: self.block.take(), ..Cells::line(number, row) }])
    }

    /// Checks that nothing was left open.
    pub fn finish(&self) -> Result<()> {
        ensure!(!self.syntax.is_in_comment, "a comment that starts with /* is never closed");
        ensure!(self.block.is_none(), "its last block of columns has no rows");
        if let (Some(variable), false, None) = (self.shape.variable, self.labels.has_named, &self.header.columns) {
            bail!("no column or variable is called {}, as {} asks", quote(variable), self.shape.flag("variable"));
        }
        ensure!(
            self.header.is_over || !self.has_commented_value,
            "its values are all in comments, as in a simulator's transcript: take the # off each line"
        );
        if self.syntax.depth > 0 {
            self.remarks.on_file("a bracket is never closed, so the file may be cut off", true);
        }
        Ok(())
    }

    fn read_comment(&mut self, number: usize, comment: &str) {
        self.has_commented_value |= self.shape.notation.is_value(comment.trim()) && !comment.contains("0x");
        let may_head = !self.header.is_over && self.syntax.depth == 0;
        if let Some(name) = comment.strip_prefix(" name: ") {
            // Octave's `save`.
            self.labels.begin(name, &self.shape);
        } else if let Some(headings) = may_head.then(|| Columns::of_header(comment, &self.shape)).flatten() {
            // NumPy's `savetxt` writes its header as a comment.
            self.header.columns = Some(headings);
        } else if is_frame_sized(comment, &self.shape) && !comment.trim_start().starts_with("0x000") {
            self.remarks.skip(number, comment, "could be data, but is skipped as a comment");
        }
    }

    fn read_pieces(&mut self, number: usize, line: &str) -> Result<Vec<Cells>> {
        let (has_strings, mut found) =
            (self.shape.notation == Notation::Bits && line.contains(['\'', '"']), Vec::new());
        for piece in self.syntax.pieces(line, has_strings)? {
            let is_read = self.labels.admit(number, &piece, &self.shape, self.remarks);
            let mut row = Row::split(if is_read { &piece.text } else { "" }, self.shape.decimal_comma);
            self.drop_name(number, &mut row, piece.depth);
            self.header.is_over |= !row.cells.is_empty();
            if !row.cells.is_empty() || piece.end == End::Closed {
                let (block, unusual_variable) = (self.block.take(), self.labels.unusual(&self.shape));
                found.push(Cells { row, line: number, end: piece.end, depth: piece.depth, block, unusual_variable });
            }
        }
        Ok(found)
    }

    /// Leaves out a row's name: the cell under an empty heading, or words or YAML's dash before a whole frame.
    fn drop_name(&self, number: usize, row: &mut Row, depth: usize) {
        let (Shape { notation, width, .. }, cells) = (self.shape, &mut row.cells);
        let is_item = depth == 0 && matches!(&cells[..], [dash, _] if dash == "-");
        let words = cells.iter().take_while(|cell| notation.is_name(cell)).count().max(is_item.into());
        let names = match cells.len() {
            2.. if self.header.has_row_names && row.start == 0 && depth == 0 => 1,
            _ if words > 0 && cells[words..].iter().map(|cell| notation.count(cell)).sum::<usize>() == width => words,
            _ => return,
        };
        let label = Vec::from_iter(cells.drain(..names)).join(" ");
        match cells.len() {
            1 if depth > 0 => {
                self.remarks.skip(number, &label, "is taken as a label, but may be a damaged entry of the list")
            }
            _ => self.remarks.note(number, &label, "is taken as a label"),
        }
    }
}
