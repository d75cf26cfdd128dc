//! What a sign-off set must show: a thing that happens in one place of the decoder, and reaches the result.

use std::collections::BTreeMap;
use std::fmt;

use super::Goals;
use super::slip::Slip;
use crate::arith::Saturation;
use crate::code::SEGMENTS;
use crate::hw::tamper::{Row, Unit};
use crate::hw::{Design, Setup, margin};
use crate::vectors::Subject;
use crate::vectors::coverage::{self, Bin};

/// Where a row of LLRs is computed or goes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    Input,
    Descrambler,
    /// The sums of repeated LLRs.
    Recovery,
    /// The same of an uplink block.
    Uplink,
    Tau {
        post: bool,
    },
    /// The joins above it, for more than two segments.
    Join {
        post: bool,
    },
    /// With two levels a pass, the level below the root: the lanes for partial sums of 0, then those for 1.
    Top,
    Bank {
        level: usize,
    },
    NodeBuffer,
}

/// A row's site, and the number that the site gives to its first lane.
pub(super) fn site(design: &Design, row: &Row) -> (Site, usize) {
    match row.unit {
        Unit::Quantiser => (Site::Input, 0),
        Unit::Descrambler => (Site::Descrambler, 0),
        Unit::Recovery => (Site::Recovery, row.index % design.pes),
        Unit::Uplink => (Site::Uplink, row.index % design.pes),
        Unit::Tau { .. } => (Site::Tau { post: row.partial_sums.is_some() }, 0),
        Unit::Join { .. } => (Site::Join { post: row.partial_sums.is_some() }, row.index),
        Unit::Top => (Site::Top, row.index),
        Unit::Core { level, to_node: false } => (Site::Bank { level }, 0),
        Unit::Core { to_node: true, .. } => (Site::NodeBuffer, row.index),
    }
}

/// Whose results saturate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Adder {
    Input,
    Descrambler,
    Uplink,
    Recovery,
    Tau,
    Pe,
    /// With two levels a pass, the PEs below the root, and a path's second row.
    Top,
    Inner,
    Join,
}

/// How far a sum lies beyond an end of its range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Excess {
    None,
    One,
    More,
}

impl Excess {
    pub const ALL: [Self; 3] = [Self::None, Self::One, Self::More];
}

/// The frames that reach a goal. Each sort has a search of its own, in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pursuit {
    Noise,
    Nodes,
    Limits,
    /// The stuck bits that noise has left, or the algorithm's rarest slips: they are hunted one by one.
    State,
}

/// A bit of a register or memory of the model, with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bit {
    pub block: &'static str,
    pub slot: Option<usize>,
    pub field: &'static str,
    pub bit: usize,
    pub value: bool,
}

/// All but the last three are faults, which a frame reaches if its result is another with the fault in place.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Goal {
    /// The lowest bit of a lane is inverted.
    LowBit { site: Site, slot: usize, lane: usize },
    /// A lane does not saturate at one end of its range.
    Clamp { adder: Adder, slot: usize, lane: usize, high: bool },
    /// A lane's result has its lowest bit inverted, but only for such a sum.
    Limit { adder: Adder, slot: usize, lane: usize, high: bool, excess: Excess },
    /// A metric adder wraps.
    Metric { slot: usize, at_fork: bool },
    /// Two candidates, numbered as the sorter's inputs, break their tie the other way.
    Tie { low: usize, high: usize },
    /// A comparator breaks its ties the other way.
    Comparison { name: &'static str, slot: usize, lane: usize },
    /// The search for a node's weakest position takes the magnitude of a lane's LLRs of one sign to be one less.
    Magnitude { slot: usize, lane: usize, negative: bool },
    /// A bit of a path's state is stuck at this value.
    Stuck(Bit),
    /// One in the algorithm, which must change the payload. Where ties are left open, it must under two opposite orders.
    Slip { slip: Slip, ties_reversed: bool },
    /// No path passes, and the one in this slot misses its CRC by this bit alone.
    CrcBit { stage: usize, slot: usize, bit: usize },
    /// The path in this slot wins, with this value in this bit.
    PayloadBit { slot: usize, bit: usize, value: bool },
    /// A bit of the control, or of the code, holds this value.
    Control(Bit),
}

