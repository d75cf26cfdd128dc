//! A search space: the aggregation levels and payload sizes that a receiver tries, and the code that each one gets.

use std::path::Path;

use serde_json::Value;

use super::occasion::Group;
use super::traffic::Region;
use crate::code::{MAX_LENGTH, nr};
use crate::config::section::{Section, scalar_text, show};
use crate::config::{Config, yaml};
use crate::error::{Context, Result, bail, ensure};
use crate::files;
use crate::monitor::Warning;
use crate::study::rivals;

const VERSION: u32 = 1;
const MAX_ENTRIES: usize = 64;
const MAX_CANDIDATES: usize = 1024;
/// The most control channel elements that a 5G receiver must cover in a slot.
const MAX_ELEMENTS: usize = 56;

const EXAMPLE: (&str, &str) = ("typical", include_str!("typical.yaml"));

/// The `code` keys that an entry may set for its PPP code. Its level and payload settle the others.
const PPP_KEYS: &[&str] = &["n", "tau", "mask", "construction", "first", "second", "segments", "checks"];

/// Candidates of one aggregation level and payload size.
#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub level: usize,
    payload_bits: usize,
    count: usize,
    ebn0_db: Option<f64>,
    /// Each key of [`PPP_KEYS`] that is given, with its value.
    ppp: Vec<(&'static str, Value)>,
}

#[derive(Debug, Clone)]
pub(crate) struct SearchSpace {
    /// In the order in which they are decoded.
    pub entries: Vec<Entry>,
    /// The control channel elements that they share. Without a number, each candidate has its own.
    elements: Option<usize>,
}

/// Which code an entry gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Policy {
    Pdcch {
        early_stop: bool,
    },
    /// One segment where the sent bits fit the core and the build takes such a code, and else PPP.
    Suited,
    PppOnly,
}

impl SearchSpace {
    /// Reads a file, or else the built-in example of that name.
    pub fn load(source: &Path) -> Result<Self> {
        let (name, example) = EXAMPLE;
        let text = match source.to_string_lossy() {
            given if given.eq_ignore_ascii_case(name) && !source.is_file() => example.into(),
            given if given != "-" && !source.exists() => {
                bail!("{given}: no such file; the built-in search space is `{name}`")
            }
            _ => files::read_text(source)?,
        };
        yaml::parse(&text).and_then(Self::read).context(files::name(source))
    }

    fn read(tree: Value) -> Result<Self> {
        let mut top = Section::new("", tree, &["version", "elements", "candidates"])?;
        top.version("search spaces", VERSION)?;
        let listed = match top.take("candidates") {
            Some(Value::Array(listed)) if (1..=MAX_ENTRIES).contains(&listed.len()) => listed,
            _ => bail!(
                "candidates must list 1 to {MAX_ENTRIES} entries such as {{level: 4, payload_bits: 40, count: 2}}"
            ),
        };
        let elements =
            top.peek("elements").is_some().then(|| top.integer("elements", 1, 1..=MAX_ELEMENTS)).transpose()?;
        let entry = |(number, entry)| Entry::read(entry, elements).context(format!("entry {number} of candidates"));
        let space = Self { entries: (1..).zip(listed).map(entry).collect::<Result<_>>()?, elements };
        let count = space.candidates();
        ensure!(
            count <= MAX_CANDIDATES,
            "a search space has at most {MAX_CANDIDATES} candidates, but this has {count}"
        );
        Ok(space)
    }

    pub fn candidates(&self) -> usize {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    pub fn region(&self) -> Option<Region> {
        let groups = self.entries.iter().map(|entry| (entry.level, entry.count)).collect();
        Some(Region { elements: self.elements?, groups })
    }

    /// Warns of candidates that lie apart and would not fit so. Those of one level are taken to share their places.
    pub fn warning(&self) -> Option<Warning> {
        let most = |level| self.entries.iter().filter(|entry| entry.level == level).map(|entry| entry.count).max();
        let span: usize = (0..6).map(|power| most(1 << power).unwrap_or(0) << power).sum();
        let message = format!(
            "the candidates do not overlap, and so span {span} control channel elements where 5G allows {MAX_ELEMENTS}: add `elements: 48` to the search space"
        );
        (self.elements.is_none() && span > MAX_ELEMENTS).then(|| Warning::new("candidates_apart", message))
    }

    /// A group for each entry, under the decoder of `config`. A `variant`'s overrides win over an entry's keys.
    /// `ebn0_db` gives its Eb/N0 from the entry's own.
    pub fn groups(
        &self,
        config: &Config,
        variant: &[&str],
        policy: Policy,
        ebn0_db: impl Fn(Option<f64>) -> f64,
    ) -> Result<Vec<Group>> {
        let mut last = Vec::new();
        for &assignment in variant {
            let key = assignment.split('=').next().unwrap_or_default().trim().to_lowercase();
            match key.split('.').collect::<Vec<_>>()[..] {
                ["code", "payload_bits" | "sent_bits"] => bail!("the search space gives {key}, so a variant cannot"),
                // The variant's `n` is that of the core.
                ["code", name, ..] if PPP_KEYS[1..].contains(&name) => last.push(assignment),
                _ => {}
            }
        }
        let group = |entry: &Entry| {
            let place = format!("{} payload bits at level {}", entry.payload_bits, entry.level);
            let mut own = entry.configure(config, &last, policy).context(&place)?;
            config.admit(&own.code).context(place)?;
            // All run on one build, whose nodes do not shrink with the code.
            own.options.list.nodes = config.options.list.nodes;
            Ok(Group { config: own, count: entry.count, ebn0_db: ebn0_db(entry.ebn0_db) })
        };
        self.entries.iter().map(group).collect()
    }
}

impl Entry {
    fn read(tree: Value, elements: Option<usize>) -> Result<Self> {
        ensure!(tree.is_object(), "it must be a mapping with level and payload_bits, but it is {}", show(&tree));
        let mut entry = Section::new("", tree, &["level", "payload_bits", "count", "ebn0", "ppp"])?;
        for key in ["level", "payload_bits"] {
            ensure!(entry.peek(key).is_some(), "{key} is missing");
        }
        let given = |ppp: &mut Section| Ok(PPP_KEYS.iter().filter_map(|&key| Some((key, ppp.take(key)?))).collect());
        let (level, count) = (entry.power_of_two("level", 1, 1..=32)?, entry.integer("count", 1, 1..=MAX_CANDIDATES)?);
        if let Some(elements) = elements {
            ensure!(count * level <= elements, "{count} candidates of level {level} do not fit in {elements} elements");
        }
        Ok(Self {
            level,
            payload_bits: entry.integer("payload_bits", 1, 1..=MAX_LENGTH)?,
            count,
            ebn0_db: entry.peek("ebn0").is_some().then(|| entry.real("ebn0", 0.0, -100.0..=100.0)).transpose()?,
            ppp: entry.child("ppp", PPP_KEYS, given)?,
        })
    }

