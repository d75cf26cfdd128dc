//! A damaged set never passes, with the checksums or without.

use super::small_set;

#[test]
fn a_changed_cut_off_empty_or_missing_file_fails() {
    let sandbox = small_set(6);
    for name in ["stimulus.hex", "response.hex", "code.hex", "set.hex"] {
        let path = format!("set/{name}");
        let whole = sandbox.read(&path);
        let (end, last_line) = (whole.len(), whole.trim_end().rfind('\n').unwrap() + 1);
        // The smallest change there is, which in a stimulus word changes no result.
        let last_digit = u8::from_str_radix(&whole[end - 2..end - 1], 16).unwrap();
        let damaged = [
            format!("{}{:x}\n", &whole[..end - 2], last_digit ^ 1),
            whole[..last_line].into(),
            whole[..end - 2].into(),
            whole[..end - 1].into(),
            format!("{whole}{}", &whole[last_line..]),
            format!("{}x\n", &whole[..end - 2]),
            String::new(),
        ];
        for text in damaged.map(Some).into_iter().chain([None]) {
            match &text {
                Some(text) => sandbox.write(&path, text),
                None => std::fs::remove_file(sandbox.path(&path)).unwrap(),
            }
            sandbox.run("verify set").exits(2, &[name]);
            let unchecked = sandbox.run("verify set --no-checksums --no-debug");
            let named = unchecked.stderr.contains(".hex");
            assert!(
                (unchecked.code == Some(2) && named) || unchecked.stdout.contains("frame 5: crc_first"),
                "{name}: {unchecked:?}"
            );
            assert_ne!(unchecked.code, Some(0));
        }
        sandbox.write(&path, whole);
    }
    sandbox.run("verify set").ok();
}

#[test]
fn every_field_of_a_response_is_compared() {
    let sandbox = small_set(2);
    let whole = sandbox.read("set/response.hex");
    let fields = [
        (0, "crc_first"),
        (1, "crc_second"),
        (2, "stopped_early"),
        (3, "metric_first"),
        (9, "metric_second"),
        (15, "cycles"),
        (31, "payload"),
    ];
    for (digit, field) in fields {
        let place = whole.len() - 2 - digit;
        let changed = u8::from_str_radix(&whole[place..=place], 16).unwrap() ^ 1;
        sandbox.write("set/response.hex", format!("{}{changed:x}{}", &whole[..place], &whole[place + 1..]));
        let run = sandbox.run("verify set --no-checksums --no-debug");
        run.exits(1, &[&format!("frame 1: {field}"), "expected", "observed", "FAIL: 1 of 2"]);
        let without_cycles = sandbox.run("verify set --no-checksums --no-debug --no-cycles");
        assert_eq!(without_cycles.code, Some(i32::from(field != "cycles")));
    }
}

#[test]
fn a_word_wider_than_its_memory_is_refused() {
    let sandbox = small_set(1);
    sandbox.write("set/stimulus.hex", format!("ff{}", &sandbox.read("set/stimulus.hex")[2..]));
    sandbox.run("verify set --no-checksums").exits(2, &["stimulus.hex, line 1", "wider than its memory"]);
}

#[test]
fn a_folder_that_is_no_set_is_refused() {
    let sandbox = small_set(1);
    sandbox.run("verify nowhere").exits(2, &["nowhere", "no such folder"]);
    sandbox.run("verify .").exits(2, &["manifest.json"]);
    let manifest = sandbox.read("set/manifest.json");
    sandbox.write("set/manifest.json", manifest.replacen("\"version\": 1", "\"version\": 4", 1));
    sandbox.run("verify set").exits(2, &["version is 4"]);
}
