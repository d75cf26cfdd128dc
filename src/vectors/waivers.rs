//! The goals that a sign-off set did not reach, and the user's reasons to do without them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::config::section::scalar_text;
use crate::config::yaml;
use crate::error::{Context, Result, bail, ensure, printable};
use crate::files::{self, quote};
use crate::monitor::{Monitor, Warning};

/// What became of a sign-off set's goals. It prints as a few lines.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goals {
    /// How many show in the result of some frame.
    pub reached: u64,
    /// How many no frame can reach.
    pub ruled_out: u64,
    /// The waivers, if a file of them was given. A goal that is open then fails the run.
    pub waivers: Option<Vec<Waiver>>,
    /// The goals that are neither reached nor waived, by their kind.
    pub open: BTreeMap<String, Vec<String>>,
    /// Whether they are the algorithm's goals, and not places in our design.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub any_architecture: bool,
}

/// A reason to do without some goals.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waiver {
    /// The name of a goal or of a kind of goals, in which `*` stands for any text; or several, as a report prints them.
    pub pattern: String,
    /// Why they need not be reached.
    pub reason: String,
    /// The goals that it waives: those that are not reached, and that no earlier waiver names.
    pub goals: Vec<String>,
}

/// A kind of goals, as a manifest has it.
#[derive(Deserialize)]
struct Group {
    goals: String,
    reached: u32,
    missed: Vec<String>,
    impossible: BTreeMap<String, u32>,
}

/// Reads YAML in which each key is a pattern, and its value the reason.
pub(crate) fn read_waivers(path: &Path) -> Result<Vec<Waiver>> {
    let text = files::read_text(path)?;
    let read = || {
        let mut lines = match yaml::parse(&text)? {
            Value::Null => Default::default(),
            Value::Object(lines) => lines,
            _ => bail!("each line must be a goal and a reason, such as `metric.slot_1.*: it cannot saturate`"),
        };
        let version = lines.shift_remove("version").unwrap_or(1.into());
        ensure!(
            scalar_text(&version) == "1",
            "its version is {}, but this pppolar reads version 1",
            printable(&version, 40)
        );
        let waiver = |(pattern, reason): (String, Value)| match reason.as_str().map(str::split_whitespace) {
            Some(words) if words.clone().next().is_some() => {
                Ok(Waiver { pattern, reason: Vec::from_iter(words).join(" "), goals: Vec::new() })
            }
            _ => bail!("{} needs a reason, in words", quote(&pattern)),
        };
        lines.into_iter().map(waiver).collect()
    };
    read().context(files::name(path))
}

impl Goals {
    /// From the `sign_off` of a manifest.
    pub(crate) fn new(groups: &Value, waivers: Option<Vec<Waiver>>, monitor: Monitor) -> Result<Self> {
        let (mut all, groups) = (Self { waivers, ..Self::default() }, Vec::<Group>::deserialize(groups)?);
        ensure!(!groups.is_empty(), "it has no goals");
        for Group { goals: kind, reached, missed, impossible } in groups {
            all.reached += u64::from(reached);
            all.ruled_out += impossible.into_values().map(u64::from).sum::<u64>();
            for goal in missed {
                let names_it = |waiver: &&mut Waiver| fits(&waiver.pattern, &goal) || fits(&waiver.pattern, &kind);
                match all.waivers.iter_mut().flatten().find(names_it) {
                    Some(waiver) => waiver.goals.push(goal),
                    None => all.open.entry(kind.clone()).or_default().push(goal),
                }
            }
        }
        for Waiver { pattern, .. } in all.waivers.iter().flatten().filter(|waiver| waiver.goals.is_empty()) {
            monitor.warn(&Warning::new("idle_waiver", format!("{} waives no goal that needs it", quote(pattern))));
        }
        Ok(all)
    }

    /// Why the run fails, if it does.
    pub(crate) fn fault(&self) -> Option<String> {
        let open = self.open.values().flatten().count();
        (open > 0 && self.waivers.is_some()).then(|| format!("goals that are neither reached nor waived: {open}"))
    }
}

/// It takes all that [`folded`] gives.
fn fits(patterns: &str, name: &str) -> bool {
    patterns.split(", ").any(|pattern| {
        let braces = pattern.split_once('{').and_then(|(start, rest)| Some((start, rest.split_once('}')?)));
        let Some((start, (runs, end))) = braces else { return fits_one(pattern, name) };
        let has = |run: &str, number: u32| {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            matches!((first.parse::<u32>(), last.parse()), (Ok(first), Ok(last)) if (first..=last).contains(&number))
        };
        let numbers = name.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
        let mut listed = numbers.filter(|&number| runs.split(',').any(|run| has(run, number)));
        listed.any(|number| fits_one(&format!("{start}{number}{end}"), name))
    })
}