    fn configure(&self, config: &Config, variant: &[&str], policy: Policy) -> Result<Config> {
        let (core, sent_bits) = (config.core().1, self.level * nr::BITS_A_LEVEL);
        let dci = || rivals::pdcch(config, self.payload_bits, sent_bits);
        if policy == Policy::Suited && sent_bits <= core {
            let (n, crc) = (sent_bits.next_power_of_two(), rivals::joint_crc(config));
            let one_segment = match nr::PAYLOAD_BITS.contains(&self.payload_bits) {
                true => dci()?,
                false => rivals::polar(config, n, self.payload_bits, crc, Some(sent_bits))?,
            };
            if config.admit(&one_segment.code).is_ok() {
                return Ok(one_segment);
            }
        }
        match policy {
            Policy::Pdcch { early_stop } => dci()?.with(&[format!("decoder.early_stop={early_stop}")]),
            Policy::Suited | Policy::PppOnly => {
                let family = config.code.family();
                ensure!(family.has_joins(), "it needs code.family ppp, but that is {}", family.name());
                let n = sent_bits.next_power_of_two().min(config.code.segments() * core);
                let mut overrides = vec![
                    format!("code.n={n}"),
                    format!("code.payload_bits={}", self.payload_bits),
                    format!("code.sent_bits={sent_bits}"),
                ];
                if config.supports.is_none() {
                    // The build is the configuration's, so this code's own limit on PEs does not apply.
                    overrides.extend(["hardware.pes=1".into(), "hardware.levels_per_pass=1".into()]);
                }
                let spells_out_mask = |(key, value): &(&str, Value)| {
                    *key == "mask" && !scalar_text(value).starts_with(char::is_alphabetic)
                };
                if self.ppp.iter().any(spells_out_mask) {
                    overrides.push("code.tau=null".into());
                } else {
                    overrides.push("code.tau=auto".into());
                }
                overrides.extend(self.ppp.iter().map(|(key, value)| format!("code.{key}={value}")));
                overrides.extend(variant.iter().map(|&assignment| assignment.into()));
                config.with(&overrides)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Family;
    use crate::files::fuzz::fuzz;
    use crate::testing::config;

    fn families(space: &SearchSpace, policy: Policy) -> Vec<(Family, usize)> {
        let groups = space.groups(&config(&[]), &[], policy, |_| 0.0).unwrap();
        groups.iter().map(|group| (group.config.code.family(), group.config.code.length())).collect()
    }

    #[test]
    fn a_level_gets_one_segment_where_its_sent_bits_fit_the_core() {
        let text = "candidates: [{level: 1, payload_bits: 40}, {level: 4, payload_bits: 140}, \
                    {level: 4, payload_bits: 141}, {level: 8, payload_bits: 40}, {level: 16, payload_bits: 400}]";
        let space = SearchSpace::read(yaml::parse(text).unwrap()).unwrap();
        let (ppp, dci) = (Family::Ppp, Family::NrPdcch);
        assert_eq!(
            families(&space, Policy::Suited),
            [(dci, 128), (dci, 512), (Family::Polar, 512), (ppp, 1024), (ppp, 1024)]
        );
        assert_eq!(families(&space, Policy::PppOnly), [128, 512, 512, 1024, 1024].map(|n| (ppp, n)));
    }

    #[test]
    fn fuzz_search_spaces() {
        let own = "candidates:\n- {level: 8, payload_bits: 40, ppp: {tau: 1/2, first: {crc: crc8}}}\n";
        fuzz(&[EXAMPLE.1, own], |path| {
            assert!((1..=MAX_CANDIDATES).contains(&SearchSpace::load(path)?.candidates()));
            Ok(())
        });
    }
}
