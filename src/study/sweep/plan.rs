//! A sweep file: what it varies, and the points that follow from it.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Goal, Impossible, Point, SCHEDULE, Setting, TAU};
use crate::config::Config;
use crate::config::section::{Section, scalar_text, show, unquoted};
use crate::error::{Context, Result, bail, ensure};
use crate::study::rivals::Scheme;

const VERSION: u32 = 1;
const MAX_POINTS: usize = 1000;

const LIST_SIZE: &str = "decoder.list_size";
const WIDTHS: &str = "widths";
/// As a schedule, this stands for the hardware of the example of that name.
const COMPACT: &str = "compact";
/// The axes with a name of their own, and the keys that they set.
const NAMED_AXES: [(&str, &str); 5] =
    [("schedule", SCHEDULE), ("tau", TAU), ("pes", "hardware.pes"), ("widths", WIDTHS), ("list_size", LIST_SIZE)];
const KEYS: &[&str] =
    &["version", "list_size", "pes", "tau", "widths", "schedule", "vary", "scheme", "target_bler", "errors", "seed"];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Sweep {
    /// Each key with its values. The last one changes fastest.
    axes: Vec<(String, Vec<String>)>,
    schemes: Vec<Scheme>,
    #[serde(flatten)]
    pub goal: Goal,
}

impl Sweep {
    /// Reads the tree of a sweep file. With no axis it is the sweep over list sizes and schedules.
    pub fn read(tree: Value, base: &Config) -> Result<Self> {
        let mut top = Section::new("", tree, KEYS)?;
        top.version("sweeps", VERSION)?;
        let mut given = match top.take("vary") {
            None => Map::new(),
            Some(Value::Object(keys)) => keys,
            Some(other) => bail!("vary must map configuration keys to lists of values, but it is {}", show(&other)),
        };
        for (name, key) in NAMED_AXES {
            let (named, varied) = (top.take(name), given.shift_remove(key));
            ensure!(named.is_none() || varied.is_none(), "{name} is swept twice: also as {key} under vary");
            given.extend(named.or(varied).map(|values| (key.into(), values)));
        }
        if given.is_empty() {
            let schedules = ["plain", "fast"].into_iter().chain(is_worth_compacting(base).then_some(COMPACT));
            given.insert(SCHEDULE.into(), schedules.collect());
            given.insert(LIST_SIZE.into(), [1, 2, 4, 8, 16, 32].into());
        }
        let axes = given
            .into_iter()
            .map(|(key, values)| Ok((key.clone(), list(&unquoted(&key), values)?)))
            .collect::<Result<_>>()?;
        let usual = match Scheme::own(base) {
            Scheme::Ppp => vec![Scheme::Ppp, Scheme::Segmentation, Scheme::Conventional],
            own => vec![own],
        };
        let names = list("scheme", top.take("scheme").unwrap_or_else(|| json!(usual)))?;
        let schemes = names.iter().map(|name| Scheme::named(name).context("scheme"));
        let goal = Goal {
            target_bler: top.real("target_bler", Goal::TARGET_BLER, 1e-9..=0.5)?,
            errors: top.integer("errors", Goal::ERRORS, 1..=1_000_000_000)?,
            seed: top.read("seed", 1, "a whole number from 0", |seed| scalar_text(seed).parse().ok())?,
        };
        let sweep = Self { axes, schemes: schemes.collect::<Result<_>>()?, goal };
        let count = sweep.count();
        ensure!(
            count <= MAX_POINTS,
            "a sweep has at most {MAX_POINTS} points, counting each scheme, but this has {count}"
        );
        Ok(sweep)
    }

    /// The tree of a sweep file that reads back as this sweep.
    pub fn to_tree(&self) -> Value {
        let Goal { target_bler, errors, seed } = self.goal;
        let vary = Map::from_iter(self.axes.iter().map(|(key, values)| (key.clone(), json!(values))));
        json!({
            "version": VERSION, "vary": vary, "scheme": self.schemes, "target_bler": target_bler, "errors": errors,
            "seed": seed,
        })
    }

    /// τ belongs to PPP alone.
    fn axes_of(&self, scheme: Scheme) -> impl Iterator<Item = &(String, Vec<String>)> {
        self.axes.iter().filter(move |(key, _)| scheme == Scheme::Ppp || key != TAU)
    }