fn fits_one(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    between.and_then(|name| middle.split('*').try_fold(name, |name, part| Some(name.split_once(part)?.1))).is_some()
}

/// Names that differ only in their last number become one, such as `input.lane_{0-3,7}`. They come in lines that can
/// be pasted as waivers: a key in YAML has at most 1024 characters.
fn folded(names: &[String]) -> Vec<String> {
    let mut families = BTreeMap::<_, Vec<[u64; 2]>>::new();
    for name in names {
        let (stem, end) = name.split_at(name.rfind(|letter: char| letter.is_ascii_digit()).map_or(0, |last| last + 1));
        let start = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let number = stem[start.len()..].parse::<u32>().ok().map(u64::from);
        let runs = families.entry(if number.is_some() { (start, end) } else { (&name[..], "") }).or_default();
        match runs.last_mut() {
            Some([_, last]) if number == Some(*last + 1) => *last += 1,
            _ => runs.extend(number.map(|number| [number; 2])),
        }
    }
    let run = |&[first, last]: &[u64; 2]| if first == last { first.to_string() } else { format!("{first}-{last}") };
    let mut lines = Vec::<String>::new();
    for ((start, end), runs) in families {
        for part in 0..runs.len().div_ceil(64).max(1) {
            let name = match Vec::from_iter(runs.iter().skip(64 * part).take(64).map(run)).join(",") {
                numbers if numbers.contains(['-', ',']) => format!("{start}{{{numbers}}}{end}"),
                number => format!("{start}{number}{end}"),
            };
            match lines.last_mut() {
                Some(line) if line.len() + name.len() < 1000 => *line += &format!(", {name}"),
                _ => lines.push(name),
            }
        }
    }
    lines
}

impl fmt::Display for Goals {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let waivers = self.waivers.iter().flatten().filter(|waiver| !waiver.goals.is_empty());
        let waived = waivers.clone().flat_map(|waiver| &waiver.goals).count();
        let (Self { reached, ruled_out, .. }, open) = (self, self.open.values().flatten().count());
        write!(formatter, "Goals: {reached} reached, {ruled_out} ruled out, {waived} waived, {open} open")?;
        let waived = waivers.map(|Waiver { reason, goals, .. }| (format!("waived ({reason})"), goals));
        let lists = waived.chain(self.open.iter().map(|(kind, goals)| (format!("open, of {kind}"), goals)));
        let mut lines =
            lists.flat_map(|(head, goals)| folded(goals).into_iter().map(move |list| format!("{head}: {list}")));
        lines.try_for_each(|line| write!(formatter, "\n  {}", printable(line, usize::MAX)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_names_whole_goals() {
        for (pattern, expected) in [("tie.1_2", false), ("tie.1_2*", true), ("*_21", true), ("t*1*2*1", true)] {
            assert_eq!(fits(pattern, "tie.1_21"), expected, "{pattern}");
        }
        assert!(!fits("tie.1*1_21", "tie.1_21") && !fits("*2*2*", "tie.1_21") && !fits("", "tie"));
    }

    #[test]
    fn folding_loses_no_name() {
        let names = ["a_0.x", "a_1.x", "a_1.y", "a_2.x", "a_7.x", "b"].map(String::from);
        assert_eq!(folded(&names), ["a_{0-2,7}.x, a_1.y, b"]);
        assert!(names.iter().all(|name| fits(&folded(&names)[0], name)));
        assert!(["a_3.x", "a_0.y", "a_27.x", "a_3.x1"].iter().all(|name| !fits(&folded(&names)[0], name)));
    }

    #[test]
    fn a_long_list_can_be_pasted() {
        let names = Vec::from_iter((0..400).flat_map(|at| [format!("a.lane_{}", 2 * at), format!("b_{at}.lane_1")]));
        let pasted =
            yaml::parse(&String::from_iter(folded(&names).iter().map(|list| format!("{list}: why\n")))).unwrap();
        assert!(names.iter().all(|name| pasted.as_object().unwrap().keys().any(|list| fits(list, name))));
    }

    #[test]
    fn fuzz_waivers() {
        crate::files::fuzz::fuzz(&["version: 1\nmetric.*: never saturates\ntie.1_2: proven\n"], |path| {
            read_waivers(path).map(|waivers| assert!(waivers.iter().all(|waiver| !waiver.reason.is_empty())))
        });
    }
}
