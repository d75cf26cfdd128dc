//! The table reader under every text input: gives the rows of data, and reports what it takes for anything else.

use std::ops::RangeInclusive;

use super::cells::{Row, words};
use super::columns::Columns;
use super::header::{self, Header};
use super::labels::{Labels, is_frame_sized};
use super::syntax::{End, Piece, Syntax};
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;
use crate::files::values::Notation;

/// What a table is made of.
pub(super) enum Item<'a> {
    Cells(Cells<'a>),
    /// The rows that follow are these columns, from 1, of a matrix that was too wide to print.
    Block(RangeInclusive<usize>),
}

/// A row, or as much of it as stands on one line. It is empty only where it closes a list.
pub(super) struct Cells<'a> {
    pub row: Row<'a>,
    pub line: usize,
    pub end: End,
    /// The brackets around it.
    pub depth: usize,
}

type Each<'a> = &'a mut dyn FnMut(Item, &Header, &mut Remarks) -> Result<()>;

pub(super) struct Rows<'a> {
    shape: Shape<'a>,
    syntax: Syntax,
    labels: Labels,
    pub header: Header,
    has_data: bool,
    has_commented_value: bool,
}

impl<'a> Rows<'a> {
    pub fn new(shape: Shape<'a>) -> Self {
        Self {
            shape,
            syntax: Syntax::default(),
            labels: Labels::default(),
            header: Header::default(),
            has_data: false,
            has_commented_value: false,
        }
    }

    /// Reads the line of this number.
    pub fn read(&mut self, number: usize, line: &str, remarks: &mut Remarks, each: Each) -> Result<()> {
        let (line, comment) = self.syntax.part_comments(line);
        header::refuse_known(&line, &comment, &self.shape)?;
        // A prompt alone may end what was copied from a session.
        if words(&line).all(|word| matches!(word, ">>" | ">>>")) {
            self.read_comment(number, &comment, remarks);
            // A semicolon alone may end a row.
            if self.syntax.depth() == 0 {
                return Ok(());
            }
        }
        if let Some(columns) = header::column_block(&line) {
            remarks.note(number, &line, "is taken as the heading of a block of columns");
            return each(Item::Block(columns), &self.header, remarks);
        }
        if self.syntax.depth() == 0 && self.take_header(number, &line, remarks)? {
            return Ok(());
        }
        if !self.has_data {
            self.settle_columns(&line, remarks);
            self.header.compare(&line, remarks);
        }
        match &self.header.columns {
            None => self.read_pieces(number, &line, remarks, each),
            Some(columns) => {
                ensure!(
                    columns.fit(&line) || columns.span(&line),
                    "the line does not have the columns that the header names"
                );
                self.has_data = true;
                if !columns.is_transfer(&line)? {
                    return Ok(());
                }
                let mut row = columns.pick(&line);
                // One cell may hold a whole list.
                if let [list] = row.cells[..]
                    && list.contains([' ', '['])
                {
                    row = Row::split(list.trim_matches(['[', ']']), self.shape.decimal_comma);
                    ensure!(!row.cells.is_empty(), "its list is empty");
                }
                each(Item::Cells(Cells { row, line: number, end: End::Line, depth: 0 }), &self.header, remarks)
            }
        }
    }

    /// Checks that nothing was left open.
    pub fn finish(&self, remarks: &mut Remarks) -> Result<()> {
        ensure!(!self.syntax.is_in_comment(), "a comment that starts with /* is never closed");
        if let Some(variable) = self.shape.variable.filter(|_| !self.labels.has_named && self.header.columns.is_none())
        {
            bail!("no column or variable is called {}, as {} asks", quote(variable), self.shape.flag("variable"));
        }
        ensure!(
            self.has_data || !self.has_commented_value,
            "its values are all in comments, as in a simulator's transcript: take the # off each line"
        );
        if self.syntax.depth() > 0 {
            remarks.guess("a bracket is never closed, so the file may be cut off");
        }
        Ok(())
    }

