use super::*;
use crate::config::Config;
use crate::sim::frames::Channel;
use crate::testing::{Random, clean, config, nr_records, parse_bits};

#[test]
fn the_transform_is_the_kronecker_power() {
    for row in 0..32 {
        let mut word: Vec<bool> = (0..32).map(|position| position == row).collect();
        transform(&mut word);
        assert_eq!(word, (0..32).map(|column| column & row == column).collect::<Vec<_>>());
    }
}

#[test]
fn at_tau_one_the_code_is_a_conventional_polar_code() {
    let code = config(&["code.tau=1", "code.first={crc: none}", "code.second={crc: crc24c, covers: payload}"]).code;
    let payload = Random::new(1).bits(160);
    let mut u: Vec<bool> = code.encode(&payload).unwrap().into_iter().collect();
    transform(&mut u);
    let carried: Bits = code.unfrozen().into_iter().map(|position| u[position]).collect();
    assert_eq!(carried[..160], payload);
    assert_eq!(carried[160..], code.check(1).parity(payload.iter().by_vals()));
    assert_eq!(u.iter().filter(|&&bit| bit).count(), carried.count_ones());
}

#[test]
fn an_empty_first_share_carries_the_complement_of_the_rnti() {
    let code = config(&["code.payload_bits=20"]).code;
    assert_eq!(code.shares(), [0, 20]);
    let parity = code.parity(0, BitSlice::empty(), BitSlice::empty());
    assert_eq!(crate::bits::to_text(&parity), format!("{:016b}", !0x4601u16));
    assert!(!code.accepts_silence(0));
    assert!(config(&["code.payload_bits=20", "code.first.rnti=0xFFFF"]).code.accepts_silence(0));
}

#[test]
fn a_plain_polar_code_is_the_ppp_code_that_keeps_every_xor() {
    let polar = config(&["code={family: polar, construction: nr, rnti: 7}"]).code;
    let ppp = Config::example("conventional").unwrap().with(&["code.second.rnti=7"]).unwrap().code;
    let payload = Random::new(1).bits(160);
    assert_eq!(polar.encode(&payload).unwrap(), ppp.encode(&payload).unwrap());
    assert_eq!((polar.shares(), polar.joins().len(), polar.unfrozen()), ([160, 0], 0, ppp.unfrozen()));
}

#[test]
fn both_halves_of_a_ppp_code_are_matched_alike_and_the_first_is_sent_first() {
    for (payload_bits, sent_bits, mode) in [
        (18, 96, Mode::Puncturing),
        (19, 96, Mode::Shortening),
        (19, 128, Mode::Repetition),
        (19, 300, Mode::Repetition),
    ] {
        let code = config(&[&format!("code={{n: 128, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}")]).code;
        let payload = Random::new(2).bits(payload_bits);
        let (x, sent) = (code.codeword(&payload), code.encode(&payload).unwrap());
        let matching = RateMatching { mode, length: 64, sent_bits: sent_bits / 2 };
        let expected: Bits = x.chunks(64).flat_map(|half| matching.sent_positions().map(|at| half[at])).collect();
        assert_eq!((code.rate_matching(), sent), (Some(matching), expected));
    }
}

#[test]
fn in_every_family_a_shortened_bit_is_zero_and_a_clean_frame_decodes() {
    let mut random = Random::new(3);
    let mut met = std::collections::HashSet::new();
    for round in 0..460 {
        let mut config = if round < 400 { random.any_config(8) } else { random.segmented_config(8) };
        config.numbers = crate::arith::Numbers::MinSum;
        let (code, payload) = (&config.code, random.bits(config.code.payload_bits()));
        let x = code.codeword(&payload);
        assert!(code.shortened_positions().iter().all(|&position| !x[position]), "{}", config.resolved);
        let decoded = config.decoder().decode(&clean(code, &payload, 4.0)).unwrap();
        assert_eq!((decoded.payload, decoded.crc), (payload, [true; 2]), "{}", config.resolved);
        met.insert((code.family().name(), code.rate_matching().map(|matching| matching.mode.name())));
    }
    assert_eq!(met.len(), 4 + 4 + 3);
}

