//! Making one configuration from another, quickly or for a file.

use serde_json::Value;

use super::section::Section;
use super::{Config, KEYS, VERSION, anchor_files, conventions, overrides, read_decoder, yaml};
use crate::code::Code;
use crate::decode::Decoder;
use crate::error::Result;

impl Config {
    /// The decoder for `code`, with keys overridden. It constructs no code, so it is far quicker than [`with`](Self::with).
    pub(crate) fn decoder_with(&self, code: Code, overrides: &[String]) -> Result<Decoder> {
        let sections = self.given.as_object().into_iter().flatten().filter(|(section, _)| *section != "code");
        let tree = Value::from_iter(sections.map(|(section, keys)| (section.clone(), keys.clone())));
        let mut top = Section::new("", overrides::apply(tree, overrides)?, KEYS)?;
        let (_, mut options, numbers, ..) = read_decoder(&mut top, &code)?;
        options.conventions = top.child("conventions", conventions::KEYS, conventions::read)?;
        Ok(Decoder { code, options, numbers })
    }

    /// The keys as they were given, as YAML that means the same in any folder.
    pub(crate) fn to_yaml(&self) -> Result<String> {
        let mut tree = Value::from_iter([("version", Value::from(VERSION))]);
        self.given.as_object().into_iter().flatten().for_each(|(section, keys)| tree[section] = keys.clone());
        anchor_files(&mut tree, &std::path::absolute("here.yaml")?)?;
        Ok(yaml::to_text(&tree))
    }
}
