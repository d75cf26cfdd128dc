//! The constructions in which the user states the positions or their order.

use std::path::Path;

use serde_json::Value;

use super::Goal;
use crate::bits::Bits;
use crate::code::SEGMENTS;
use crate::code::construction::Ranking;
use crate::code::construction::sequence::{self, Layout, Order};
use crate::config::section::{Section, choose, scalar_text, show, whole};
use crate::error::{Context, Result, bail, ensure};
use crate::files;

const ORDERS: [(&str, Order); 2] = [("worst_first", Order::WorstFirst), ("best_first", Order::BestFirst)];

pub(super) fn read_explicit(section: &mut Section, goal: &Goal) -> Result<Bits> {
    let (key, n) = (section.name("info"), goal.length());
    let listed = read_positions(section, "info", n)?;
    let mut info = Bits::repeat(false, n);
    listed.iter().for_each(|&position| info.set(position, true));
    ensure!(
        listed.len() == goal.unfrozen(),
        "{key} lists {} positions, but code.payload_bits {} and the CRCs need {}",
        listed.len(),
        goal.payload_bits,
        goal.unfrozen()
    );
    for ((name, segment), minimum) in SEGMENTS.iter().zip(info.chunks(n / 2)).zip(goal.min_unfrozen) {
        let count = segment.count_ones();
        ensure!(
            count >= minimum,
            "{key} has {count} positions in the {name} segment, but code.{name}.min_unfrozen is {minimum} (by default the width of code.{name}.crc)"
        );
    }
    section.record("info", info.iter_ones().collect::<Vec<_>>());
    Ok(info)
}

/// A file resolves to its `positions`, so that the resolved configuration stands without it.
pub(super) fn read_sequence(section: &mut Section, n: usize) -> Result<Ranking> {
    let (file_key, list_key) = (section.name("file"), section.name("positions"));
    let ranking = match (section.take("file"), section.peek("positions").is_some()) {
        (Some(file), false) => {
            let order = section.take("order").map(|order| choose(&scalar_text(&order), &ORDERS));
            let order = order.transpose().context(section.name("order"))?.map(|(_, order)| order);
            // Read apart, since the resolved configuration has no file for it to describe.
            let given = serde_json::json!({"one_based": section.take("one_based")});
            let one_based = Section::new("code.construction", given, &["one_based"])?.flag("one_based", false)?;
            read_file(Path::new(&scalar_text(&file)), n, Layout { order, one_based }).context(file_key)?
        }
        (None, true) => {
            let positions = read_positions(section, "positions", n)?;
            ensure!(positions.len() == n, "{list_key} lists {} positions, but code.n is {n}", positions.len());
            Ranking::from_worst_first(positions)
        }
        _ => bail!("a sequence needs either {file_key} or {list_key}"),
    };
    section.record("positions", ranking.worst_first().collect::<Vec<_>>());
    Ok(ranking)
}

fn read_file(path: &Path, n: usize, layout: Layout) -> Result<Ranking> {
    sequence::parse(&files::read_text(path)?, n, layout).in_file(path)
}

/// A list of different positions below `n`.
fn read_positions(section: &mut Section, key: &str, n: usize) -> Result<Vec<usize>> {
    let name = section.name(key);
    let Some(Value::Array(listed)) = section.take(key) else { bail!("{name} must be a list of positions") };
    let mut seen = Bits::repeat(false, n);
    let position = |entry: &Value| {
        let Some(position) =
            whole(entry).and_then(|position| usize::try_from(position).ok()).filter(|&position| position < n)
        else {
            bail!("{name} holds {}, but with code.n {n} positions run from 0 to {}", show(entry), n - 1)
        };
        ensure!(!seen.replace(position, true), "{name} holds position {position} twice");
        Ok(position)
    };
    listed.iter().map(position).collect()
}
