//! A table for a terminal or a page. Its first column is a name, and the others are numbers.

use crate::files::xml::escape;
use crate::table;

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
        let (name, numbers) = self.lines[0].split_first().expect("a table has columns");
        let columns = [table::left(name)].into_iter().chain(numbers.iter().map(table::right));
        table::Table::new(columns).whole(self.lines[1..].to_vec())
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