#[test]
fn a_failed_frame_stops_early_only_where_a_crc_comes_before_the_end() {
    let decode = |code: &str, early_stop: bool| {
        let config = config(&[code, &format!("decoder.early_stop={early_stop}")]);
        let others = clean(&config.code.for_other_user(0xFFFF), &Bits::repeat(true, 40), 4.0);
        let decoded = config.decoder().decode(&others).unwrap();
        (decoded.payload.count_ones(), decoded.crc, decoded.stopped_early)
    };
    assert_eq!(decode("code={family: nr_pdcch}", true), (0, [false, false], true));
    assert_eq!(decode("code={family: nr_pdcch}", false), (40, [false, true], false));
    assert_eq!(decode("code={family: polar, n: 128, payload_bits: 40}", true), (40, [false, true], false));
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn the_published_dcis_encode_and_decode_back_through_noise_for_their_user_alone() {
    let records = nr_records("dci_encode.txt");
    assert_eq!(records.len(), 64);
    for (index, record) in (0..).zip(records) {
        let [bits, sent, rnti] = ["A", "E", "rnti"].map(|key| &record[key]);
        let yaml = format!("code: {{family: nr_pdcch, payload_bits: {bits}, sent_bits: {sent}, rnti: {rnti}}}");
        let ours = Config::from_yaml(&yaml).unwrap();
        let [payload, out] = ["payload", "out"].map(|key| parse_bits(&record[key]));
        assert_eq!(ours.code().encode(&payload).unwrap(), out, "{}", record["src"]);

        let received = Channel::new(8.0, ours.code.rate()).receive(&out, 1, index);
        let decoded = ours.decoder().decode(&received).unwrap();
        assert_eq!((decoded.payload, decoded.crc), (payload, [true; 2]), "{}", record["src"]);
        let theirs = ours.with(&[format!("code.rnti={}", !rnti.parse::<u16>().unwrap())]).unwrap();
        assert!(theirs.decoder().decode(&received).unwrap().stopped_early, "{}", record["src"]);
    }
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn a_polar_code_on_the_5g_sequence_has_the_published_frozen_sets() {
    for record in nr_records("polar_encode.txt") {
        let [bits, sent, n] = ["K", "E", "N"].map(|key| &record[key]);
        let keys = format!("n: {n}, payload_bits: {bits}, sent_bits: {sent}, crc: none, construction: nr");
        let code = config(&[&format!("code={{family: polar, {keys}}}")]).code;
        assert_eq!(code.info(0), parse_bits(&record["info_mask"]), "{}", record["src"]);
    }
}

#[test]
fn two_uplink_blocks_are_decoded_apart_and_the_second_also_where_the_first_fails() {
    let code = "code={family: nr_uci, payload_bits: 361, sent_bits: 1089}";
    let config = config(&[code, "decoder={list_size: 2, handoff: list}", "conventions.rebase_at_handoff=false"]);
    let mut random = Random::new(4);
    let payload = random.bits(361);
    let mut llrs = random.received(&config.code, &payload, 3.0);
    let whole = config.decoder().decode(&llrs).unwrap();
    assert_eq!((&whole.payload, whole.crc), (&payload, [true; 2]));
    llrs[..544].reverse();
    llrs[1088] = -99.0;
    let half = config.decoder().decode(&llrs).unwrap();
    assert_eq!((&half.payload[180..], half.crc, half.metrics[1]), (&payload[180..], [false, true], whole.metrics[1]));
}

/// The public `encode` gives a record's `out`, and `decode` its `payload` back through noise.
fn assert_published(config: &Config, record: &std::collections::HashMap<String, String>) {
    let [payload, out] = ["payload", "out"].map(|key| parse_bits(&record[key]));
    assert_eq!(config.code().encode(&payload).unwrap(), out, "{}", config.resolved["code"]);
    let decoded = config.decoder().decode(&Channel::new(9.0, config.code.rate()).receive(&out, 1, 0)).unwrap();
    assert_eq!((decoded.payload, decoded.crc), (payload, [true; 2]), "{}", config.resolved["code"]);
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn the_published_uplink_and_broadcast_messages_encode_and_decode_back() {
    let (uplink, broadcast) = (nr_records("uci_encode.txt"), nr_records("bch_encode.txt"));
    assert_eq!([uplink.len(), broadcast.len()], [53, 16]);
    for record in uplink {
        let yaml = format!("code: {{family: nr_uci, payload_bits: {}, sent_bits: {}}}", record["A"], record["E"]);
        assert_published(&Config::from_yaml(&yaml).unwrap(), &record);
    }
    broadcast.iter().for_each(|record| assert_published(&Config::example("pbch").unwrap(), record));
}
