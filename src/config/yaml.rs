//! YAML in and out. This is the only module that knows `serde_yaml`, which is archived upstream.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::error::{Error, Result, bail, ensure, parser_message};
use crate::files::quote;

/// Twice the text of a sequence of 32768 positions, one a line.
const MAX_BYTES: usize = 1 << 20;
/// The scanner's time grows with the square of the nesting, which this bounds whatever is in quotes.
const MAX_BRACKETS: usize = 1024;

/// Reads YAML into a JSON tree. Keys are made lower-case.
pub(crate) fn parse(text: &str) -> Result<Value> {
    ensure!(text.len() <= MAX_BYTES, "the YAML is larger than the limit of {} MiB", MAX_BYTES >> 20);
    ensure!(
        text.matches(['[', '{']).count() <= MAX_BRACKETS,
        "the YAML has more than the limit of {MAX_BRACKETS} opening brackets"
    );
    // Text from a web page or a document has no-break spaces, which look like YAML's spaces and are not.
    let text = &text.replace('\u{a0}', " ");
    let budget = Cell::new(MAX_BYTES);
    match (Tree { budget: &budget }).deserialize(serde_yaml::Deserializer::from_str(text)) {
        Ok(tree) => Ok(tree),
        Err(error) => match error.location().and_then(|at| text.lines().nth(at.line().checked_sub(1)?)) {
            Some(line) if line.trim_start_matches(' ').starts_with('\t') => {
                bail!("{}; the line is indented with a tab, but YAML takes spaces", parser_message(&error))
            }
            Some(line) => bail!("{}; the line is {}", parser_message(&error), quote(line.trim())),
            None => Err(Error::new(parser_message(&error))),
        },
    }
}

pub(crate) fn to_text(tree: &Value) -> String {
    serde_yaml::to_string(tree).expect("a JSON tree is valid YAML")
}

/// Builds the tree within a budget of values and letters, since aliases can make a small file huge.
#[derive(Clone, Copy)]
struct Tree<'a> {
    budget: &'a Cell<usize>,
}

type Built<E> = std::result::Result<Value, E>;

impl Tree<'_> {
    fn spend<E: de::Error>(self, cost: usize) -> std::result::Result<(), E> {
        let left = self.budget.get().checked_sub(cost);
        self.budget.set(left.ok_or_else(|| E::custom("its aliases expand the YAML past the limit of 1 MiB"))?);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Tree<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Built<D::Error> {
        self.spend(1)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tree<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_none<E>(self) -> Built<E> {
        Ok(Value::Null)
    }

    fn visit_unit<E>(self) -> Built<E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Built<E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, whole: i64) -> Built<E> {
        Ok(whole.into())
    }

    fn visit_u64<E>(self, whole: u64) -> Built<E> {
        Ok(whole.into())
    }

    fn visit_i128<E>(self, whole: i128) -> Built<E> {
        Ok((whole as f64).into())
    }

    fn visit_u128<E>(self, whole: u128) -> Built<E> {
        Ok((whole as f64).into())
    }

    /// JSON would make `.nan` and `.inf` null, which stands for a key's default.
    fn visit_f64<E>(self, real: f64) -> Built<E> {
        Ok(if real.is_finite() { real.into() } else { real.to_string().into() })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Built<E> {
        self.spend(text.len()).map(|()| text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Built<A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Built<A::Error> {
        let refuse = |key: &str, cause: &str| Err(de::Error::custom(format!("the key {} {cause}", quote(key))));
        let mut map = Map::new();
        while let Some((key, value)) = entries.next_entry_seed(self, self)? {
            let Value::String(key) = key else { return refuse(&key.to_string(), "is not a name") };
            if map.insert(key.to_lowercase(), value).is_some() {
                return refuse(&key, "is given twice");
            }
        }
        let merged = match map.shift_remove("<<") {
            Some(Value::Array(mappings)) => mappings,
            mapping => mapping.into_iter().collect(),
        };
        for mapping in merged {
            let Value::Object(mapping) = mapping else { return refuse("<<", "merges only mappings") };
            for (key, value) in mapping {
                map.entry(key).or_insert(value);
            }
        }
        Ok(map.into())
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Built<A::Error> {
        let (tag, _) = tagged.variant::<String>()?;
        Err(de::Error::custom(format!("the YAML tag {} has no meaning here", quote(&format!("!{tag}")))))
    }
}