impl Goal {
    pub fn group(self) -> &'static str {
        match self {
            Self::LowBit { site: Site::Input | Site::Descrambler | Site::Recovery | Site::Uplink, .. } => "input_lanes",
            Self::LowBit { site: Site::Tau { .. } | Site::Join { .. } | Site::Top, .. } => "tau_lanes",
            Self::LowBit { site: Site::Bank { .. }, .. } => "bank_lanes",
            Self::LowBit { site: Site::NodeBuffer, .. } => "node_lanes",
            Self::Clamp { .. } => "lane_saturation",
            Self::Limit { .. } => "lane_limits",
            Self::Metric { .. } => "metric_saturation",
            Self::Tie { .. } => "sorter_ties",
            Self::Comparison { name: margin::COMPARATORS, .. } => "margin_ties",
            Self::Comparison { .. } => "node_ties",
            Self::Magnitude { .. } => "node_magnitudes",
            Self::Stuck(_) => "state_bits",
            Self::Slip { slip, .. } => slip.group(),
            Self::Control(_) => "control_bits",
            Self::CrcBit { .. } => "crc_bits",
            Self::PayloadBit { .. } => "payload_bits",
        }
    }

    pub fn is_in(self, pursuit: Pursuit) -> bool {
        match self {
            Self::Comparison { .. } | Self::Magnitude { .. } => pursuit == Pursuit::Nodes,
            Self::Limit { .. } => pursuit == Pursuit::Limits,
            Self::Slip { slip: Slip::End { .. } | Slip::CloseCall { .. }, .. } if pursuit == Pursuit::State => true,
            Self::Slip { slip, .. } => {
                pursuit
                    == match slip {
                        Slip::LowBit { .. } => Pursuit::Noise,
                        Slip::End { .. } | Slip::MetricEnd { .. } | Slip::MetricBit { .. } => Pursuit::Limits,
                        _ => Pursuit::Nodes,
                    }
            }
            Self::Stuck(_) => matches!(pursuit, Pursuit::Noise | Pursuit::State),
            _ => pursuit == Pursuit::Noise,
        }
    }

    /// A fault that acts and does not show in so many frames is given up. Many a stuck bit can never show.
    pub fn most_tries(self) -> u32 {
        if matches!(self, Self::Stuck(_)) { 40 } else { 200 }
    }

    /// The two slots whose metrics a comparator of the margin takes: the one that may fail, and the other.
    pub fn margin_slots(self) -> Option<(usize, usize)> {
        if let Self::Comparison { name: margin::COMPARATORS, slot, lane } = self { Some((slot, lane)) } else { None }
    }

    /// The limits of a lane whose g can saturate.
    pub fn limits(self) -> Option<[Self; 3]> {
        let Self::Clamp { adder, slot, lane, high } = self else { return None };
        (adder > Adder::Recovery).then(|| Excess::ALL.map(|excess| Self::Limit { adder, slot, lane, high, excess }))
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match *self {
            Self::LowBit { site: Site::Input, lane, .. } => format!("input.lane_{lane}"),
            Self::LowBit { site: Site::Descrambler, lane, .. } => format!("descrambler.lane_{lane}"),
            Self::LowBit { site: Site::Recovery, lane, .. } => format!("recovery.lane_{lane}"),
            Self::LowBit { site: Site::Uplink, lane, .. } => format!("uplink.lane_{lane}"),
            Self::LowBit { site: Site::Tau { post }, slot, lane } => {
                format!("{}.slot_{slot}.lane_{lane}", if post { "post" } else { "pre" })
            }
            Self::LowBit { site: Site::Join { post }, lane, .. } => {
                format!("join.{}.lane_{lane}", if post { "post" } else { "pre" })
            }
            Self::LowBit { site: Site::Top, slot, lane } => format!("top.slot_{slot}.lane_{lane}"),
            Self::LowBit { site: Site::Bank { level }, slot, lane } => format!("bank_{slot}.level_{level}.lane_{lane}"),
            Self::LowBit { site: Site::NodeBuffer, slot, lane } => format!("node.slot_{slot}.lane_{lane}"),
            Self::Clamp { adder, slot, lane, high } => {
                let unit = ["input", "descrambler", "uplink", "recovery", "post", "pe", "top", "inner_pe", "join"]
                    [adder as usize];
                let slot = if adder > Adder::Recovery { format!(".slot_{slot}") } else { String::new() };
                format!("{unit}{slot}.lane_{lane}.{}", if high { "high" } else { "low" })
            }
            Self::Limit { adder, slot, lane, high, excess } => {
                let excess = ["exactly", "one_past", "far_past"][excess as usize];
                format!("{}.{excess}", Self::Clamp { adder, slot, lane, high })
            }
            Self::Metric { slot, at_fork } => format!("metric.slot_{slot}.{}", if at_fork { "fork" } else { "frozen" }),
            Self::Tie { low, high } => format!("tie.{low}_{high}"),
            Self::Comparison { name: margin::COMPARATORS, slot, lane } => format!("margin.slot_{slot}.behind_{lane}"),
            Self::Comparison { name, slot, lane } => format!("{name}.slot_{slot}.lane_{lane}"),
            Self::Stuck(Bit { block, slot, field, bit, value })
            | Self::Control(Bit { block, slot, field, bit, value }) => {
                let place = slot.map_or(format!("{field}.bit_{bit}.holds"), |slot| {
                    format!("slot_{slot}.{field}.bit_{bit}.stuck_at")
                });
                format!("{block}.{place}_{}", u8::from(value))
            }
            Self::Magnitude { slot, lane, negative } => {
                format!("magnitude.slot_{slot}.lane_{lane}.{}", if negative { "negative" } else { "positive" })
            }
            Self::Slip { slip, ties_reversed } => {
                format!("{slip}{}", if ties_reversed { ".ties_reversed" } else { "" })
            }
            Self::CrcBit { stage, slot, bit } => format!("{}_crc.slot_{slot}.bit_{bit}", SEGMENTS[stage]),
            Self::PayloadBit { slot, bit, value } => format!("payload.slot_{slot}.bit_{bit}.{}", u8::from(value)),
        };
        formatter.write_str(&name)
    }
}

