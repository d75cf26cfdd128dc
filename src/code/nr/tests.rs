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
