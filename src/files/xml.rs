//! Text inside SVG, HTML and JUnit files.

/// The ampersand is first, since the others bring their own.
const ENTITIES: [(char, &str); 5] = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];

/// Makes text safe inside an element or a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    // XML has no way to write most of these.
    let is_barred = |letter: char| (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}');
    ENTITIES.iter().fold(text.replace(is_barred, " "), |text, &(letter, entity)| text.replace(letter, entity))
}
