//! Data flows one way between the modules, as docs/internals/architecture.md draws it.

use std::path::Path;

/// Each module, and the modules directly to its left.
const LAYERS: [(&str, &[&str]); 9] = [
    ("code", &[]),
    ("arith", &["code"]),
    ("decode", &["arith"]),
    ("hw", &["decode"]),
    ("sim", &["decode"]),
    ("config", &["hw", "sim"]),
    ("vectors", &["config"]),
    ("verify", &["vectors"]),
    ("study", &["config"]),
];

fn may_import(module: &str, other: &str) -> bool {
    let left = LAYERS.iter().find(|(name, _)| *name == module).unwrap().1;
    module == other || left.iter().any(|left| may_import(left, other))
}

fn check(module: &str, path: &Path) {
    if path.is_dir() {
        return std::fs::read_dir(path).unwrap().for_each(|entry| check(module, &entry.unwrap().path()));
    }
    let name = path.file_name().unwrap().to_string_lossy();
    if name.ends_with(".rs") && !name.ends_with("tests.rs") {
        let text = std::fs::read_to_string(path).unwrap();
        let without_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for other in LAYERS.map(|(name, _)| name).into_iter().chain(["cli", "ffi"]) {
            let imports = without_tests.contains(&format!("crate::{other}"));
            assert!(!imports || may_import(module, other), "{} imports {other}", path.display());
        }
    }
}

#[test]
fn a_module_imports_only_from_its_left() {
    for (module, _) in LAYERS {
        check(module, &Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module));
    }
}
