//! The table of false alarms.

use crate::jobs::{Alarm, Alarms};
use crate::table::{Table, cells, left, right};

/// Each row has a name, which may be empty, and perhaps an Eb/N0. A kind that was not sent is given once for a name.
pub(super) fn table<'a>(rows: impl IntoIterator<Item = (&'a str, Option<f64>, &'a Alarms)>) -> String {
    let (mut lines, mut last_name) = (Vec::new(), None);
    for (name, ebn0, Alarms { noise, other_user, neighbours, wrong_payload }) in rows {
        let is_new = last_name.replace(name) != Some(name);
        let mut add = |kind: &str, ebn0: Option<f64>, alarm: &Alarm| {
            let ebn0 = ebn0.filter(|_| alarm.trials > 0).map(|ebn0| ebn0.to_string()).unwrap_or_default();
            lines.extend(
                (is_new || alarm.trials > 0).then(|| [cells![name, kind, ebn0], alarm.cells().into()].concat()),
            );
        };
        add("noise", None, noise);
        add("another user", ebn0, other_user);
        for tried in neighbours {
            add("  mean neighbour", Some(tried.ebn0), &tried.mean);
            add(&format!("  worst neighbour, bit {}", tried.worst_bit), Some(tried.ebn0), &tried.worst);
        }
        add("wrong payload", ebn0, wrong_payload);
    }
    let unnamed = usize::from(last_name == Some(""));
    let columns = [left(""), left("false alarm"), right("Eb/N0")].into_iter().chain(Alarm::HEADINGS.map(right));
    format!(
        "\n{}",
        Table::new(columns.skip(unnamed)).whole(lines.into_iter().map(|line| line.into_iter().skip(unnamed)))
    )
}
