//! The `hardware` section.

use super::section::Section;
use super::supports::{self, Supports};
use crate::code::{Code, MAX_LENGTH};
use crate::decode::NodeLimits;
use crate::error::{Result, ensure};
use crate::hw::Walk;

pub(super) const KEYS: &[&str] = &[
    "pes",
    "schedule",
    "nodes",
    "skip_frozen",
    "levels_per_pass",
    "weakest_per_cycle",
    "registered_reads",
    "supports",
];
const NODE_KEYS: &[&str] = &["rate0", "repetition", "rate1", "single_parity", "forks", "rate1_forks"];

pub(super) struct Hardware {
    /// Those of a path.
    pub pes: usize,
    pub walk: Walk,
    pub nodes: NodeLimits,
    pub registered_reads: bool,
    pub supports: Option<Supports>,
}

pub(super) fn read(section: &mut Section, code: &Code, list_size: usize) -> Result<Hardware> {
    let is_stated = section.peek("supports").is_some();
    let supports = is_stated.then(|| section.child("supports", supports::KEYS, Supports::read)).transpose()?;
    let walk = Walk {
        skip_frozen: section.rare_flag("skip_frozen", false)?,
        levels_per_pass: section.integer("levels_per_pass", 1, 1..=2)?,
        weakest_per_cycle: section.integer("weakest_per_cycle", 1, 1..=2)?,
    };
    section.forget_if("levels_per_pass", 1);
    section.forget_if("weakest_per_cycle", 1);
    let pes = read_pes(section, code, supports, walk)?;
    let fast = section.choice("schedule", "plain", &[("plain", false), ("fast", true)])?;
    // `nodes` is read under either schedule, so that one file serves a sweep over both.
    let nodes = section.child("nodes", NODE_KEYS, |nodes| read_nodes(nodes, list_size))?;
    // A pass of two levels gives a node its LLRs all at once.
    let nodes = if walk.takes_pairs() { nodes.at_most(pes) } else { nodes };
    let registered_reads = section.rare_flag("registered_reads", false)?;
    Ok(Hardware { pes, walk, nodes: if fast { nodes } else { NodeLimits::PLAIN }, registered_reads, supports })
}

fn read_pes(section: &mut Section, code: &Code, supports: Option<Supports>, walk: Walk) -> Result<usize> {
    let (n, segment_length) =
        supports.map_or((code.joined_length(), code.segment_length()), |built| (built.n(), built.segment_length));
    let (key, length) = match supports {
        Some(_) => ("hardware.supports.segment_length", segment_length.to_string()),
        None if code.is_apart() => ("a code block of", n.to_string()),
        None if code.segments() > 2 => ("code.n", format!("{n} in {} segments", code.segments())),
        None => ("code.n", n.to_string()),
    };
    let (least, most) = walk.pes(n, segment_length).into_inner();
    ensure!(least <= most, "hardware.levels_per_pass 2 needs segments of 16 or more, but {key} is {length}");
    let pes = section.power_of_two("pes", most.min(64 / walk.levels_per_pass), 1..=MAX_LENGTH / 4)?;
    let condition = if walk.takes_pairs() { " with hardware.levels_per_pass 2" } else { "" };
    ensure!(
        (least..=most).contains(&pes),
        "hardware.pes is {pes}, but {key} {length} allows {least} to {most}{condition}"
    );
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
