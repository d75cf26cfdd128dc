//! A table for a terminal or a page. Its first column is a name, and the others are numbers.

use crate::files::xml::escape;

pub(crate) struct Table {
    lines: Vec<Vec<String>>,
}

impl Table {
    pub fn new(heading: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let heading = heading.iter().map(|&name| name.to_owned()).collect();
        Self { lines: std::iter::once(heading).chain(rows).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.len() == 1
    }

    pub fn to_text(&self) -> String {
        let width = |column: usize| self.lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let widths = Vec::from_iter((0..self.lines[0].len()).map(width));
        let line = |cells: &Vec<String>| {
            let numbers = cells.iter().zip(&widths).skip(1).map(|(cell, &width)| format!("  {cell:>width$}"));
            format!("{:1$}{2}", cells[0], widths[0], String::from_iter(numbers)).trim_end().to_owned()
        };
        Vec::from_iter(self.lines.iter().map(line)).join("\n")
    }

    /// A rule is drawn where the name changes.
    pub fn to_html(&self) -> String {
        let row = |cells: &[String], tag: &str| {
            let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)));
            format!("<tr>{}</tr>\n", String::from_iter(cells))
        };
        let groups = self.lines[1..]
            .chunk_by(|one, next| one[0] == next[0])
            .map(|group| format!("<tbody>\n{}</tbody>", String::from_iter(group.iter().map(|cells| row(cells, "td")))));
        let (heading, body) = (row(&self.lines[0], "th"), String::from_iter(groups));
        format!("<div class=\"table\"><table><thead>{heading}</thead>{body}</table></div>")
    }
}
