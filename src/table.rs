//! Tables for people, whole or a line at a time.

use comfy_table::{CellAlignment, ColumnConstraint, Width, presets};

#[derive(Debug, Clone)]
pub(crate) struct Column {
    heading: String,
    alignment: CellAlignment,
    width: u16,
}

/// A column of words.
pub(crate) fn left(heading: impl Into<String>) -> Column {
    let heading = heading.into();
    Column { width: heading.chars().count() as u16, heading, alignment: CellAlignment::Left }
}

/// A column of numbers.
pub(crate) fn right(heading: impl Into<String>) -> Column {
    Column { alignment: CellAlignment::Right, ..left(heading) }
}

impl Column {
    /// Leaves room for cells that come after the heading is printed.
    pub fn at_least(self, width: usize) -> Self {
        Self { width: self.width.max(width as u16), ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Table(Vec<Column>);

impl Table {
    const GAP: u16 = 2;

    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self(columns.into_iter().collect())
    }

    /// The heading and the rows, each column as wide as its widest cell.
    pub fn whole(&self, rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>) -> String {
        self.render([self.headings()].into_iter().chain(rows.into_iter().map(Vec::from_iter)))
    }

    pub fn heading(&self) -> String {
        self.render([self.headings()])
    }

    /// One row, to go under the [`heading`](Self::heading).
    pub fn line(&self, cells: impl IntoIterator<Item = String>) -> String {
        self.render([Vec::from_iter(cells)])
    }

    fn headings(&self) -> Vec<String> {
        self.0.iter().map(|column| column.heading.clone()).collect()
    }

    fn render(&self, rows: impl IntoIterator<Item = Vec<String>>) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).add_rows(rows);
        for (drawn, column) in table.column_iter_mut().zip(&self.0) {
            drawn.set_padding((0, Self::GAP)).set_cell_alignment(column.alignment);
            drawn.set_constraint(ColumnConstraint::LowerBoundary(Width::Fixed(column.width + Self::GAP)));
        }
        table.trim_fmt()
    }
}

/// Two decimals, or as many as give three significant figures.
pub(crate) fn significant(value: f64) -> String {
    let zeros = if value > 0.0 { -libm::log10(value).floor() } else { 0.0 };
    format!("{value:.*}", 2 + zeros.clamp(0.0, 9.0) as usize)
}

/// A row from anything that can be shown.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use cells;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_printed_one_at_a_time_keep_their_columns() {
        let table = Table::new([left("τ").at_least(3), right("frames")]);
        assert_eq!([table.heading(), table.line(cells!["7/8", 12])], ["τ    frames", "7/8      12"]);
        assert_eq!(table.whole([cells!["15/16", 1234567]]), "τ       frames\n15/16  1234567");
    }
}
