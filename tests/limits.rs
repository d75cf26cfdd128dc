//! Input past the limits, long streams, a full disk, a kill and a closed pipe.
#![cfg(target_os = "linux")]

mod common;

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Child, Command, Stdio};

use common::{Run, Sandbox};

/// Runs a line of bash in which `pppolar` is the binary, under the limits that `ulimit` sets.
fn limited(sandbox: &Sandbox, limits: &str, line: &str) -> Run {
    // With SIGXFSZ ignored, a write past the limit on a file's size fails as it does on a full disk.
    let script = format!("trap '' XFSZ; ulimit {limits}; pppolar() {{ \"$0\" \"$@\"; }}; {line}");
    let mut bash = Command::new("bash");
    Run::of(bash.args(["-c", &script]).arg(sandbox.command().get_program()).current_dir(sandbox.path("")))
}

fn start(sandbox: &Sandbox, arguments: &str, stdout: Stdio) -> Child {
    let mut command = sandbox.command();
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped()).spawn().unwrap()
}

/// Returns once the child has taken all but a pipe's worth of them.
fn send_frames(child: &mut Child, n: usize, count: usize) {
    let frame = "1.2500000 ".repeat(n) + "\n";
    (0..count).for_each(|_| child.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap());
}

/// Every file below the sandbox with its contents, and every folder.
fn snapshot(sandbox: &Sandbox) -> BTreeMap<std::path::PathBuf, Option<Vec<u8>>> {
    let (mut found, mut folders) = (BTreeMap::new(), vec![sandbox.path("")]);
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            folders.extend(path.is_dir().then(|| path.clone()));
            found.insert(path.clone(), std::fs::read(path).ok());
        }
    }
    found
}