/// The goals of a decoder with these codes, each with the reason if none of them can reach it.
pub(super) fn goals(subject: &Subject, setups: &[Setup]) -> Goals {
    let mut goals = BTreeMap::new();
    for setup in setups {
        let bins: BTreeMap<Bin, Option<&'static str>> = coverage::goals(subject, setup).into_iter().collect();
        let mut add = |goal, obstacle: Option<&'static str>| {
            let known = goals.entry(goal).or_insert(obstacle);
            // The reason is the main code's, which the user knows.
            *known = obstacle.and(*known);
        };
        add_result_goals(subject, setup, &bins, &mut add);
        add_fault_goals(subject, setup, &bins, &mut add);
    }
    goals
}

type Bins = BTreeMap<Bin, Option<&'static str>>;
type Add<'a> = &'a mut dyn FnMut(Goal, Option<&'static str>);

fn add_result_goals(subject: &Subject, Setup { code, .. }: &Setup, bins: &Bins, add: Add) {
    for slot in 0..subject.design.list.size {
        let never_wins = |stage| bins[&Bin::SlotWins { stage, slot }];
        for stage in 0..code.segments() {
            (0..code.check(stage).width()).for_each(|bit| add(Goal::CrcBit { stage, slot, bit }, never_wins(stage)));
        }
        for (bit, value) in (0..code.payload_bits()).flat_map(|bit| [(bit, false), (bit, true)]) {
            add(Goal::PayloadBit { slot, bit, value }, never_wins(code.segments() - 1));
        }
    }
}

/// The goals of lanes that a code leaves idle are listed too: only a run of the model tells which those are.
fn add_fault_goals(subject: &Subject, Setup { code, .. }: &Setup, bins: &Bins, add: Add) {
    let (design, format, length) = (&subject.design, &subject.design.format, code.segment_length());
    let lanes_of = |words: usize| 0..design.pes.min(words);
    let obstacle = |bin| bins.get(&bin).copied().flatten();
    let clamps_input = format.saturation == Saturation::Symmetric;
    for lane in lanes_of(code.joined_length() / 2) {
        add(Goal::LowBit { site: Site::Input, slot: 0, lane }, None);
        let clamp = |adder, high| Goal::Clamp { adder, slot: 0, lane, high };
        add(clamp(Adder::Input, false), (!clamps_input).then_some("no input word is below the channel's range"));
        if code.c_init().is_some() {
            add(Goal::LowBit { site: Site::Descrambler, slot: 0, lane }, None);
            add(clamp(Adder::Descrambler, true), clamps_input.then_some("fixed.saturation is symmetric"));
        }
        for high in [false, true].into_iter().filter(|_| code.rate_matching().is_some()) {
            let uplink = code.has_channel_interleaver();
            let (site, clamp) = match uplink {
                true => (Site::Uplink, Goal::Clamp { adder: Adder::Uplink, slot: 0, lane: 0, high }),
                false => (Site::Recovery, clamp(Adder::Recovery, high)),
            };
            for goal in [Goal::LowBit { site, slot: 0, lane }, clamp] {
                add(goal, obstacle(Bin::RecoverySaturates { high, uplink }));
            }
        }
    }
    let rows = if code.keeps_xors() { code.segments().ilog2() } else { 0 };
    for row in 1..code.segments().ilog2() {
        let holds = (format.llr_bits + row >= format.channel_bits + rows).then_some("fixed.llr_bits holds every sum");
        for (lane, is_set) in design.join_lanes(1 << row).flat_map(|lane| [(lane, false), (lane, true)]) {
            add(Goal::LowBit { site: Site::Join { post: is_set }, slot: 0, lane }, None);
            add(Goal::Clamp { adder: Adder::Join, slot: 0, lane, high: is_set }, holds);
        }
    }
    for slot in 0..design.list.size {
        let (pairs, has_tau) = (design.walk.takes_pairs(), code.has_joins() && slot < design.roots());
        for lane in 0..if has_tau { design.tau_lanes().min(length) } else { 0 } {
            let posts = if slot == 0 { &[false, true][..] } else { &[true] };
            posts.iter().for_each(|&post| add(Goal::LowBit { site: Site::Tau { post }, slot, lane }, None));
            for high in [false, true] {
                add(Goal::Clamp { adder: Adder::Tau, slot, lane, high }, obstacle(Bin::TauSaturates { high }));
            }
        }
        for lane in 0..if pairs && (has_tau || slot == 0) { 4 * design.pes } else { 0 } {
            add(Goal::LowBit { site: Site::Top, slot, lane }, None);
            let holds = format.llr_bits > format.channel_bits + rows;
            for high in [false, true] {
                add(
                    Goal::Clamp { adder: Adder::Top, slot, lane, high },
                    holds.then_some("fixed.llr_bits holds every sum"),
                );
            }
        }
        for level in 1..if pairs { design.top_outer_level() + 1 } else { length.ilog2() as usize } {
            let lanes = 0..(design.pes >> usize::from(design.is_inner(level))).min(1 << level).min(length);
            lanes.for_each(|lane| add(Goal::LowBit { site: Site::Bank { level }, slot, lane }, None));
        }
        (0..design.nodes().largest()).for_each(|lane| add(Goal::LowBit { site: Site::NodeBuffer, slot, lane }, None));
        (1..design.word_bits()).for_each(|lane| add(Goal::Comparison { name: "node_tie", slot, lane }, None));
        for lane in (0..design.word_bits()).filter(|_| design.word_bits() > 1) {
            [false, true].into_iter().for_each(|negative| add(Goal::Magnitude { slot, lane, negative }, None));
        }
        for (lane, high) in lanes_of(length / 2).flat_map(|lane| [(lane, false), (lane, true)]) {
            // A lane works only on levels that are wide enough for it, and each level down adds a bit at most.
            let growth = (length / (lane + 1).next_power_of_two()).ilog2() + rows;
            let holds = format.llr_bits >= format.channel_bits + growth;
            for adder in [Adder::Pe, Adder::Inner].into_iter().take(if pairs && 2 * lane < design.pes { 2 } else { 1 })
            {
                add(Goal::Clamp { adder, slot, lane, high }, holds.then_some("fixed.llr_bits holds every sum"));
            }
        }
        add(Goal::Metric { slot, at_fork: true }, obstacle(Bin::MetricSaturatesAtFork));
        add(Goal::Metric { slot, at_fork: false }, obstacle(Bin::MetricSaturatesWhenFrozen));
    }
    for high in 0..2 * design.list.size {
        (0..high).for_each(|low| add(Goal::Tie { low, high }, None));
    }
}
