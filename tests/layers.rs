//! Data flows one way between the modules, as docs/internals/architecture.md draws it, and within each of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Each top-level module, and the modules directly to its left.
const LAYERS: [(&str, &[&str]); 23] = [
    ("bits", &[]),
    ("flags", &[]),
    ("error", &["flags"]),
    ("table", &[]),
    ("monitor", &["error"]),
    ("files", &["bits", "monitor", "table"]),
    ("plot", &["files"]),
    ("code", &["files"]),
    ("arith", &["code"]),
    ("decode", &["arith"]),
    ("hw", &["decode"]),
    ("sim", &["decode"]),
    ("area", &["hw", "sim"]),
    ("config", &["hw", "sim"]),
    ("vectors", &["config"]),
    ("verify", &["vectors"]),
    ("study", &["config", "area", "plot"]),
    ("learn", &["config"]),
    ("jobs", &["verify", "study", "learn"]),
    ("benchmark", &["jobs"]),
    ("cli", &["jobs"]),
    ("ffi", &["jobs"]),
    // The wheel also holds the command.
    ("python", &["cli"]),
];

type Name = Vec<String>;

/// Every path that a module's code names, outside its tests, and the names that its `use` lines bring in.
#[derive(Default)]
struct Module {
    paths: Vec<Name>,
    imported: BTreeMap<String, Name>,
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

/// The paths that start at the first token, with groups in braces expanded, each with the name that it goes by.
fn expand(tokens: &[TokenTree], prefix: &Name) -> Vec<(Name, String)> {
    match tokens {
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let inner = Vec::from_iter(group.stream());
            inner.split(|token| is(Some(token), ",")).flat_map(|tree| expand(tree, prefix)).collect()
        }
        [TokenTree::Ident(name), rest @ ..] => {
            let path = [&prefix[..], &[name.to_string()]].concat();
            if is(rest.first(), ":") && is(rest.get(1), ":") {
                return expand(&rest[2..], &path);
            }
            let alias = rest.get(1).filter(|_| is(rest.first(), "as")).map(ToString::to_string);
            let own = path.iter().rfind(|part| *part != "self").cloned();
            vec![(path, alias.or(own).unwrap_or_default())]
        }
        [] => Vec::new(),
        [other, ..] => vec![([&prefix[..], &[other.to_string()]].concat(), String::new())],
    }
}

impl Crate {
    /// `source` gives the text of a module that has a file of its own.
    fn read(source: &dyn Fn(&Name) -> String) -> Self {
        let mut read = Self::default();
        read.scan(&Name::new(), source(&Name::new()).parse().unwrap(), source);
        read
    }

    fn scan(&mut self, name: &Name, stream: TokenStream, source: &dyn Fn(&Name) -> String) {
        self.0.entry(name.clone()).or_default();
        let (tokens, mut in_test) = (Vec::from_iter(stream), false);
        for (at, token) in tokens.iter().enumerate() {
            let before = |places: usize| at.checked_sub(places).map(|at| &tokens[at]);
            let child = |places| [&name[..], &[before(places).unwrap().to_string()]].concat();
            match token {
                TokenTree::Group(group) if in_test => in_test = group.delimiter() != Delimiter::Brace,
                _ if in_test => in_test = !is(Some(token), ";") && !is(Some(token), ","),
                TokenTree::Group(group) if group.stream().to_string().replace(' ', "") == "cfg(test)" => in_test = true,
                TokenTree::Group(group) if is(before(2), "mod") => self.scan(&child(1), group.stream(), source),
                TokenTree::Group(_) if is(before(1), ":") && is(before(2), ":") => {}
                TokenTree::Group(group) => self.scan(name, group.stream(), source),
                _ if is(before(2), "mod") => self.scan(&child(1), source(&child(1)).parse().unwrap(), source),
                TokenTree::Ident(_) if !(is(before(1), ":") && is(before(2), ":")) => {
                    let module = self.0.get_mut(name).unwrap();
                    for (path, alias) in
                        expand(&tokens[at..], &Name::new()).into_iter().filter(|(path, _)| path.len() > 1)
                    {
                        if is(before(1), "use") {
                            module.imported.insert(alias, path.clone());
                        }
                        module.paths.push(path);
                    }
                }
                _ => {}
            }
        }
    }

