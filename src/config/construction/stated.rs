//! The constructions in which the user states the positions or their order.

use std::path::Path;

use serde_json::Value;

use super::{Goal, Method};
use crate::bits::Bits;
use crate::code::construction::Ranking;
use crate::code::construction::partial_order::Breaches;
use crate::code::construction::sequence::{Convention, Holds, Numbering, Numbers, Order};
use crate::code::{SEGMENTS, check_key};
use crate::config::section::{Section, choose, scalar_text, show, whole};
use crate::error::{Context, Result, bail, ensure};
use crate::files::{self, Layout, List, Notation, Remark, Shape};
use crate::monitor::Warning;

/// A list that has this share of the partial order's pairs wrong gets a warning if another convention mends it.
const SUSPECT_SHARE: f64 = 0.02;
/// With this share it gets one in any case. Learned and simulated sequences stay below it.
const BAD_SHARE: f64 = 0.2;

/// A list, and what its keys say of it.
struct Given<'a> {
    goal: &'a Goal<'a>,
    /// The file or key, for messages.
    name: String,
    numbers: Numbers,
    is_file: bool,
    holds: Option<Holds>,
    order: Option<Order>,
    /// What the keys and the format say, and otherwise the most usual.
    convention: Convention,
}

/// Reads the keys of `sequence` or of `explicit`. They resolve to plain `positions` or `info`, so that the resolved
/// configuration stands without a file.
pub(super) fn read(section: &mut Section, goal: &Goal, is_explicit: bool) -> Result<Method> {
    let given = Given::read(section, goal, is_explicit)?;
    let is_set = is_explicit || given.holds.is_some_and(Holds::is_set) || given.numbers.mask().is_some();
    let file_key = section.name("file");
    let mut read = || {
        if !is_set {
            let ranking = given.ranking(&mut section.remarks)?;
            section.record("positions", ranking.worst_first().collect::<Vec<_>>());
            return Ok(Method::Sequence(ranking));
        }
        let info = given.set(&mut section.remarks)?;
        section.record("method", "explicit");
        section.record("info", info.iter_ones().collect::<Vec<_>>());
        Ok(Method::Stated(info))
    };
    if given.is_file { read().context(file_key) } else { read() }
}

impl<'a> Given<'a> {
    fn read(section: &mut Section, goal: &'a Goal, is_explicit: bool) -> Result<Self> {
        let holds = unrecorded(section, "holds", &Holds::NAMED)?;
        let order = unrecorded(section, "order", &Order::NAMED)?;
        let numbering = unrecorded(section, "numbering", &Numbering::NAMED)?.unwrap_or(Numbering::Natural);
        let one_based = section.flag("one_based", false)?;
        section.forget_if("one_based", one_based);

        let keys: &[&str] = if is_explicit { &["info", "frozen", "file"] } else { &["positions", "file"] };
        let [&key] = Vec::from_iter(keys.iter().filter(|key| section.peek(key).is_some()))[..] else {
            let method = if is_explicit { "`explicit`" } else { "a sequence" };
            bail!("{method} needs either {}", Vec::from_iter(keys.iter().map(|key| section.name(key))).join(" or "))
        };
        let (value, is_file) = (section.take(key).unwrap_or_default(), key == "file");
        let name = if is_file { files::name(Path::new(&scalar_text(&value))) } else { section.name(key) };
        let numbers = match is_file {
            true => read_file(Path::new(&scalar_text(&value)), section, goal, holds).context(section.name(key))?,
            false => listed(&value, &name, goal.length(), one_based)?,
        };
        let holds = holds.or((key == "info").then_some(Holds::Unfrozen)).or((key == "frozen").then_some(Holds::Frozen));
        let likely = numbers.order.or(order).unwrap_or(Order::WorstFirst);
        let convention = Convention { holds: holds.unwrap_or(Holds::Positions), order: likely, numbering, one_based };
        Ok(Self { goal, name, numbers, is_file, holds, order, convention })
    }

    fn ranking(&self, remarks: &mut Vec<Remark>) -> Result<Ranking> {
        let (Self { name, numbers, convention, .. }, n) = (self, self.goal.length());
        let is_ordered = !self.is_file || numbers.order.or(self.order).is_some();
        ensure!(
            self.order.is_none_or(|order| order == convention.order),
            "{name}: its format has the other order than code.construction.order says"
        );
        numbers.check_complete(n, convention.one_based).context(name)?;
        ensure!(
            is_ordered || !numbers.values.is_sorted(),
            "{name}: the list only counts upwards, as a column of row numbers does; if that is the sequence, set code.construction.order"
        );
        let count = numbers.values.len();
        if count > n {
            remarks.push(Remark::Note(format!("{name}: of its {count} positions, those below {n} are taken")));
        }
        let judge = |convention: Convention| Some(self.breaches(&convention.ranking(&numbers.values, n).ranks()));
        let sound = self.check_order(*convention, judge, remarks);
        ensure!(
            is_ordered || sound != Some(Convention { order: Order::BestFirst, ..*convention }),
            "{name}: the list seems to start with the most reliable position: set code.construction.order to best_first, or to worst_first if it does not"
        );
        Ok(convention.ranking(&numbers.values, n))
    }

