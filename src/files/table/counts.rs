//! The counts that some tools write above their frames: how many there are, and how long each is.

use super::rows::Cells;
use super::syntax::End;
use crate::error::{Result, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::values::Notation;

/// Up to two whole numbers at the start of a file, which only the next row shows to be counts or values.
#[derive(Default)]
pub(super) struct Counts {
    /// Each row with its line.
    held: Vec<(usize, Vec<String>)>,
    is_settled: bool,
    /// The number of frames that they state, and its line.
    frames: Option<(usize, u64)>,
    /// Whether they state the length of a frame, which may then break anywhere.
    pub has_width: bool,
}

impl Counts {
    /// Holds a row back if it may be counts.
    pub fn hold(&mut self, cells: &Cells, shape: &Shape) -> bool {
        let row = &cells.row.cells;
        let is_count = |cell: &&str| {
            !cell.starts_with(['0', '+']) && cell.len() < shape.width.min(10) && cell.parse::<u64>().is_ok()
        };
        let may_be = !self.is_settled && cells.end == End::Line && shape.width > 2 && !shape.notation.is_coded();
        let is_held = may_be && self.numbers().len() + row.len() <= 2 && row.iter().all(is_count);
        if is_held {
            self.held.push((cells.line, row.iter().map(|&cell| cell.into()).collect()));
        }
        is_held
    }

    /// Gives back the held rows that are values, once the `next` row or the end has come.
    pub fn settle(&mut self, next: Option<&Cells>, shape: &Shape, remarks: &mut Remarks) -> Vec<(usize, Vec<String>)> {
        if std::mem::replace(&mut self.is_settled, true) {
            return Vec::new();
        }
        let (numbers, width) = (self.numbers(), shape.width as u64);
        let count = next.map_or(0, |next| next.row.cells.iter().map(|cell| shape.notation.count(cell)).sum::<usize>());
        let is_sized = numbers.len() == 2 && numbers.iter().any(|&(_, number)| number == width);
        let is_unlike = shape.notation == Notation::Bits
            || next.is_some_and(|next| next.row.cells.iter().any(|cell| cell.contains('.')));
        let cannot_be_values = count > 1 || (count == 1 && (is_unlike || self.held.len() == 1));
        // A lone string of bits is more likely a payload that lost its leading zeros.
        let is_lone = matches!(&self.held[..], [(_, row)] if row.len() == 1 && (row[0].len() == 1 || !shape.notation.is_string(&row[0])));
        if !((is_sized && cannot_be_values) || (is_lone && count == shape.width)) {
            return std::mem::take(&mut self.held);
        }
        self.has_width = is_sized;
        self.frames = numbers.iter().copied().find(|&(_, number)| number != width).or(is_sized.then(|| numbers[0]));
        for (line, row) in self.held.drain(..) {
            let says = "is taken as a count of the frames or of their length";
            if is_sized { remarks.note(line, &row.join(" "), says) } else { remarks.skip(line, &row.join(" "), says) }
        }
        Vec::new()
    }

    pub fn finish(&self, frames: u64) -> Result<()> {
        let Some((line, stated)) = self.frames else { return Ok(()) };
        ensure!(
            stated == frames,
            "line {line}, `{stated}`, is no frame, and if it counts the frames then it is wrong: {frames} follow"
        );
        Ok(())
    }

    fn numbers(&self) -> Vec<(usize, u64)> {
        self.held
            .iter()
            .flat_map(|(line, row)| row.iter().filter_map(|cell| Some((*line, cell.parse().ok()?))))
            .collect()
    }
}
