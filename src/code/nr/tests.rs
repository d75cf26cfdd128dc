use super::*;
use crate::code::Code;
use crate::testing::{nr_file, nr_records, parse_bits};

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn the_interleaver_is_the_published_table() {
    let table: Vec<usize> = nr_file("nr_input_interleaver.txt").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(interleaver::pattern(164), table);
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn reproduces_the_published_polar_codewords() {
    let records = nr_records("polar_encode.txt");
    assert_eq!(records.len(), 4);
    for record in records {
        let [carried, sent, levels] = ["K", "E", "n_max"].map(|key| record[key].parse::<usize>().unwrap());
        let info = {
            let length = length(carried, sent, 1 << levels);
            nr::info(length, carried, RateMatching::new(carried, sent, 1, length).ok()).unwrap()
        };
        assert_eq!(info, parse_bits(&record["info_mask"]), "{}", record["src"]);
        let mut message = parse_bits(&record["in"]);
        if record["i_il"] == "1" {
            message = interleaver::pattern(carried).into_iter().map(|index| message[index]).collect();
        }
        assert_eq!(
            Code::polar(&info, Check::NONE).unwrap().encode(&message).unwrap(),
            parse_bits(&record["out"]),
            "{}",
            record["src"]
        );
    }
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn reproduces_the_published_rate_matching() {
    let records = nr_records("rate_match.txt");
    assert_eq!(records.len(), 6);
    for record in records {
        let [carried, sent, length] = ["K", "E", "N"].map(|key| record[key].parse().unwrap());
        let (matching, codeword) = (RateMatching::new(carried, sent, 1, length).unwrap(), parse_bits(&record["in"]));
        let selected: Bits = matching.sent_positions().map(|position| codeword[position]).collect();
        let out = if record["i_bil"] == "1" {
            channel_interleaver(sent).into_iter().map(|at| selected[at]).collect()
        } else {
            selected
        };
        assert_eq!(out, parse_bits(&record["out"]), "{}", record["src"]);
    }
}

#[test]
fn each_crc_bit_comes_after_the_payload_bits_that_it_depends_on() {
    for bits in PAYLOAD_BITS {
        let Downlink { check, interleaver, .. } = Downlink::dci(bits, 432, 0).unwrap();
        let place = |bit: usize| interleaver.iter().position(|&other| other == bit).unwrap();
        for bit in 0..bits {
            let changed = check.parity((0..bits).map(|other| other == bit)) ^ check.parity(vec![false; bits]);
            assert!(changed.iter_ones().all(|parity| place(bits + parity) > place(bit)), "{bit} of {bits}");
        }
    }
}

#[test]
fn every_size_is_built_or_refused() {
    for bits in [12, 13, 57, 140] {
        assert!((bits + 24..700).all(|sent| Code::nr_pdcch(bits, sent, 0).is_ok()), "{bits}");
    }
    for (bits, sent) in [(11, 108), (141, 864), (140, 163), (40, 8193)] {
        assert!(Code::nr_pdcch(bits, sent, 0).is_err());
    }
}

#[test]
fn an_uplink_code_changes_its_form_at_each_edge_of_the_standard() {
    // Blocks, their length, CRC bits, parity checks, filler and padding.
    for (sizes, form) in [
        ((19, 28), [1, 32, 6, 3, 0, 0]),
        ((20, 31), [1, 32, 11, 0, 0, 0]),
        // 18 bits in 33 are under the rate 9/16, which with the parity checks they would not be.
        ((12, 33), [1, 32, 6, 3, 0, 0]),
        ((359, 1088), [1, 1024, 11, 0, 0, 0]),
        ((360, 1087), [1, 1024, 11, 0, 0, 0]),
        ((360, 1088), [2, 512, 11, 0, 0, 0]),
        ((1012, 1087), [1, 1024, 11, 0, 0, 0]),
        ((1013, 1087), [2, 1024, 11, 0, 1, 1]),
        ((1706, 16385), [2, 1024, 11, 0, 0, 1]),
    ] {
        let code = Code::nr_uci(sizes.0, sizes.1).unwrap();
        let (crc_bits, checks) = (code.check(0).width(), code.parity_checks().len());
        assert_eq!([code.segments(), code.segment_length(), crc_bits, checks, code.filler(0), code.padding()], form);
        let sent = code.encode(&Bits::repeat(true, sizes.0)).unwrap();
        assert!(sent.len() == sizes.1 && sent[sizes.1 - code.padding()..].not_any(), "{sizes:?}");
    }
}

#[test]
fn from_193_spare_bits_a_parity_check_moves_to_the_lightest_row() {
    let [before, after] = [209, 210].map(|sent| Code::nr_uci(14, sent).unwrap().parity_checks().to_vec());
    assert!(!before.contains(&252));
    assert_eq!(after, [231, 248, 252]);
}