    fn take_header(&mut self, number: usize, line: &str, remarks: &mut Remarks) -> Result<bool> {
        if !self.has_data {
            return self.header.take(number, line, &self.shape, remarks);
        }
        let is_repeated = self.header.is_repeated(line, &self.shape);
        if is_repeated {
            remarks.note(number, line, "is taken as a title or heading");
        }
        Ok(is_repeated)
    }

    /// Headings hold only if the first line of data has their columns.
    fn settle_columns(&mut self, line: &str, remarks: &mut Remarks) {
        self.header.columns.take_if(|columns| !columns.fit(line) && !columns.span(line));
        if let Some(choice) = self.header.columns.as_ref().and_then(Columns::describe) {
            remarks.note_on_file(&choice);
        }
    }

    fn read_comment(&mut self, number: usize, comment: &str, remarks: &mut Remarks) {
        self.has_commented_value |= self.shape.notation.is_value(comment.trim()) && !comment.contains("0x");
        let headings = Columns::of_header(comment, &self.shape);
        if let Some(name) = comment.strip_prefix(" name: ") {
            // Octave's `save`.
            self.labels.begin(name, &self.shape);
        } else if headings.is_some() && !self.has_data {
            // NumPy's `savetxt` writes its header as a comment.
            self.header.columns = headings;
        } else if is_frame_sized(comment, &self.shape) && !comment.trim_start().starts_with("0x000") {
            remarks.skip(number, comment, "could be data, but is skipped as a comment");
        }
    }

    fn read_pieces(&mut self, number: usize, line: &str, remarks: &mut Remarks, each: Each) -> Result<()> {
        let has_strings = self.shape.notation == Notation::Bits && line.contains(['\'', '"']);
        for piece in self.syntax.pieces(line, has_strings)? {
            let is_read = self.labels.admit(number, &piece, &self.shape, remarks);
            let row = self.split(number, if is_read { &piece.text } else { "" }, &piece, remarks);
            self.has_data |= !row.cells.is_empty();
            if !row.cells.is_empty() || piece.end == End::Closed {
                let cells = Cells { row, line: number, end: piece.end, depth: piece.depth };
                each(Item::Cells(cells), &self.header, remarks)
                    .or_else(|error| self.labels.explain(error, &self.shape))?;
            }
        }
        Ok(())
    }

    /// Leaves out a row's name: the cell under an empty heading, or words before a whole frame.
    fn split<'t>(&self, number: usize, text: &'t str, piece: &Piece, remarks: &mut Remarks) -> Row<'t> {
        let notation = self.shape.notation;
        let mut row = Row::split(text, self.shape.decimal_comma);
        let words = row.cells.iter().take_while(|cell| notation.is_name(cell)).count();
        let after = |names: usize| row.cells[names..].iter().map(|cell| notation.count(cell)).sum::<usize>();
        let is_number = |cell: &str| cell == "-" || (cell.len() < 6 && cell.parse::<u32>().is_ok());
        let names = match row.cells.len() {
            2.. if self.header.has_row_names && row.start == 0 && piece.depth == 0 => 1,
            cells if (1..cells).contains(&words) && after(words) == self.shape.width => words,
            // `frame 3` and then the frame.
            cells if words == 1 && cells > 2 && row.cells[1].parse::<u32>().is_ok() && after(2) == self.shape.width => {
                2
            }
            // A row's number, or YAML's dash, and then a string of bits.
            2 if piece.depth == 0
                && is_number(row.cells[0])
                && self.shape.width > 5
                && after(1) == self.shape.width =>
            {
                1
            }
            _ => 0,
        };
        if names > 0 {
            let label = Vec::from_iter(row.cells.drain(..names)).join(" ");
            match row.cells[..] {
                [_] if piece.depth > 0 => {
                    remarks.skip(number, &label, "is taken as a label, but may be a damaged entry of the list")
                }
                _ => remarks.note(number, &label, "is taken as a label"),
            }
        }
        row
    }
}
