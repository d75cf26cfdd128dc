//! The payloads of an encoder's set, and its sign-off goals. These are of the code, so they hold for any encoder.

use std::collections::BTreeMap;

use super::recipes::Dice;
use super::sign_off::{Reach, Search};
use super::{Kind, Stimulus};
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, MAX_SENT_BITS, nr};
use crate::error::Result;
use crate::hw::Setup;
use crate::monitor::Monitor;
use crate::sim::frames;

/// The random payloads that a code is given before each lone one, which is seldom needed.
const RANDOM_TRIES: usize = 32;

/// Mostly random. All zeros show the CRC's start and the scrambling alone, and a lone bit shows its own row.
pub(super) fn frame(setup: &Setup, index: u64, dice: &mut Dice) -> Stimulus {
    let length = setup.code.payload_bits();
    let lone = dice.below(length);
    let (payload, kind): (Bits, _) = match index % 11 {
        3 => (Bits::repeat(false, length), Kind::Directed),
        6 => (Bits::repeat(true, length), Kind::Directed),
        9 => ((0..length).map(|bit| bit == lone).collect(), Kind::Directed),
        _ => (frames::payload(dice.seed(), 0, length), Kind::Random),
    };
    Stimulus::of_payload(setup, &payload, kind)
}

/// The further frames of a sign-off set, and how far they reach its goals.
pub(crate) fn sign_off(search: &Search, monitor: Monitor) -> Result<(Vec<Stimulus>, Vec<Reach>)> {
    let (design, dice) = (&search.subject.design, &mut Dice::new(search.seed, u64::MAX));
    let made_up = Vec::from_iter(search.models.iter().flat_map(|model| made_up(&model.code)));
    let made_up = made_up.into_iter().filter(|(code, _)| design.takes(code));
    let made_up = made_up.map(|(code, least)| (Setup { code, early_stop: false }, least));
    // Two frames, so that one follows an unchanged code.
    let setups = Vec::from_iter(search.setups.iter().map(|setup| (setup.clone(), 2)).chain(made_up));

    let (mut goals, mut frames) = (Goals::default(), Vec::new());
    for ((setup, least), done) in setups.iter().zip(0..) {
        monitor.progress("sign-off: codes", done, setups.len() as u64)?;
        let length = setup.code.payload_bits();
        // An encoder is affine, so a bit that zeros and the lone ones all leave alike does not follow the payload.
        let random = (0..RANDOM_TRIES).map(|_| (frames::payload(dice.seed(), 0, length), Kind::Random));
        let lone = (0..=length).map(|lone| ((0..length).map(|bit| bit == lone).collect(), Kind::Directed));
        for (tried, (payload, kind)) in random.chain(lone).enumerate() {
            let (gains, is_open) = goals.add(&rows(setup, &payload));
            if gains || tried < *least {
                frames.push(Stimulus::of_payload(setup, &payload, kind));
            }
            if !is_open && tried + 1 >= *least {
                break;
            }
        }
    }
    let further = (frames.len() as u64..search.least_frames).zip(search.setups.iter().cycle());
    frames.extend(further.map(|(index, setup)| frame(setup, index, dice)));
    Ok((frames, goals.reach()))
}

/// Codes like `model` that random ones seldom are, each with the frames that it gets even if they reach no goal.
fn made_up(model: &Code) -> Vec<(Code, usize)> {
    let Some(standard) = model.standard() else {
        let longest = [MAX_SENT_BITS, MAX_SENT_BITS - model.segments()].into_iter();
        let longest = longest.filter(|_| model.rate_matching().is_some());
        return longest.filter_map(|sent| Some((model.clone().rate_matched(sent).ok()?, 1))).collect();
    };
    // Each size of a DCI takes other entries of the interleaver, and the parity checks move with both sizes.
    let (payloads, least) = (standard.payload_bits.clone(), usize::from(model.distributed_crc().is_some()));
    let sizes = payloads.clone().flat_map(|payload_bits| match least {
        1 => vec![(payload_bits, model.sent_bits().max(payload_bits + model.crc_bits()))],
        _ if payload_bits < 20 => (payload_bits..300).step_by(7).map(|sent| (payload_bits, sent)).collect(),
        _ => Vec::new(),
    });
    let longest = [nr::MAX_SENT_BITS, nr::MAX_SENT_BITS - 1].map(|sent| (*payloads.start(), sent));
    let code = |(payload_bits, sent_bits)| Some(((standard.code)(payload_bits, sent_bits, 1).ok()?, least));
    sizes.chain(longest).filter_map(code).collect()
}

/// Bits that a frame gives values to. `None` is a place that its code does not use.
struct Row {
    goals: &'static str,
    name: String,
    follows_payload: bool,
    bits: Vec<Option<bool>>,
}

