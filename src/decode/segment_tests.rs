//! Codes of four and eight segments.

use super::*;
use crate::code::{Check, Covers, Crc, Tau};
use crate::sim::frames::noisy_frame;
use crate::testing::{Random, clean, config};

fn uniform(tau: f64, info: &Bits, checks: &[Check], covers: Covers) -> Code {
    let mask = |number: usize| Tau::new(tau).unwrap().mask(info.len() >> (number.ilog2() + 1)).unwrap();
    Code::new((1..checks.len()).map(mask).collect(), info, checks, covers).unwrap()
}

#[test]
fn each_join_adds_its_right_half_where_its_own_mask_says() {
    let joins = ["00000011", "1010", "0100"].map(crate::testing::parse_bits).into();
    let code = Code::new(joins, &Bits::repeat(true, 16), &[Check::NONE; 4], Covers::Segment).unwrap();
    let mut word: Vec<u16> = (0..16).map(|position| 1 << position).collect();
    code.join(&mut word);
    assert_eq!(word[..10], [0x11, 0x2, 0x44, 0x8, 0x10, 0x20, 0x4040, 0x8080, 0x100, 0x2200]);
    let mut decided: Vec<bool> = code.codeword(&Bits::repeat(true, 16));
    code.unjoin(&mut decided);
    assert_eq!(decided, [false, false, false, true].repeat(4));
}

#[test]
fn with_every_xor_and_the_list_handed_on_it_decides_as_one_polar_code() {
    for (segments, arithmetic) in [(4, "min_sum"), (8, "min_sum"), (4, "exact"), (8, "exact")] {
        let decoder = format!("decoder={{handoff: list, arithmetic: {arithmetic}}}");
        let polar = config(&["code={family: polar, n: 128, payload_bits: 50, crc: crc6}", &decoder]).decoder();
        let mut checks = vec![Check::NONE; segments];
        checks[segments - 1] = polar.code.check(0);
        let code = uniform(1.0, &polar.code.whole_info(), &checks, Covers::Payload);
        let failures = (0..40).filter(|&index| {
            let llrs = noisy_frame(&code, 1, index, 1.0).llrs;
            let [one, many] =
                [polar.code.clone(), code.clone()].map(|code| Decoder { code, ..polar.clone() }.decode(&llrs).unwrap());
            assert_eq!((many.payload, many.crc), (one.payload, [true, one.crc[0]]), "frame {index}");
            !one.crc[0]
        });
        assert!((3..30).contains(&failures.count()));
    }
}

#[test]
fn with_no_xor_it_decides_as_separate_codes_up_to_the_first_that_fails() {
    let mut stops = std::collections::BTreeSet::new();
    for (segments, early_stop) in [(4, false), (4, true), (8, false), (8, true)] {
        let mut part = config(&["code={family: polar, n: 32, payload_bits: 10, crc: crc6}"]).decoder();
        part.options.early_stop = early_stop;
        let (info, check) = (part.code.info(0).repeat(segments), part.code.check(0));
        let code = uniform(0.0, &info, &vec![check; segments], Covers::Segment);
        for index in 0..60 {
            let llrs = noisy_frame(&code, 2, index, 2.5).llrs;
            let mut parts = Vec::from_iter(llrs.chunks(32).map(|llrs| part.decode(llrs).unwrap()));
            let stop = parts[..segments - 1].iter().position(|part| early_stop && !part.crc[0]);
            for later in &mut parts[stop.map_or(segments, |stop| stop + 1)..] {
                *later = Decoded::of_flags(&part.code, Bits::repeat(false, 10), ([false; 2], 0), true, [0.0; 2]);
            }
            let expected = Decoded {
                payload: parts.iter().flat_map(|part| part.payload.clone()).collect(),
                crc: [parts[0].crc[0], parts[1..].iter().all(|part| part.crc[0])],
                segment_crc: parts.iter().map(|part| part.crc[0]).collect(),
                stopped_early: stop.is_some(),
                metrics: [parts[0].metrics[0], parts[segments - 1].metrics[0]],
                attempts: usize::from(stop.is_none()),
            };
            assert_eq!(Decoder { code: code.clone(), ..part.clone() }.decode(&llrs).unwrap(), expected);
            stops.extend(stop);
        }
    }
    assert_eq!(stops.len(), 7);
}

#[test]
fn under_any_masks_a_list_that_holds_every_codeword_finds_the_likeliest() {
    let mut random = Random::new(3);
    let payloads: Vec<Bits> = (0..32).map(|value| (0..5).map(|bit| value >> bit & 1 == 1).collect()).collect();
    for schedule in ["hardware.schedule=plain", "hardware.schedule=fast"] {
        let decoder = config(&["decoder={list_size: 32, handoff: list, arithmetic: min_sum}", schedule]).decoder();
        for (index, segments) in (0..).zip([2usize, 4, 8].repeat(100)) {
            let joins = (1..segments).map(|number| random.bits(16 >> number.ilog2())).collect();
            let info: Bits = (0..32).map(|position| [7, 10, 15, 23, 29].contains(&position)).collect();
            let code = Code::new(joins, &info, &vec![Check::NONE; segments], Covers::Segment).unwrap();
            let llrs = noisy_frame(&code, 4, index, -3.0).llrs;
            let agreement = |payload: &&Bits| clean(&code, payload, 1.0).iter().zip(&llrs).map(|(x, y)| x * y).sum();
            let likeliest = payloads.iter().max_by(|a, b| f64::total_cmp(&agreement(a), &agreement(b))).unwrap();
            assert_eq!(&Decoder { code, ..decoder.clone() }.decode(&llrs).unwrap().payload, likeliest, "{index}");
        }
    }
}

#[test]
fn only_the_last_crc_can_cover_the_whole_payload() {
    let checks = [Check { crc: Crc::new(2, 3), rnti: None }; 4];
    let code = uniform(0.5, &Bits::repeat(true, 16), &checks, Covers::Payload);
    assert_eq!([0, 1, 2, 3].map(|segment| code.covered(segment)), [0..2, 2..4, 4..6, 0..8]);
}
