//! `learn`, on a code small enough to train in seconds.

mod common;

use common::Sandbox;

#[test]
#[cfg(not(feature = "learn"))]
fn without_the_feature_it_says_how_to_get_it() {
    Sandbox::new().run("learn --episodes 10").exits(2, &["cargo install", "--features learn"]);
}

#[test]
fn bad_flags_are_named() {
    let sandbox = Sandbox::new();
    for flag in ["--batch=0", "--learning-rate=nan", "--ebn0=3:2", "--frames=0", "--target-bler=1", "--threads=0"] {
        sandbox.run(&format!("learn {flag}")).exits(2, &["invalid value", flag.split('=').next().unwrap()]);
    }
}

#[cfg(feature = "learn")]
mod training {
    use serde_json::Value;

    use super::Sandbox;

    const TINY: &str = "
code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: none, min_unfrozen: 2}, second: {crc: crc4}}
decoder: {list_size: 4, handoff: list}
";
    const QUICK: &str = "learn tiny.yaml --frames 64 --batch 8 --updates 1 --errors 0";

    fn sandbox() -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("tiny.yaml", TINY);
        sandbox
    }

    #[test]
    fn a_tiny_case_learns_a_good_code_that_any_configuration_can_use() {
        let sandbox = sandbox();
        let flags = "--episodes 200 --frames 128 --learning-rate 3e-3 --ebn0 4:5 --target-bler 1e-2 --errors 1000";
        let lines = sandbox.run(&format!("learn tiny.yaml {flags} --json")).ok().json();
        let ebn0 =
            |name: &str| lines.iter().find(|line| line["construction"] == name).unwrap()["ebn0"].as_f64().unwrap();
        assert!(ebn0("trained") < ebn0("untrained") - 0.5 && ebn0("trained") < ebn0("alpha_beta") + 0.1, "{lines:?}");

        let sequence: Vec<u64> = serde_json::from_value(lines[0]["worst_first"].clone()).unwrap();
        for payload_bits in [4, 7] {
            let keys = format!(
                "--set code.payload_bits={payload_bits} --set code.construction={{\"method\":\"sequence\",\"file\":\"learned.txt\"}}"
            );
            let code = sandbox.run(&format!("construct tiny.yaml --json {keys}")).ok().json();
            let mut unfrozen = sequence[12 - payload_bits..].to_vec();
            unfrozen.sort_unstable();
            assert_eq!(code[0]["info"], Value::from(unfrozen));
        }
    }

    #[test]
    fn a_resumed_run_is_an_unbroken_one() {
        let sandbox = sandbox();
        let learn = |flags: &str| sandbox.run(&format!("{QUICK} --learning-rate 1e-3 {flags}"));
        learn("--episodes 60 --out whole.txt").ok();
        learn("--episodes 23 --out parts.txt").ok();
        assert_ne!(sandbox.read("parts.txt.checkpoint"), sandbox.read("whole.txt.checkpoint"));
        learn("--episodes 60 --out parts.txt").exits(0, &["resuming parts.txt.checkpoint after episode 23"]);
        assert_eq!(sandbox.read("parts.txt.checkpoint"), sandbox.read("whole.txt.checkpoint"));
        assert_eq!(sandbox.read("parts.txt"), sandbox.read("whole.txt"));
    }

    #[test]
    fn no_segment_is_frozen_below_its_minimum() {
        let lines = sandbox().run(&format!("{QUICK} --episodes 50 --set code.first.min_unfrozen=4 --json")).ok().json();
        let frozen = &lines[0]["worst_first"].as_array().unwrap()[..8];
        assert_eq!(frozen.iter().filter(|position| position.as_u64().unwrap() < 8).count(), 4);
    }

    #[test]
    fn a_checkpoint_of_another_run_or_a_damaged_one_is_refused_and_kept() {
        let (sandbox, name) = (sandbox(), "learned.txt.checkpoint");
        sandbox.run(&format!("{QUICK} --episodes 3")).ok();
        let saved = sandbox.read(name);
        for (flags, cause) in [
            ("--episodes 9 --learning-rate 0.01", "--learning-rate"),
            ("--episodes 9 --set code.tau=1/4", r#"code.tau "1/2", but this run has "1/4""#),
            ("--episodes 2", "it holds 3 episodes"),
        ] {
            sandbox.run(&format!("{QUICK} {flags}")).exits(2, &[name, cause]);
            assert_eq!(sandbox.read(name), saved);
        }

        let altered = |pointer: &str, value: Value| {
            let mut checkpoint: Value = serde_json::from_str(&saved).unwrap();
            *checkpoint.pointer_mut(pointer).unwrap() = value;
            checkpoint.to_string()
        };
        for (text, cause) in [
            (saved[..saved.len() / 2].into(), "not a pppolar learn checkpoint"),
            ("[]".into(), "not a pppolar learn checkpoint"),
            (altered("/version", 2.into()), "its version is 2"),
            (altered("/contents/progress/weights", vec![0.5].into()), "damaged"),
            (altered("/contents/progress/memory/0/actions/0", 16.into()), "damaged"),
            (altered("/contents/progress/best/sequence/15", 99.into()), "damaged"),
        ] {
            sandbox.write(name, &text);
            sandbox.run(&format!("{QUICK} --episodes 9")).exits(2, &[name, cause]);
            assert_eq!(sandbox.read(name), text);
        }
    }

    #[test]
    fn what_cannot_be_learned_is_refused() {
        for (flags, cause) in [
            ("--set code.payload_bits=12", "nothing is left to freeze"),
            ("--set code.n=2048", "at most 1024"),
            ("--set decoder.second=flip", "must be list"),
            ("--set code.first.code=reed_muller", "must be polar"),
            ("--out .", "is a folder"),
            ("--out same --checkpoint same", "are both same"),
        ] {
            sandbox().run(&format!("{QUICK} {flags}")).exits(2, &[cause]);
        }
    }
}
