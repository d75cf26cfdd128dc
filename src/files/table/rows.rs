//! The table reader under every text input: gives the rows of data, and reports what it takes for anything else.

use std::ops::RangeInclusive;

use super::cells::{End, Row, words};
use super::columns::Columns;
use super::header::{self, Header};
use super::labels::{Labels, is_frame_sized};
use super::syntax::Syntax;
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;
use crate::files::values::Notation;

/// Takes each row of data, with the header above it.
type Taker<'a> = &'a mut dyn FnMut(Row, &Header) -> Result<()>;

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

    /// Gives `each` the data on the line of this number.
    pub fn read(&mut self, number: usize, line: &str, each: Taker) -> Result<()> {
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
            return Ok(());
        }
        if self.syntax.depth == 0 && (is_blank || self.header.take(number, &line, &self.shape, self.remarks)?) {
            return Ok(());
        }
        let Some(columns) = &self.header.columns else { return self.read_pieces(number, &line, each) };
        let Some((mut row, handshakes)) = columns.pick(&line) else {
            bail!("the line does not have the columns that the header names")
        };
        self.header.is_over = true;
        if !columns.is_transfer(&handshakes)? {
            return Ok(());
        }
        // One cell may hold a whole list.
        if let [list] = &row.cells[..]
            && list.contains([' ', '['])
        {
            row = Row::split(list.trim_matches(['[', ']']), self.shape.decimal_comma);
            ensure!(!row.cells.is_empty(), "its list is empty");
        }
        each(Row { block: self.block.take(), ..row }, &self.header)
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

    fn read_pieces(&mut self, number: usize, line: &str, each: Taker) -> Result<()> {
        let shape = self.shape;
        for piece in self.syntax.pieces(line, shape.notation == Notation::Bits && line.contains(['\'', '"']))? {
            let text = if self.labels.admit(number, &piece, &shape, self.remarks) { &piece.text } else { "" };
            let mut row = Row { end: piece.end, depth: piece.depth, ..Row::split(text, shape.decimal_comma) };
            self.drop_name(number, &mut row);
            self.header.is_over |= !row.cells.is_empty();
            if !row.cells.is_empty() || row.end == End::Closed {
                let row = Row { block: self.block.take(), ..row };
                each(row, &self.header).map_err(|error| self.labels.explain(error, &shape))?;
            }
        }
        Ok(())
    }

    /// Leaves out a row's name: the cell under an empty heading, or words or YAML's dash before a whole frame.
    fn drop_name(&self, number: usize, row: &mut Row) {
        let (Shape { notation, width, .. }, depth, cells) = (self.shape, row.depth, &mut row.cells);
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
