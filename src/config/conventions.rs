//! The `conventions` section. A key is recorded only where it differs from our own convention.

use serde_json::Value;

use super::section::{Section, choose, scalar_text, whole};
use crate::arith::{MAX_LEVELS, MAX_WORD_BITS, MostNegativeInput, Overflow, SignedZeros, WordConventions, ZeroSum};
use crate::decode::{Child, Conventions, FrozenSort, Habit, Open, Placement, Slot, Turns};
use crate::error::{Context, Result};

pub(crate) const KEYS: &[&str] = &[
    "zero_decides_one",
    "signed_zeros",
    "zero_sum",
    "most_negative_input",
    "level_bits",
    "llr_overflow",
    "metric_overflow",
    "lone_path_pays",
    "rebase_at_frozen",
    "rebase_at_handoff",
    "frozen_sort",
    "first_candidate",
    "tie_slot",
    "placement",
    "keeps_slot",
    "final_tie",
    "blank_on_failure",
    "open",
];

// In each table our own convention comes first.
const SIGNED_ZEROS: [(&str, SignedZeros); 3] = [
    ("nowhere", SignedZeros::Nowhere),
    ("last_level", SignedZeros::LastLevel),
    ("everywhere", SignedZeros::Everywhere),
];
const ZERO_SUMS: [(&str, ZeroSum); 4] = [
    ("plain", ZeroSum::Plain),
    ("sign_of_a", ZeroSum::SignOfA),
    ("sign_of_b", ZeroSum::SignOfB),
    ("common_sign", ZeroSum::CommonSign),
];
const MOST_NEGATIVE_INPUTS: [(&str, MostNegativeInput); 4] = [
    ("like_g", MostNegativeInput::LikeG),
    ("clamped", MostNegativeInput::Clamped),
    ("kept", MostNegativeInput::Kept),
    ("never", MostNegativeInput::Never),
];
const OVERFLOWS: [(&str, Overflow); 2] = [("saturate", Overflow::Saturate), ("wrap", Overflow::Wrap)];
const FROZEN_SORTS: [(&str, FrozenSort); 3] =
    [("never", FrozenSort::Never), ("every_bit", FrozenSort::EveryBit), ("before_fork", FrozenSort::BeforeFork)];
const CHILDREN: [(&str, Child); 4] =
    [("follows", Child::Follows), ("against", Child::Against), ("zero", Child::Zero), ("one", Child::One)];
const SLOTS: [(&str, Slot); 2] = [("lower", Slot::Lower), ("higher", Slot::Higher)];
const PLACEMENTS: [(&str, Placement); 6] = [
    ("sorted", Placement::Sorted),
    ("sorted_once_full", Placement::SortedOnceFull),
    ("in_order", Placement::InOrder),
    ("in_place", Placement::InPlace(Turns::Upward)),
    ("in_place_downward", Placement::InPlace(Turns::Downward)),
    ("in_place_best_first", Placement::InPlace(Turns::BestFirst)),
];

pub(super) fn read(section: &mut Section) -> Result<Conventions> {
    let words = WordConventions {
        zero_decides_one: section.rare_flag("zero_decides_one", false)?,
        signed_zeros: choice(section, "signed_zeros", &SIGNED_ZEROS)?,
        zero_sum: choice(section, "zero_sum", &ZERO_SUMS)?,
        most_negative_input: choice(section, "most_negative_input", &MOST_NEGATIVE_INPUTS)?,
        level_bits: level_bits(section)?,
        llr_overflow: choice(section, "llr_overflow", &OVERFLOWS)?,
        metric_overflow: choice(section, "metric_overflow", &OVERFLOWS)?,
    };
    Ok(Conventions {
        words,
        lone_path_pays: section.rare_flag("lone_path_pays", false)?,
        rebase_at_frozen: section.rare_flag("rebase_at_frozen", false)?,
        rebase_at_handoff: section.rare_flag("rebase_at_handoff", true)?,
        frozen_sort: choice(section, "frozen_sort", &FROZEN_SORTS)?,
        first_candidate: choice(section, "first_candidate", &CHILDREN)?,
        tie_slot: choice(section, "tie_slot", &SLOTS)?,
        placement: choice(section, "placement", &PLACEMENTS)?,
        keeps_slot: choice(section, "keeps_slot", &CHILDREN)?,
        final_tie: choice(section, "final_tie", &SLOTS)?,
        blank_on_failure: section.rare_flag("blank_on_failure", false)?,
        open: open(section)?,
    })
}

/// The values that a key of this section takes, ours first. Of a list, only the empty one is given.
pub(crate) fn values(key: &str) -> Vec<Value> {
    fn names<T>(choices: &[(&str, T)]) -> Vec<Value> {
        choices.iter().map(|&(name, _)| name.into()).collect()
    }
    match key {
        "signed_zeros" => names(&SIGNED_ZEROS),
        "zero_sum" => names(&ZERO_SUMS),
        "most_negative_input" => names(&MOST_NEGATIVE_INPUTS),
        "level_bits" | "open" => vec![Value::Array(Vec::new())],
        "llr_overflow" | "metric_overflow" => names(&OVERFLOWS),
        "frozen_sort" => names(&FROZEN_SORTS),
        "first_candidate" | "keeps_slot" => names(&CHILDREN),
        "tie_slot" | "final_tie" => names(&SLOTS),
        "placement" => names(&PLACEMENTS),
        "rebase_at_handoff" => vec![true.into(), false.into()],
        _ => vec![false.into(), true.into()],
    }
}

fn choice<T: Copy>(section: &mut Section, key: &str, choices: &[(&str, T)]) -> Result<T> {
    let choice = section.choice(key, choices[0].0, choices)?;
    section.forget_if(key, choices[0].0);
    Ok(choice)
}

/// A list of names, or one alone.
fn open(section: &mut Section) -> Result<Open> {
    let given = section.take("open").map(|given| given.as_array().cloned().unwrap_or_else(|| vec![given]));
    let habit = |name| Ok(choose(&scalar_text(name), &Habit::ALL.map(|habit| (habit.name(), habit)))?.1);
    let open = Open::of(&given.iter().flatten().map(habit).collect::<Result<Vec<_>>>().context(section.name("open"))?);
    if open != Open::NONE {
        section.record("open", Vec::from_iter(open.habits().into_iter().map(Habit::name)));
    }
    Ok(open)
}

fn level_bits(section: &mut Section) -> Result<[Option<u8>; MAX_LEVELS]> {
    let allowed = format!("a list of at most {MAX_LEVELS} widths, each from 3 to {MAX_WORD_BITS}");
    let width =
        |value: &Value| u8::try_from(whole(value)?).ok().filter(|&bits| (3..=MAX_WORD_BITS).contains(&u32::from(bits)));
    let none = Value::Array(Vec::new());
    let widths: Vec<u8> = section.read("level_bits", none.clone(), allowed, |value| {
        value.as_array().filter(|list| list.len() <= MAX_LEVELS)?.iter().map(width).collect()
    })?;
    section.record("level_bits", widths.clone());
    section.forget_if("level_bits", none);
    Ok(std::array::from_fn(|level| widths.get(level).copied()))
}
