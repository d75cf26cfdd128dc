use super::frame::Frame;
use crate::Config;
use crate::vectors::sign_off::goal::Goal;
use crate::vectors::sign_off::tests::{missed, sign_off};
use crate::vectors::{Mix, Reach, Stimulus, Subject};

const POLAR: &str = "code={family: polar, n: 16, payload_bits: 5, crc: crc4}";
const NARROW: &str = "fixed={channel_bits: 4, llr_bits: 5, metric_bits: 5}";

/// Each slip that the set calls reached must change a payload.
fn checked_set(overrides: &[&str]) -> (Config, Vec<Reach>, Vec<Stimulus>) {
    let config = Config::example("small").unwrap().with(overrides).unwrap();
    let (groups, frames) = sign_off(&config, Mix::No, 2);
    let (subject, missed) = (Subject::new(&config, &[]).unwrap(), missed(&groups));
    assert!(frames.iter().all(|frame| subject.stands(frame)));
    let prepared = |reversed| {
        let case = |frame: &Stimulus| {
            let right = config.decoder().decode(&Vec::from_iter(subject.llrs(&frame.words))).unwrap();
            (Frame::new(&subject, frame, reversed), right.payload)
        };
        Vec::from_iter(frames.iter().map(case))
    };
    let mut cases = [false, true].map(prepared);
    assert!(cases[0].iter().all(|(frame, right)| frame.payload_with(&[]) == *right));
    for (goal, obstacle) in super::goals(&subject, [config.setup()].iter()) {
        if let Goal::Slip { slip, ties_reversed } = goal
            && obstacle.is_none()
            && !missed.contains(&&goal.to_string())
        {
            let cases = &mut cases[usize::from(ties_reversed)];
            let place = cases.iter().rposition(|(frame, right)| frame.payload_with(&[slip]) != *right);
            cases[place.unwrap_or_else(|| panic!("{goal}"))..].rotate_left(1);
        }
    }
    (config, groups, frames)
}

fn group<'a>(groups: &'a [Reach], name: &str) -> &'a Reach {
    groups.iter().find(|group| group.goals == name).unwrap()
}

fn assert_most_are_reached(group: &Reach) {
    assert!(group.reached > group.missed.len(), "{group:?}");
}

#[test]
fn every_slip_that_is_called_reached_changes_a_payload() {
    let (config, groups, frames) =
        checked_set(&[POLAR, NARROW, "decoder.list_size=2", "conventions.placement=in_place"]);
    for name in
        ["tree_positions", "range_ends", "slot_metrics", "ranks", "close_calls", "ties", "crc_bits", "payload_bits"]
    {
        assert_most_are_reached(group(&groups, name));
    }
    // Decoders that are wrong in ways which no slip shares code with.
    let subject = Subject::new(&config, &[]).unwrap();
    for wrong in [
        "fixed.saturation=twos_complement",
        "fixed.llr_bits=6",
        "conventions.llr_overflow=wrap",
        "conventions.final_tie=higher",
    ] {
        let decoders = [config.decoder(), config.with(&[wrong]).unwrap().decoder()];
        let tells = |frame: &Stimulus| {
            let [right, wrong] =
                decoders.each_ref().map(|decoder| decoder.decode(&Vec::from_iter(subject.llrs(&frame.words))));
            right.unwrap().payload != wrong.unwrap().payload
        };
        assert!(frames.iter().any(tells), "{wrong}");
    }
}

#[test]
fn open_ties_are_ruled_out_and_each_slip_is_sought_under_two_orders() {
    let (_, groups, _) = checked_set(&[POLAR, NARROW, "decoder.list_size=2", "conventions.open=[ties, most_negative]"]);
    assert_eq!((group(&groups, "ties").reached, group(&groups, "ties").impossible.len()), (0, 1));
    assert_eq!(group(&groups, "ranks").reached, 2 * 4);
}

#[test]
fn a_slip_that_is_ruled_out_changes_no_payload() {
    for overrides in
        [&[POLAR, "decoder.list_size=1"][..], &["code.sent_bits=80", "hardware.schedule=fast", "fixed.llr_bits=9"]]
    {
        let config = Config::example("small")
            .unwrap()
            .with(overrides)
            .unwrap()
            .with(&["conventions.lone_path_pays=true"])
            .unwrap();
        let subject = Subject::new(&config, &[]).unwrap();
        let ruled_out = super::goals(&subject, [config.setup()].iter()).into_iter().filter_map(|goal| match goal {
            (Goal::Slip { slip, .. }, Some(_)) => Some(slip),
            _ => None,
        });
        let slips = Vec::from_iter(ruled_out);
        assert!(slips.len() > 50);
        for frame in
            crate::vectors::frames(&config, crate::vectors::Sort::Probes, 1, 40, 1, crate::Monitor::SILENT).unwrap()
        {
            let frame = Frame::new(&subject, &frame, false);
            assert_eq!(frame.payload_with(&slips), frame.payload_with(&[]), "{overrides:?}");
        }
    }
}
