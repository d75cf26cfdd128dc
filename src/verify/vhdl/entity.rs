//! The entities that a VHDL file declares, as far as a harness needs them. GHDL checks the rest.

#[derive(Debug, Clone)]
pub(super) struct Entity {
    pub name: String,
    /// The `library` and `use` clauses before it.
    pub context: String,
    pub generics: Vec<Declaration>,
    pub ports: Vec<Declaration>,
}

#[derive(Debug, Clone)]
pub(super) struct Declaration {
    pub name: String,
    /// In lower case.
    pub mode: String,
    /// Its type, and any default.
    pub rest: String,
}

/// Names, literals and delimiters, without comments.
fn tokens(mut text: &str) -> Vec<&str> {
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || "_.#".contains(letter);
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let (rest, is_comment) = (&text[first.len_utf8()..], text.starts_with("--") || text.starts_with("/*"));
        let string = |text: &str| Some(text.strip_prefix('"')?.find('"')? + 2);
        let length = match (first, rest.as_bytes()) {
            ('-', [b'-', ..]) => text.find(['\n', '\r']),
            ('/', [b'*', ..]) => text.find("*/").map(|at| at + 2),
            ('"', _) => string(text),
            ('\'', [letter, b'\'', ..]) if *letter != b'(' => Some(3),
            (':' | '<' | '>' | '/', [b'=', ..]) | ('=' | '<', [b'>', ..]) | ('*', [b'*', ..]) => Some(2),
            // A string may have a prefix, as in x"FC".
            _ if is_in_word(first) => text.find(|it| !is_in_word(it)).map(|at| at + string(&text[at..]).unwrap_or(0)),
            _ => Some(first.len_utf8()),
        };
        let token;
        (token, text) = text.split_at(length.unwrap_or(text.len()));
        if !(is_comment || first.is_whitespace() || first == '\u{feff}') {
            tokens.push(token);
        }
    }
    tokens
}

fn is_any(token: Option<&&str>, words: &[&str]) -> bool {
    token.is_some_and(|token| words.iter().any(|word| token.eq_ignore_ascii_case(word)))
}

fn joined(tokens: &[&str]) -> String {
    tokens.join(" ").replace(" ' ", "'")
}

/// Takes `keyword (…);` from the start of `tokens`, if it is there.
fn clause(tokens: &mut &[&str], keyword: &str) -> Vec<Declaration> {
    let mut depth = 0;
    let closes = |token: &&str| {
        depth += i32::from(*token == "(") - i32::from(*token == ")");
        depth <= 0
    };
    let end =
        tokens.get(1..).and_then(|rest| rest.iter().position(closes)).filter(|_| is_any(tokens.first(), &[keyword]));
    let Some(inside) = end.and_then(|end| tokens.get(2..=end)) else { return Vec::new() };
    *tokens = tokens.get(inside.len() + 4..).unwrap_or_default();
    let mut declarations = Vec::new();
    for item in inside.split(|token| *token == ";") {
        let (names, rest) = item.split_at(item.iter().position(|token| *token == ":").map_or(0, |colon| colon + 1));
        let has_mode = is_any(rest.first(), &["in", "out", "buffer", "inout", "linkage"]);
        let (mode, rest) =
            if has_mode { (rest[0].to_lowercase(), joined(&rest[1..])) } else { ("in".into(), joined(rest)) };
        let names = names.iter().filter(|name| !is_any(Some(name), &["signal", "constant", ",", ":"]));
        declarations.extend(names.map(|&name| Declaration {
            name: name.into(),
            mode: mode.clone(),
            rest: rest.clone(),
        }));
    }
    declarations
}

pub(super) fn entities(text: &str) -> Vec<Entity> {
    let tokens = tokens(text);
    let starts =
        (0..tokens.len()).filter(|&at| is_any(tokens.get(at), &["entity"]) && is_any(tokens.get(at + 2), &["is"]));
    let entity = |at: usize| {
        let statements = tokens[..at].split_inclusive(|token| *token == ";").rev();
        let context = statements.take_while(|statement| is_any(statement.first(), &["library", "use", "context"]));
        let (length, mut rest): (usize, _) = (context.map(<[_]>::len).sum(), &tokens[at + 3..]);
        let (generics, ports) = (clause(&mut rest, "generic"), clause(&mut rest, "port"));
        Entity { name: tokens[at + 1].into(), context: joined(&tokens[at - length..at]), generics, ports }
    };
    starts.map(entity).collect()
}

/// The architectures and packages, in words. Of two that are worded alike GHDL takes the later, in silence.
pub(super) fn other_units(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let tokens = tokens(&text);
    let unit = |at: usize| match tokens[at..] {
        ["architecture", _, "of", entity, "is", ..] => Some(format!("an architecture of {entity}")),
        ["package", "body", name, "is", ..] => Some(format!("a body of package {name}")),
        ["package", name, "is", next, ..] if next != "new" => Some(format!("a package {name}")),
        _ => None,
    };
    (0..tokens.len()).filter_map(unit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "use a.b; end; -- entity no is\r\nLIBRARY ieee; use ieee.std_logic_1164.all; /* é */ ENTITY Top IS\n\
        generic (constant mask : bit_vector := x\"F-\" & \"--\"; c : character := ')');\n\
        port (signal a, b : bit; q : OUT bit_vector(2**mask'length - 1 downto 0) := (others => '0')); end entity Top;";

    #[test]
    fn an_entity_is_found_in_any_layout() {
        let [Entity { name, context, generics, ports }] = &entities(TEXT)[..] else { panic!() };
        assert_eq!([name, context], ["Top", "LIBRARY ieee ; use ieee.std_logic_1164.all ;"]);
        let shown = generics.iter().chain(ports).map(|it| format!("{} {} {}", it.name, it.mode, it.rest));
        let expected = [
            "mask in bit_vector := x\"F-\" & \"--\"",
            "c in character := ')'",
            "a in bit",
            "b in bit",
            "q out bit_vector ( 2 ** mask'length - 1 downto 0 ) := ( others => '0' )",
        ];
        assert_eq!(Vec::from_iter(shown), expected);
    }

    #[test]
    fn fuzz_vhdl() {
        crate::files::fuzz::fuzz(&[TEXT], |path| {
            let text = std::fs::read_to_string(path)?;
            assert!(entities(&text).len() <= text.to_lowercase().matches("entity").count());
            Ok(())
        });
    }
}
