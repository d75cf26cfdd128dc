//! The C library, from C and through DPI-C.

use std::path::PathBuf;
use std::process::Command;

use super::{Run, Sandbox};

/// Cargo builds the library beside the test programs.
fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!(
        "{}pppolar{}",
        std::env::consts::DLL_PREFIX,
        std::env::consts::DLL_SUFFIX
    ))
}

/// Runs shell commands, with `pppolar` on the path and its library in `$LIB`.
fn shell(sandbox: &Sandbox, commands: &str) -> Run {
    let (library, mut shell) = (library(), Command::new("sh"));
    let folder = sandbox.path("lib");
    if std::fs::create_dir(&folder).is_ok() {
        std::fs::copy(&library, folder.join(library.file_name().unwrap())).unwrap();
    }
    shell.args(["-ec", &format!("pppolar() {{ \"$PPPOLAR\" \"$@\"; }}\n{commands}")]).current_dir(sandbox.path(""));
    Run::of(shell.env("PPPOLAR", sandbox.command().get_program()).env("LIB", &folder).env("LD_LIBRARY_PATH", &folder))
}

#[test]
fn the_guides_scoreboard_runs_under_verilator() {
    let (sandbox, guide) = (Sandbox::new(), include_str!("../../docs/guides/dpi.md"));
    let commands = guide.split_once("```sh").unwrap().1.split_once("```").unwrap().0;
    // One build serves every fault, since a plusarg chooses it.
    let (write_kit, build_and_run) = commands.trim().split_once('\n').unwrap();
    shell(&sandbox, write_kit).ok();
    let decoder = sandbox.read("kit/dut/ppp_decoder.sv");
    sandbox.write("kit/dut/ppp_sound.sv", decoder.replace("module ppp_decoder", "module ppp_sound"));
    sandbox.write("kit/dut/ppp_decoder.sv", include_str!("faulty_decoder.sv"));
    shell(&sandbox, build_and_run).exits(0, &["PASS: 300 frames"]);
    for (fault, phrase) in [
        ("set=decoder.list_size=2", "frame "),
        ("set=decoder.list_size=3", "decoder.list_size"),
        ("early", "tlast is 1 on beat 3"),
        ("hasty", "frame "),
        ("tied", ": crc_"),
        ("asserts", "unsound"),
        ("ends", "ended early"),
    ] {
        assert!(!shell(&sandbox, &format!("obj_dir/scoreboard +{fault}")).exits(1, &[phrase]).stdout.contains("PASS"));
    }
}

const COMPILE_AND_RUN: &str = "cc -std=c99 -Wall -Werror -Ikit/dpi test.c -Llib -lpppolar -o test\n./test";

#[test]
fn a_c_program_of_the_first_release_gets_results_and_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("kit/dpi/pppolar.h", include_str!("../released/pppolar.h"));
    sandbox.write("test.c", include_str!("../released/c_interface.c"));
    shell(&sandbox, COMPILE_AND_RUN).exits(0, &["all held"]);
}

#[test]
fn a_c_program_of_the_second_release_decodes_every_family() {
    let sandbox = Sandbox::new();
    sandbox.write("kit/dpi/pppolar.h", include_str!("../released/v2/pppolar.h"));
    sandbox.write("test.c", include_str!("../released/v2/c_interface.c"));
    shell(&sandbox, COMPILE_AND_RUN).exits(0, &["all held"]);
}

#[test]
fn c_follows_a_set_and_measures_its_coverage() {
    let sandbox = super::least_set_and_kit();
    let keys = "--set conventions.open=[ties,most_negative] --set code.sent_bits=72 --set decoder.list_size=2";
    sandbox.run(&format!("vectors small {keys} --frames 2 --out open")).ok();
    sandbox.write("test.c", include_str!("c_set.c"));
    let printed = shell(&sandbox, COMPILE_AND_RUN).ok().stdout;
    let manifest: serde_json::Value = serde_json::from_str(&sandbox.read("set/manifest.json")).unwrap();
    let hit = manifest["coverage"]["hit"].as_object().unwrap().iter().map(|(bin, frames)| format!("{bin} {frames}\n"));
    let missed = manifest["coverage"]["missed"].as_array().unwrap().iter();
    let missed = missed.map(|bin| format!("{} 0\n", bin.as_str().unwrap()));
    assert_eq!(printed, String::from_iter(hit.chain(missed)));
}

#[test]
fn c_decodes_a_dci() {
    let sandbox = Sandbox::new();
    sandbox.run("rtl --out kit").ok();
    sandbox.write("test.c", include_str!("c_dci.c"));
    shell(&sandbox, COMPILE_AND_RUN).ok();
}
