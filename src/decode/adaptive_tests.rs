//! `decoder.adaptive`.

use super::Decoded;
use crate::config::Config;
use crate::sim::frames::noisy_frame;
use crate::testing::config;

#[test]
fn it_gives_one_paths_result_where_that_passes_and_otherwise_the_lists() {
    for keys in [
        &["code={n: 64, payload_bits: 20, tau: 1/2, first: {crc: crc4}}", "decoder.margin=4"][..],
        &["code={n: 128, segments: 4, payload_bits: 40, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}"],
        &["code={family: nr_pdcch, payload_bits: 20, sent_bits: 108}", "decoder.early_stop=false"],
        &["code={family: nr_uci, payload_bits: 16, sent_bits: 48}", "hardware.schedule=fast"],
    ] {
        let decoder = |setting| config(keys).with(&[setting]).unwrap().decoder();
        let [adaptive, one_path, list] =
            ["decoder.adaptive=true", "decoder.list_size=1", "decoder.list_size=8"].map(decoder);
        let mut outcomes = std::collections::BTreeSet::new();
        for index in 0..60 {
            let llrs = noisy_frame(&list.code, 1, index, (1 + index % 5) as f64).llrs;
            let first = Some(one_path.decode(&llrs).unwrap()).filter(|first| first.crc == [true; 2]);
            let expected = first.unwrap_or_else(|| Decoded { attempts: 2, ..list.decode(&llrs).unwrap() });
            assert_eq!(adaptive.decode(&llrs).unwrap(), expected, "{keys:?} {index}");
            outcomes.insert((expected.attempts, expected.crc == [true; 2]));
        }
        assert_eq!(outcomes.len(), 3, "{keys:?}");
    }
}

#[test]
fn it_is_refused_without_a_crc_to_judge_by_or_a_list_to_fall_back_on_and_by_the_hardware() {
    for (setting, key) in [
        ("code.first.crc=none", "code.first.crc"),
        ("code.second={crc: none, covers: payload}", "code.second.crc"),
        ("code={family: polar, crc: none}", "code.crc"),
        ("decoder.second=flip", "decoder.second"),
    ] {
        let message = Config::load(None, &["decoder.adaptive=true", setting]).unwrap_err().to_string();
        assert!(message.contains("decoder.adaptive") && message.contains(key), "{message}");
    }
    let covered = Config::example("conventional").unwrap().with(&["decoder.adaptive=true"]).unwrap();
    assert!(covered.require_hardware().unwrap_err().to_string().contains("decoder.adaptive"));
}