    pub fn count(&self) -> usize {
        let of = |&scheme| self.axes_of(scheme).map(|(_, values)| values.len()).fold(1, usize::saturating_mul);
        self.schemes.iter().map(of).fold(0, usize::saturating_add)
    }

    /// Every point that can be built, of which there must be one, and the cells that cannot.
    pub fn points(&self, base: &Config) -> Result<(Vec<Point>, Vec<Impossible>)> {
        let (mut points, mut left_out) = (Vec::new(), Vec::new());
        for &scheme in &self.schemes {
            let mut choices = vec![Vec::new()];
            for (key, values) in self.axes_of(scheme) {
                let extend =
                    |earlier: &Vec<Setting>, value: &String| [earlier, &[(key.clone(), value.clone())][..]].concat();
                choices =
                    choices.iter().flat_map(|earlier| values.iter().map(|value| extend(earlier, value))).collect();
            }
            for mut settings in choices {
                let (config, sent_bits) = match configure(base, scheme, &settings) {
                    Ok(built) => built,
                    Err(error) => {
                        left_out.push(Impossible { scheme, settings, reason: error.to_string() });
                        continue;
                    }
                };
                let varies = |key: &String| self.axes.iter().any(|(axis, values)| axis == key && values.len() > 1);
                settings.retain(|(key, _)| key != LIST_SIZE && varies(key));
                points.push(Point { scheme, settings, config, sent_bits });
            }
        }
        ensure!(!points.is_empty(), "{}", left_out[0]);
        Ok((points, left_out))
    }
}

/// The values of an axis. One may stand alone, without brackets.
fn list(key: &str, values: Value) -> Result<Vec<String>> {
    let values = match values {
        Value::Array(values) => Vec::from_iter(values.iter().map(scalar_text)),
        value => vec![scalar_text(&value)],
    };
    ensure!(!values.is_empty(), "{key} has no values");
    ensure!(
        values.len() <= MAX_POINTS,
        "a sweep has at most {MAX_POINTS} points, but {key} has {} values",
        values.len()
    );
    if let Some((_, value)) = values.iter().enumerate().find(|&(index, value)| values[..index].contains(value)) {
        bail!("{key} has the value {} twice", show(&value.as_str().into()));
    }
    Ok(values)
}

/// A point's configuration, and the bits that it stands for sending.
fn configure(base: &Config, scheme: Scheme, settings: &[Setting]) -> Result<(Config, usize)> {
    let mut overrides = Vec::new();
    for (key, value) in settings {
        if key == WIDTHS {
            overrides.extend(width_overrides(value)?);
        } else if key == SCHEDULE && value == COMPACT {
            // First, so that another axis can vary a part of it.
            overrides.splice(..0, compact_hardware()?);
        } else {
            overrides.push(format!("{key}={value}"));
        }
    }
    let ppp = base.with(&overrides)?;
    ppp.require_hardware()?;
    let rival = scheme.configure(&ppp)?;
    let rival = match scheme {
        // With PPP's hand-off it needs exactly PPP's hardware.
        Scheme::Segmentation => rival.with(&[format!("decoder.handoff={}", ppp.resolved["decoder"]["handoff"])])?,
        _ => rival,
    };
    rival.require_hardware()?;
    Ok((rival, ppp.code.sent_bits()))
}

/// The example's `hardware` as overrides. The PEs stay as configured.
fn compact_hardware() -> Result<Vec<String>> {
    let compact = Config::example(COMPACT)?;
    let keys = compact.resolved["hardware"].as_object().into_iter().flatten().filter(|(key, _)| *key != "pes");
    Ok(keys.map(|(key, value)| format!("hardware.{key}={value}")).collect())
}

/// Whether the configuration can take that hardware, and does not have it already.
fn is_worth_compacting(base: &Config) -> bool {
    let compact = configure(base, Scheme::own(base), &[(SCHEDULE.into(), COMPACT.into())]);
    !base.walk.takes_pairs() && compact.is_ok()
}

/// `6/8/10/2` as overrides.
fn width_overrides(widths: &str) -> Result<Vec<String>> {
    let (keys, values) = (["channel_bits", "llr_bits", "metric_bits", "frac_bits"], Vec::from_iter(widths.split('/')));
    ensure!(values.len() == keys.len(), "write widths as CHANNEL/LLR/METRIC/FRAC, such as 6/8/10/2");
    Ok(keys.iter().zip(values).map(|(key, value)| format!("fixed.{key}={value}")).collect())
}
