use super::faults::Planted;
use super::*;
use crate::Config;
use crate::vectors::{Generator, Mix, Traffic, VectorSet};

fn small(overrides: &[&str]) -> Config {
    Config::example("small").unwrap().with(overrides).unwrap()
}

pub(super) fn sign_off(config: &Config, mix: Mix, threads: usize) -> (Vec<Reach>, Vec<Stimulus>) {
    let (subject, folder) = (&Subject::new(config, &[]).unwrap(), tempfile::tempdir().unwrap());
    let generator = Generator::new(subject, config.setup(), Traffic { mix, ..Traffic::default() }, 1);
    let (setups, models) = (&generator.sign_off_codes(), generator.models());
    let mut writer = SetWriter::for_subject(folder.path(), subject).unwrap();
    let search = Search { subject, setups, models, seed: 1, threads, least_frames: 500, tick_all: false };
    let groups = search.run(&mut writer, Monitor::SILENT).unwrap();
    writer.finish(serde_json::json!({})).unwrap();
    (groups, VectorSet::open(folder.path()).unwrap().frames().unwrap().map(Result::unwrap).collect())
}

pub(super) fn missed(groups: &[Reach]) -> Vec<&String> {
    groups.iter().flat_map(|group| &group.missed).collect()
}

/// The faults that a design's set calls reached, each of which must change a result.
fn faults_shown(decoder: &str, hardware: &str) -> Vec<String> {
    let config = small(&["fixed={channel_bits: 5, llr_bits: 5, metric_bits: 5}", decoder, hardware]);
    let (groups, frames) = sign_off(&config, Mix::Drawn, 2);
    assert!(groups.len() == 14 && groups.iter().all(|group| group.reached > 3 * group.missed.len()), "{groups:?}");

    let (subject, missed) = (Subject::new(&config, &[]).unwrap(), missed(&groups));
    let (design, mut machine) = (&subject.design, Machine::new(subject.design));
    let mut result = |frame: &Stimulus, fault: Option<Goal>| {
        let mut planted = fault.map(|goal| Planted { design, goal });
        machine
            .run_tampered(&frame.setup, &frame.words, &mut |_| {}, planted.as_mut().map(|planted| planted as _))
            .decoded
    };
    let mut cases = Vec::from_iter(frames.iter().map(|frame| (frame, result(frame, None))));
    let search = Search {
        subject: &subject,
        setups: &[config.setup()],
        models: &[],
        seed: 1,
        threads: 1,
        least_frames: 0,
        tick_all: false,
    };
    let mut shown = Vec::new();
    for (goal, _) in search
        .goals(&search.uses())
        .into_iter()
        .filter(|(goal, obstacle)| obstacle.is_none() && !missed.contains(&&goal.to_string()))
    {
        if !matches!(goal, Goal::CrcBit { .. } | Goal::PayloadBit { .. }) {
            // A frame that shows one fault often shows its neighbour, and the rarest faults have the last frames.
            let place = cases.iter().rposition(|(frame, right)| result(frame, Some(goal)) != *right);
            cases[place.unwrap_or_else(|| panic!("{goal}"))..].rotate_left(1);
            shown.push(goal.to_string());
        }
    }
    shown
}

#[test]
fn every_fault_that_is_called_reached_changes_a_result_of_the_set() {
    assert!(
        faults_shown("decoder.list_size=2", "hardware.schedule=fast").iter().any(|goal| goal.starts_with("node_tie."))
    );
}

#[test]
#[ignore = "it takes over a minute; scripts/test-engine runs it"]
fn so_does_each_with_two_weakest_positions_a_cycle() {
    let shown = faults_shown("decoder.list_size=4", "hardware={schedule: fast, weakest_per_cycle: 2}");
    // Nobody lists these goals: they come from the model's registers and comparators.
    for start in ["node_forks.slot_3.odd.bit_0.stuck_at_0", "node_forks.slot_3.pick.", "rival_tie.slot_3."] {
        assert!(shown.iter().any(|goal| goal.starts_with(start)), "{start}");
    }
}

