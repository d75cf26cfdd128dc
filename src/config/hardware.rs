//! The `hardware` section.

use super::section::Section;
use crate::code::{Code, MAX_LENGTH};
use crate::decode::NodeLimits;
use crate::error::{Result, ensure};
use crate::hw::Walk;

pub(super) const KEYS: &[&str] = &["pes", "schedule", "nodes", "skip_frozen", "levels_per_pass", "weakest_per_cycle"];
const NODE_KEYS: &[&str] = &["rate0", "repetition", "rate1", "single_parity", "forks", "rate1_forks"];

/// The PEs of a path, how it walks the tree, and the schedule's nodes.
pub(super) fn read(section: &mut Section, code: &Code, list_size: usize) -> Result<(usize, Walk, NodeLimits)> {
    let walk = Walk {
        skip_frozen: section.rare_flag("skip_frozen", false)?,
        levels_per_pass: section.integer("levels_per_pass", 1, 1..=2)?,
        weakest_per_cycle: section.integer("weakest_per_cycle", 1, 1..=2)?,
    };
    section.forget_if("levels_per_pass", 1);
    section.forget_if("weakest_per_cycle", 1);
    let pes = read_pes(section, code, walk)?;
    let fast = section.choice("schedule", "plain", &[("plain", false), ("fast", true)])?;
    // `nodes` is read under either schedule, so that one file serves a sweep over both.
    let nodes = section.child("nodes", NODE_KEYS, |nodes| read_nodes(nodes, list_size))?;
    // A pass of two levels gives a node its LLRs all at once.
    let nodes = if walk.takes_pairs() { nodes.at_most(pes) } else { nodes };
    Ok((pes, walk, if fast { nodes } else { NodeLimits::PLAIN }))
}

fn read_pes(section: &mut Section, code: &Code, walk: Walk) -> Result<usize> {
    let (n, allowed) = (code.joined_length(), walk.pes(code.joined_length(), code.segment_length()));
    let (least, most) = allowed.clone().into_inner();
    let n = if code.segments() > 2 { format!("{n} in {} segments", code.segments()) } else { n.to_string() };
    ensure!(least <= most, "hardware.levels_per_pass 2 needs segments of 16 or more, but code.n is {n}");
    let pes = section.power_of_two("pes", most.min(64 / walk.levels_per_pass), 1..=MAX_LENGTH / 4)?;
    let condition = if walk.takes_pairs() { " with hardware.levels_per_pass 2" } else { "" };
    let length = if code.is_apart() { "a code block of" } else { "code.n" };
    ensure!(allowed.contains(&pes), "hardware.pes is {pes}, but {length} {n} allows {least} to {most}{condition}");
    Ok(pes)
}

fn read_nodes(nodes: &mut Section, list_size: usize) -> Result<NodeLimits> {
    let sizes = 1..=NodeLimits::MAX_SIZE;
    let mut limits = NodeLimits {
        rate0: nodes.power_of_two("rate0", 32, sizes.clone())?,
        repetition: nodes.power_of_two("repetition", 32, sizes.clone())?,
        rate1: nodes.power_of_two("rate1", 16, sizes.clone())?,
        single_parity: nodes.power_of_two("single_parity", 16, sizes.clone())?,
        forks: nodes.integer("forks", (list_size - 1).max(1), sizes.clone())?,
        rate1_forks: None,
    };
    limits.rate1_forks = Some(nodes.integer("rate1_forks", limits.forks, sizes)?).filter(|&own| own != limits.forks);
    nodes.forget_if("rate1_forks", limits.forks);
    Ok(limits)
}
