//! Sequences and frozen sets in other conventions than ours.

use crate::{sandbox, warnings};

#[test]
fn each_convention_gives_the_same_code_and_a_wrong_one_a_warning_with_its_keys() {
    let sandbox = sandbox();
    let construct = |keys: &str| {
        let construction = format!("code.construction={{method: sequence, file: {keys}}}");
        sandbox.run_args(&["construct", "plain64.yaml", "--set", &construction, "--json"])
    };
    let right = construct("good_order.txt").ok().json()[0]["info"].clone();
    sandbox.write("literal.txt", sandbox.read("mask.txt").replace(' ', ""));
    for keys in [
        "good_order.txt",
        "rank_per_position.txt, holds: ranks",
        "bit_reversed_order.txt, numbering: bit_reversed",
        "mask.txt",
        "literal.txt",
        "frozen_mask.npy",
        "frozen_mask.npy, holds: frozen",
        "count_header.txt",
        "longer_128.pc",
    ] {
        let run = construct(keys).ok();
        let mut kinds = warnings(&run);
        kinds.retain(|kind| kind != "open_to_neighbours" && kind != "undetected_errors");
        assert_eq!((&run.json()[0]["info"], kinds), (&right, vec![]), "{keys}");
    }
    for (keys, advice) in [
        ("rank_per_position.txt", "set code.construction.holds to ranks\n"),
        ("bit_reversed_order.txt", "set code.construction.numbering to bit_reversed\n"),
        ("mask.txt, holds: frozen", "set code.construction.holds to unfrozen\n"),
    ] {
        let run = construct(keys).exits(0, &["breaks the polar partial order", advice]);
        assert_eq!(warnings(&run)[0], "partial_order");
    }
}