    fn set(&self, remarks: &mut Vec<Remark>) -> Result<Bits> {
        let (Self { name, numbers, goal, .. }, n, needed) = (self, self.goal.length(), self.goal.unfrozen());
        ensure!(
            self.holds.is_none_or(Holds::is_set),
            "{name} is a frozen set, so code.construction.holds must be unfrozen or frozen"
        );
        ensure!(self.order.is_none(), "{name} is a frozen set, which has no code.construction.order");
        let (mask, count) = (numbers.mask(), numbers.values.len());
        match mask {
            Some(_) => ensure!(count == n, "{name} is a mask of {count} bits, but code.n is {n}"),
            None => numbers.check_distinct(n, self.convention.one_based).context(name)?,
        }
        let (listed, is_mask) = (mask.as_ref().unwrap_or(&numbers.values), mask.is_some());
        let read = |convention: Convention| {
            let info = convention.unfrozen(listed, n)?;
            (info.count_ones() == needed && !(is_mask && convention.one_based)).then_some(info)
        };
        let judge = |convention| read(convention).map(|info| self.breaches(&Vec::from_iter(info)));

        // Its size shows which of the two it holds; and where that is half, the partial order does.
        let one_based = self.convention.one_based && !is_mask;
        let kinds = self.holds.map_or(vec![Holds::Unfrozen, Holds::Frozen], |given| vec![given]);
        let conventions = kinds.into_iter().map(|holds| Convention { holds, one_based, ..self.convention });
        let fitting = conventions.filter_map(|convention| Some((convention, read(convention)?, judge(convention)?)));
        let Some((convention, info, _)) = fitting.min_by_key(|(.., breaches)| breaches.wrong) else {
            bail!(
                "{name} lists {} positions, but code.payload_bits {} and the CRCs need {needed} unfrozen and leave {} frozen",
                listed.len(),
                goal.payload_bits,
                n - needed
            )
        };
        if self.holds.is_none() {
            let which = if is_mask { "ones" } else { "numbers" };
            let kind = if convention.holds == Holds::Frozen { "frozen" } else { "unfrozen" };
            remarks.push(Remark::Note(format!("{name}: its {which} are taken as the {kind} positions")));
        }
        self.check_order(convention, judge, remarks);
        let segments = goal.min_unfrozen.len();
        for (segment, (positions, &minimum)) in info.chunks(n / segments).zip(&goal.min_unfrozen).enumerate() {
            let (count, key, segment) = (positions.count_ones(), check_key(segment, segments), SEGMENTS[segment]);
            ensure!(
                count >= minimum,
                "{name} has {count} positions in the {segment} segment, but {key}.min_unfrozen is {minimum} (by default the width of {key}.crc)"
            );
        }
        Ok(info)
    }

    fn breaches<T: Ord>(&self, scores: &[T]) -> Breaches {
        Breaches::of(scores, scores.len() / self.goal.crc_bits.len(), &self.goal.wiring.barred())
    }

    /// Warns of a list that breaks the partial order badly, and gives a convention under which it would not.
    fn check_order(
        &self,
        used: Convention,
        judge: impl Fn(Convention) -> Option<Breaches>,
        remarks: &mut Vec<Remark>,
    ) -> Option<Convention> {
        let Breaches { wrong, pairs } =
            judge(used).filter(|breaches| breaches.wrong > 1 && breaches.share() > SUSPECT_SHARE)?;
        let judged = Vec::from_iter(used.others().filter_map(|other| Some((other, judge(other)?.share()))));
        let least = judged.iter().map(|&(_, share)| share).fold(1.0, f64::min);
        // Of those that are about as sound as any, the most usual.
        let is_sound = |share: f64| share < least + 0.01 && 4.0 * share < wrong as f64 / pairs as f64;
        let sound = judged.into_iter().find(|&(_, share)| is_sound(share)).map(|(other, _)| other);
        let advice = match sound {
            Some(sound) => format!("It keeps the order in another convention: set {}", used.keys_to(sound)),
            None if wrong > 2 && wrong as f64 > BAD_SHARE * pairs as f64 => "No usual convention mends that".into(),
            None => return None,
        };
        let message = format!(
            "{} breaks the polar partial order: in {wrong} of {pairs} pairs of positions it prefers the one that is worse on every channel, so the code is likely to decode badly. {advice}",
            self.name
        );
        remarks.push(Remark::Doubt(Warning::new("partial_order", message)));
        sound
    }
}

/// A key that describes the list as given, and so has no place in the resolved configuration.
fn unrecorded<T: Copy>(section: &mut Section, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
    let chosen = section.take(key).map(|given| choose(&scalar_text(&given), choices));
    Ok(chosen.transpose().context(section.name(key))?.map(|(_, choice)| choice))
}

fn read_file(path: &Path, section: &mut Section, goal: &Goal, holds: Option<Holds>) -> Result<Numbers> {
    let (n, variable) = (goal.length(), section.take("variable").map(|variable| scalar_text(&variable)));
    let shape =
        Shape { variable: variable.as_deref(), layout: Layout::Rows, ..Shape::new("", Notation::Real, n, "code.n") };
    let sizes = [goal.unfrozen(), n - goal.unfrozen()].map(|size| size as u64);
    let fits = |length| sizes.contains(&length) || (length >= n as u64 && length.is_power_of_two());
    let (list, name) = (List::read(path, shape, &fits)?, files::name(path));
    let numbers = Numbers::of(&list, n, holds).context(&name)?;
    section.remarks.extend(list.remarks);
    section.remarks.extend(numbers.note.iter().map(|note| Remark::Note(format!("{name}, {note}"))));
    Ok(numbers)
}

/// A list in the configuration itself.
fn listed(value: &Value, name: &str, n: usize, one_based: bool) -> Result<Numbers> {
    let Value::Array(entries) = value else { bail!("{name} must be a list of positions") };
    let (first, last) = (usize::from(one_based), n - 1 + usize::from(one_based));
    let number = |entry: &Value| match whole(entry).and_then(|number| usize::try_from(number).ok()) {
        Some(number) => Ok(number),
        None => bail!("{name} holds {}, but with code.n {n} positions run from {first} to {last}", show(entry)),
    };
    Ok(Numbers { values: entries.iter().map(number).collect::<Result<_>>()?, ..Numbers::default() })
}
