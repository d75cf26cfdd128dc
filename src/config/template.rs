//! A built-in example with every common key spelt out and explained.

use super::{EXAMPLES, example_text};
use crate::error::Result;

/// The default example's text, with the lines of the example `name` in place of its own.
pub(crate) fn commented_example(name: &str) -> Result<String> {
    if example_text(name)? == EXAMPLES[0].1 {
        // The payload is the first thing that people change, and τ must follow it.
        return Ok(EXAMPLES[0].1.replacen("tau: 7/8 ", "tau: auto", 1));
    }
    let own: Vec<Line> = lines(example_text(name)?).collect();
    // Another family has other keys, so its example spells out the whole section.
    let has_family = own.iter().any(|own| own.place == ("code", "family"));
    let own_code = own.iter().filter(|own| own.place.0 == "code").map(|own| format!("{}\n", own.text));
    let is_added = |own: &&Line| lines(EXAMPLES[0].1).all(|line| line.place != own.place);
    // A key that the default example lacks follows the line that it follows in its own.
    let added_after = |line: &Line| {
        let later = own.iter().skip_while(|own| own.place != line.place).skip(1);
        String::from_iter(later.take_while(is_added).map(|own| format!("{}\n", own.text)))
    };
    let merged = lines(EXAMPLES[0].1).map(|line| match own.iter().find(|own| own.place == line.place) {
        _ if has_family && line.place == ("code", "code") => own_code.clone().collect(),
        _ if has_family && line.place.0 == "code" => String::new(),
        Some(own) if line.comment.is_empty() || !own.comment.is_empty() => {
            format!("{}\n{}", own.text, added_after(own))
        }
        Some(own) => format!("{:<38} # {}\n{}", own.setting, line.comment, added_after(own)),
        None => format!("{}\n", line.text),
    });
    Ok(merged.collect())
}

struct Line<'a> {
    text: &'a str,
    /// The section and the key, also of a line that is commented out. The title has neither.
    place: (&'a str, &'a str),
    setting: &'a str,
    comment: &'a str,
}

/// The examples give each key of a section on one line.
fn lines(example: &str) -> impl Iterator<Item = Line<'_>> {
    example.lines().scan("", |section, text| {
        let key = if text.starts_with('#') { "" } else { text.trim_start_matches([' ', '#']).split(':').next()? };
        if !text.starts_with(' ') {
            *section = key;
        }
        let (setting, comment) = text.rsplit_once(" # ").unwrap_or((text, ""));
        Some(Line { text, place: (*section, key), setting: setting.trim_end(), comment })
    })
}