    /// The module that defines what `path` names inside `from`, through any re-exports. Another crate's is `from`.
    fn home(&self, from: &Name, path: &[String]) -> Name {
        let mut place = from.clone();
        for (at, part) in path.iter().enumerate() {
            match part.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ if self.0.contains_key(&[&place[..], &path[at..=at]].concat()) => place.push(part.clone()),
                _ => {
                    let further = self.0[&place].imported.get(part).filter(|origin| origin[0] != *part);
                    return further
                        .map_or(place.clone(), |origin| self.home(&place, &[origin, &path[at + 1..]].concat()));
                }
            }
        }
        place
    }

    /// Which module imports which of its siblings. What lies inside a module counts as that module.
    fn imports(&self) -> BTreeSet<(Name, Name)> {
        let between_siblings = |from: &Name, to: Name| {
            let depth = from.iter().zip(&to).position(|(from, to)| from != to)?;
            Some((from[..=depth].to_vec(), to[..=depth].to_vec()))
        };
        let all = self.0.iter().flat_map(|(name, module)| module.paths.iter().map(move |path| (name, path)));
        all.filter_map(|(from, path)| between_siblings(from, self.home(from, path))).collect()
    }

    /// The imports that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let leads_back = |(from, to): &&(Name, Name)| {
            let (mut open, mut seen) = (vec![to], BTreeSet::new());
            while let Some(next) = open.pop() {
                open.extend(imports.iter().filter(|(from, to)| from == next && seen.insert(to)).map(|(_, to)| to));
            }
            seen.contains(from)
        };
        imports
            .iter()
            .filter(leads_back)
            .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
            .collect()
    }

    fn imports_from_the_right(&self) -> Vec<String> {
        let top = self.imports().into_iter().filter(|(from, _)| from.len() == 1);
        top.filter(|(from, to)| !may_import(&from[0], &to[0]))
            .map(|(from, to)| format!("{} -> {}", from[0], to[0]))
            .collect()
    }

    /// The modules other than `code` and `config` that name a variant of `Family`, or import them all.
    fn family_namers(&self) -> Vec<String> {
        let is_variant = |part: &str| !part.starts_with(char::is_lowercase) && part != "ALL";
        let names = |path: &Name| path.windows(2).any(|pair| pair[0] == "Family" && is_variant(&pair[1]));
        let others = self.0.iter().filter(|(name, _)| name.first().is_none_or(|top| top != "code" && top != "config"));
        others.filter(|(_, module)| module.paths.iter().any(names)).map(|(name, _)| name.join("::")).collect()
    }
}

fn may_import(module: &str, other: &str) -> bool {
    let (_, left) = LAYERS.iter().find(|(name, _)| *name == module).unwrap_or_else(|| panic!("{module} has no layer"));
    module == other || left.iter().any(|left| may_import(left, other))
}

fn ours() -> Crate {
    Crate::read(&|name| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name.join("/"));
        let files = [path.with_extension("rs"), path.join("mod.rs"), path.join("lib.rs")];
        files
            .iter()
            .find_map(|file| std::fs::read_to_string(file).ok())
            .unwrap_or_else(|| panic!("no file for {name:?}"))
    })
}

#[test]
fn a_module_imports_only_from_its_left() {
    assert_eq!(ours().imports_from_the_right(), [""; 0]);
}

#[test]
fn no_modules_import_each_other() {
    assert_eq!(ours().circles(), [""; 0]);
}

#[test]
fn only_code_and_config_know_a_family_by_name() {
    assert_eq!(ours().family_namers(), [""; 0]);
    let source =
        "mod code { use Family::Ppp; } mod hw { fn f() { a == Family::Ppp } } mod sim { use code::Family::*; }";
    assert_eq!(Crate::read(&|_| source.into()).family_namers(), ["hw", "sim"]);
}

#[test]
fn every_way_of_importing_is_seen() {
    let with =
        |code: &str| Crate::read(&|_| format!("mod code {{ {code} }} mod hw {{ pub struct A; }} pub use hw::A as B;"));
    for code in [
        "use crate::hw::A;",
        "use crate::{self, hw::{A, *}};",
        "use super::hw::*;",
        "mod inner { fn f(a: super::super::B) {} }",
        "fn f() { format!(\"{}\", crate::hw::A); }",
        "#[cfg(test)] mod tests {} use crate::B;",
    ] {
        assert_eq!(with(code).imports_from_the_right(), ["code -> hw"], "{code}");
    }
    assert_eq!(with("#[cfg(test)] mod tests { use crate::hw::A; }").imports_from_the_right(), [""; 0]);
    let circle = with("mod a { use super::C; } mod b { use crate::code::a::D; pub struct C; } use b::C;");
    assert_eq!(circle.circles(), ["code::a -> code::b", "code::b -> code::a"]);
}