fn rows(setup: &Setup, payload: &BitSlice) -> Vec<Row> {
    let (code, mut rows) = (&setup.code, Vec::new());
    let mut add = |goals, name: &str, bits| {
        rows.push(Row { goals, name: name.into(), follows_payload: goals != "code_bits", bits });
    };
    let all = |bits: &BitSlice| Vec::from_iter(bits.iter().by_vals().map(Some));
    let header = Setup { early_stop: false, ..setup.clone() }.to_packet().into_iter().take(8).chain(code.c_init());
    // An uplink code gives some words another meaning.
    let layout = if code.has_channel_interleaver() { "uplink" } else { "header" };
    for (index, word) in header.enumerate() {
        add("code_bits", &format!("{layout}_{index}"), (0..32).map(|bit| Some(word >> bit & 1 == 1)).collect());
    }
    for (index, mask) in code.joins().iter().enumerate().filter(|_| code.has_joins()) {
        add("code_bits", &format!("mask_{index}"), all(mask));
    }
    add("payload_bits", "payload", all(payload));

    let (codeword, mut sent) = (code.codeword(payload), vec![None; code.length()]);
    code.sent_positions().into_iter().for_each(|position| sent[position] = Some(codeword[position]));
    for (segment, sent) in sent.chunks(code.segment_length()).enumerate() {
        let name = if segment > 0 && code.is_apart() { "second_block".into() } else { format!("segment_{segment}") };
        let (share, mut placed) = (code.share(segment), vec![None; sent.len()]);
        let carried = code.carried(segment, &payload[..share.start], &payload[share]);
        let carried = code.places(segment).into_iter().zip(carried).skip(code.filler(segment));
        carried.for_each(|(position, bit)| placed[position] = Some(bit));
        add("code_bits", &name, all(code.info(segment)));
        add("unfrozen_bits", &name, placed);
        add("codeword_bits", &name, sent.into());
    }
    rows
}

/// For each bit of each row, whether a frame has given it a 0, and a 1.
#[derive(Default)]
struct Goals(BTreeMap<&'static str, BTreeMap<String, Vec<[bool; 2]>>>);

impl Goals {
    /// Whether a frame reaches a new goal, and whether another payload still might.
    fn add(&mut self, rows: &[Row]) -> (bool, bool) {
        let (mut gains, mut is_open) = (false, false);
        for Row { goals, name, follows_payload, bits } in rows {
            let held = self.0.entry(goals).or_default().entry(name.clone()).or_default();
            held.resize(held.len().max(bits.len()), [false; 2]);
            for (held, bit) in held.iter_mut().zip(bits).filter_map(|(held, bit)| Some((held, usize::from((*bit)?)))) {
                gains |= !std::mem::replace(&mut held[bit], true);
                is_open |= *follows_payload && !held[1 - bit];
            }
        }
        (gains, is_open)
    }

    /// The search leaves no goal that a payload can reach.
    fn reach(&self) -> Vec<Reach> {
        let reach = |(&goals, rows): (_, &BTreeMap<String, Vec<[bool; 2]>>)| {
            let (reached, others): (Vec<bool>, _) = rows.values().flatten().flatten().partition(|&&is_held| is_held);
            let impossible = [("no code of the set gives it that value", others.len())];
            let impossible = impossible.into_iter().filter(|&(_, count)| count > 0).collect();
            Reach { goals, reached: reached.len(), missed: Vec::new(), impossible }
        };
        self.0.iter().map(reach).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobs::verify;
    use crate::testing::{config, nr_records, parse_bits};
    use crate::vectors::{SetWriter, Subject, VectorSet};

    #[test]
    fn a_sign_off_rules_out_only_the_values_that_no_payload_gives() {
        // The first segment carries the CRC of no bits, and the second's last position is frozen.
        let info = "construction: {method: explicit, info: [4, 5, 6, 7, 11, 13, 14]}, tau: 0";
        let config =
            config(&[&format!("code={{n: 16, payload_bits: 3, {info}, first: {{crc: crc4}}, second: {{crc: none}}}}")]);
        let (subject, setups) = (&Subject::of_encoder(&config, &[]).unwrap(), &[config.setup()]);
        let search = Search { subject, setups, models: &[], seed: 1, threads: 1, least_frames: 0, tick_all: false };
        let (frames, reach) = sign_off(&search, Monitor::SILENT).unwrap();
        let reached = Vec::from_iter(reach.iter().map(|group| (group.goals, group.reached)));
        assert_eq!(
            reached[1..],
            [("codeword_bits", 8 + 2 * 7 + 1), ("payload_bits", 2 * 3), ("unfrozen_bits", 4 + 2 * 3)]
        );
        let sent = Vec::from_iter(frames.iter().map(|frame| config.code.encode(&frame.payload()).unwrap()));
        assert!((8..15).all(|bit| sent.iter().any(|word| word[bit]) && sent.iter().any(|word| !word[bit])));
    }

    #[test]
    #[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
    fn the_rtl_sends_the_published_bits() {
        let (mut configs, mut records) = (Vec::new(), Vec::new());
        for (file, family) in [("uci", "nr_uci"), ("bch", "nr_pbch"), ("dci", "nr_pdcch")] {
            for record in nr_records(&format!("{file}_encode.txt")) {
                let [payload, sent] = ["payload", "out"].map(|key| parse_bits(&record[key]));
                let rnti = record.get("rnti").map(|rnti| format!(", rnti: {rnti}")).unwrap_or_default();
                let sizes = format!("payload_bits: {}, sent_bits: {}", payload.len(), sent.len());
                configs.push(config(&[&format!("code={{family: {family}, {sizes}{rnti}}}")]));
                records.push((payload, sent));
            }
        }
        let folder = tempfile::tempdir().unwrap();
        let set = folder.path().join("set");
        let mut writer = SetWriter::for_subject(&set, &Subject::of_encoder(&configs[0], &configs).unwrap()).unwrap();
        for (config, (payload, _)) in configs.iter().zip(&records) {
            writer.push(&Stimulus::of_payload(&config.setup(), payload, Kind::Captured)).unwrap();
        }
        writer.finish(serde_json::json!({"config": configs[0].resolved})).unwrap();

        let expected = VectorSet::open(&set).unwrap().records().unwrap().map(|record| record.unwrap().1.encoded);
        assert!(expected.eq(records.iter().map(|(_, sent)| sent.clone())));
        let report =
            verify::run(&set, &verify::Options { no_debug: true, ..Default::default() }, Monitor::SILENT).unwrap();
        assert!(report.passed && report.frames == records.len() as u64 && report.frames > 100, "{report:?}");
    }
}