#[test]
fn input_past_a_limit_is_refused_within_256_mib_and_ten_seconds_of_cpu() {
    let sandbox = Sandbox::new();
    let level = |level: usize| format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(9));
    sandbox.write("laughs.yaml", "a0: &a0 [x]\n".to_owned() + &(1..30).map(level).collect::<String>());
    sandbox.write("wide.yaml", format!("a: &a {}\nb: [{}]", "x".repeat(400_000), "*a,".repeat(100_000)));
    sandbox.write("nested.yaml", "[".repeat(1_000_000));
    sandbox.write("dashes.yaml", "- ".repeat(100_000));
    sandbox.write("long.yaml", "# comment\n".repeat(200_000));
    sandbox.write("wide.txt", "1,".repeat(1_000_000));
    let header = "{'descr': '<f8', 'fortran_order': True, 'shape': (1000000000000, 1024)}\n";
    sandbox.write("huge.npy", [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat());
    let patched = |name: &str, offset: &dyn Fn(&[u8]) -> usize, size: u32| {
        let mut bytes = std::fs::read(common::checkout("tests/cases/files").join(name)).unwrap();
        let offset = offset(&bytes);
        bytes[offset..offset + 4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    // The number of rows of the matrix, and the unpacked size in the archive's directory.
    sandbox.write("huge.mat", patched("llr.mat", &|_| 160, 1 << 30));
    let size = |bytes: &[u8]| bytes.windows(4).rposition(|magic| magic == b"PK\x01\x02").unwrap() + 24;
    sandbox.write("huge.npz", patched("llr.npz", &size, 0xf000_0000));
    sandbox.write("lists.txt", "[]".repeat(1_000_000));

    for (line, cause) in [
        ("pppolar construct --set code.n=65536", "code.n must be a power of two from 16 to 32768"),
        ("pppolar construct laughs.yaml", "limit"),
        ("pppolar construct wide.yaml", "aliases expand the YAML past the limit"),
        ("pppolar construct nested.yaml", "limit of 1024 opening brackets"),
        ("pppolar construct dashes.yaml", "recursion limit"),
        ("pppolar construct long.yaml", "limit of 1 MiB"),
        ("pppolar construct /dev/zero", "limit of 8 MiB"),
        ("pppolar construct --set 'code.construction={method: sequence, file: /dev/zero}'", "limit of 8 MiB"),
        ("pppolar decode --llr /dev/zero", "line 1: the line is longer than the limit of 2 MiB"),
        ("yes 1 | tr -d '\\n' | pppolar encode --payload -", "limit of 2 MiB"),
        ("yes heading | pppolar decode --llr -", "line 33"),
        ("pppolar decode --llr wide.txt", "the line has 1000000 LLRs"),
        ("pppolar decode --llr huge.npy", "cut off"),
        ("pppolar decode small --llr huge.mat", "limit of 4194304 values"),
        ("pppolar decode small --llr huge.npz", "limit of 1024 MiB"),
        ("pppolar decode --llr nested.yaml", "limit of 32"),
        ("pppolar decode --llr lists.txt", "more lists than the limit"),
        ("yes $(seq 999) | pppolar decode --llr - --llr-layout columns", "limit of 4194304"),
        ("pppolar construct --set 'code.construction={method: sequence, file: wide.txt}'", "more cells than the limit"),
        ("pppolar simulate --ebn0 0:1e-12:9", "1000"),
        ("pppolar vectors --frames 99999999999", "--frames"),
    ] {
        println!("{line}");
        limited(&sandbox, "-v 262144 -t 10", line).exits(2, &[cause]);
    }
}

#[test]
fn the_longest_frame_in_numpys_format_is_within_the_limits() {
    let sandbox = Sandbox::new();
    sandbox.write("frame.txt", "-1.234567890123456789e+00 ".repeat(32768));
    let line = "pppolar decode --set code.n=32768 --set decoder.list_size=1 --llr frame.txt";
    limited(&sandbox, "-v 262144", line).exits(0, &["cycles"]);
}

#[test]
fn ten_times_the_frames_take_no_more_memory() {
    for command in ["decode", "vectors --threads 2"] {
        let sandbox = Sandbox::new();
        let mut child = start(&sandbox, &format!("{command} --set decoder.list_size=1 --llr -"), Stdio::null());
        let [few, many] = [50, 450].map(|frames| {
            send_frames(&mut child, 1024, frames);
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let kib = status.split_once("RssAnon:").unwrap().1.split_whitespace().next().unwrap();
            kib.parse::<u64>().unwrap()
        });
        assert!(child.wait_with_output().unwrap().status.success());
        // Keeping even a byte an LLR would add 450 KiB.
        assert!(many < few + 400, "{command}: {few} KiB after 50 frames, {many} KiB after 500");
    }
}

#[test]
fn a_full_disk_leaves_the_old_result_and_nothing_else() {
    let sandbox = Sandbox::new();
    let commands = [
        ("vectors small --frames 30 --out set --seed", ["1", "2"], "set"),
        ("init config.yaml --force --example", ["small", "fast"], "config.yaml"),
        ("simulate small --frames 10 --ebn0 0,1 --svg curve.svg --seed", ["1", "2"], "curve.svg"),
    ];
    for (command, [old, new], name) in commands {
        sandbox.run(&format!("{command} {old}")).ok();
        let before = snapshot(&sandbox);
        limited(&sandbox, "-f 1", &format!("pppolar {command} {new}")).exits(2, &[name, "File too large"]);
        let mut after = snapshot(&sandbox);
        // What `simulate` measured is kept, so that it need not be measured again.
        after.retain(|path, _| path.extension().is_none_or(|extension| extension != "checkpoint"));
        assert!(after == before, "{command} left {:?}", after.keys());
    }
}

#[test]
fn a_full_standard_output_is_an_error_and_a_closed_one_a_quiet_end() {
    let sandbox = Sandbox::new();
    sandbox.write("payload.txt", "1".repeat(20));
    sandbox.write("frame.txt", "1 ".repeat(64));
    for arguments in [
        "construct",
        "encode small --payload payload.txt",
        "decode small --llr frame.txt --json",
        "vectors small --frames 1",
        "simulate small --frames 10 --ebn0 1",
        "init -",
        "completions bash",
    ] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(sandbox.command().args(arguments.split(' ')).stdout(full)).exits(2, &["standard output: No space"]);

        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(sandbox.command().args(arguments.split(' ')).stdout(writer)).exits(141, &[]);
        assert!(!run.stderr.contains("error") && !run.stderr.contains("panic"), "{arguments}: {}", run.stderr);
    }
}

#[test]
fn a_kill_leaves_the_old_set_and_the_next_run_tidies_up() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --frames 3 --out set").ok();
    let before = snapshot(&sandbox);
    for _ in 0..2 {
        let mut child = start(&sandbox, "vectors small --llr - --out set", Stdio::null());
        send_frames(&mut child, 64, 200);
        child.kill().unwrap();
        child.wait().unwrap();
        let after = snapshot(&sandbox);
        assert!(before.iter().all(|(path, contents)| after.get(path) == Some(contents)));
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2, "the set, and this run's hidden folder");
    }
    sandbox.run("vectors small --frames 3 --out set").ok();
    assert!(snapshot(&sandbox) == before);
}