#[test]
fn each_comparison_of_the_margin_and_each_lane_of_the_descrambler_is_reached() {
    let config = small(&["decoder.margin=3", "code.scrambling.id=500", "fixed.saturation=twos_complement"]);
    let subject = &Subject::new(&config, &[]).unwrap();
    let generator = Generator::new(subject, config.setup(), Traffic { mix: Mix::Drawn, ..Traffic::default() }, 1);
    let (setups, models) = (&generator.sign_off_codes(), generator.models());
    let search = Search { subject, setups, models, seed: 1, threads: 1, least_frames: 0, tick_all: false };
    let (uses, made_up, mut oracle) = (search.uses(), MadeUp::like(models, &subject.design), Oracle::new(subject));
    for (pursuit, start, count) in [(Pursuit::Nodes, "margin.", 4 * 3), (Pursuit::Noise, "descrambler.", 4 * 2)] {
        let is_wanted =
            |(goal, obstacle): &(Goal, Option<_>)| obstacle.is_none() && goal.to_string().starts_with(start);
        let mut open: Open = search.goals(&uses).into_iter().filter(is_wanted).map(|(goal, _)| (goal, 0)).collect();
        assert_eq!(open.len(), count);
        let is_done = (0..200).any(|number| {
            let reached = search.trial(&mut oracle, number, pursuit, &open, &uses, &made_up).reached;
            open.retain(|goal, _| !reached.contains(goal));
            open.is_empty()
        });
        assert!(is_done, "{open:?}");
    }
}

#[test]
fn a_fixed_code_keeps_its_code_and_misses_each_crc_bit_alone() {
    for overrides in [&[][..], &["conventions.lone_path_pays=true"]] {
        let config = small(overrides);
        let (groups, frames) = sign_off(&config, Mix::No, 2);
        assert!(frames.iter().all(|frame| frame.setup.to_packet() == config.setup().to_packet()));
        assert!(missed(&groups).iter().all(|goal| !goal.contains("crc") && !goal.contains("payload")), "{groups:?}");

        // A decoder that leaves a bit out of the comparison accepts what another RNTI would.
        let subject = Subject::new(&config, &[]).unwrap();
        for (key, stage, rnti) in [("first", 0, 0x4601), ("second", 1, 0)] {
            for bit in 0..6 {
                let other = config.with(&[format!("code.{key}.rnti={}", rnti ^ 1 << bit)]).unwrap().decoder();
                let tells = |frame: &Stimulus| {
                    let llrs = Vec::from_iter(subject.llrs(&frame.words));
                    other.decode(&llrs).unwrap().crc[stage] && !config.decoder().decode(&llrs).unwrap().crc[stage]
                };
                assert!(frames.iter().any(tells), "{key} CRC, bit {bit}");
            }
        }
    }
}

#[test]
fn the_search_is_the_same_on_any_number_of_threads() {
    let config = small(&["decoder.list_size=2", "decoder.handoff=list"]);
    assert!(sign_off(&config, Mix::Drawn, 1) == sign_off(&config, Mix::Drawn, 3));
}

#[test]
fn every_limit_and_every_place_in_a_node_is_reached() {
    // In a shorter code, the paths differ in too many of the LLRs that lane 0 adds up.
    let polar = "code={family: polar, n: 128, payload_bits: 20, crc: crc6, sent_bits: 140}";
    for overrides in [
        &["hardware.schedule=fast", "code.n=128"][..],
        &["decoder.list_size=1", "fixed.saturation=twos_complement"],
        &["decoder.list_size=2", "fixed={llr_bits: 7, guard_bits: 1}", polar],
    ] {
        let (mut groups, _) = sign_off(&small(overrides), Mix::Drawn, 2);
        groups.retain(|group| ["lane_limits", "node_ties", "node_magnitudes"].contains(&group.goals));
        assert!(groups[0].reached >= 24 && missed(&groups).is_empty(), "{overrides:?}: {groups:?}");
    }
}

#[test]
fn a_walk_that_skips_frozen_bits_starts_at_every_position() {
    let starts = |overrides: &[&str]| {
        let config = small(overrides);
        let of_code = |Setup { code, .. }: &Setup| {
            assert_eq!(code.rate_matching().is_some(), config.code.rate_matching().is_some());
            Vec::from_iter((0..code.segments()).filter_map(|segment| code.info(segment).first_one()))
        };
        Vec::from_iter(MadeUp::like(&[config.setup()], &config.design()).for_starts.iter().map(of_code))
    };
    let every = |length: usize, segments| Vec::from_iter((0..length).map(|start| vec![start; segments]));
    let skips = "hardware.skip_frozen=true";
    assert_eq!(starts(&[skips]), every(32, 2));
    assert_eq!(starts(&[skips, "code.sent_bits=80"]), every(32, 2));
    assert_eq!(starts(&[skips, "code={family: polar, n: 64, payload_bits: 20, crc: crc6}"]), every(64, 1));
    assert!(starts(&[]).is_empty());
}
