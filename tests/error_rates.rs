//! Error rates against measurements of other decoders. The seed is fixed, so a test that passes once always does.
//! The ignored tests take minutes, and scripts/test-error-rates runs them.

mod common;

use common::Sandbox;

/// The two-sided 99.9% point, since there are some eighty comparisons.
const Z: f64 = 3.29;

const MIN_SUM: &str = "--set decoder.arithmetic=min_sum";

struct Reference {
    arguments: String,
    ebn0: f64,
    errors: f64,
    frames: f64,
}

/// Simulates to `errors` errors, and tests that both counts could come from one error rate.
fn check(references: &[Reference], errors: u32) {
    for reference in references {
        let arguments = format!("{} --ebn0 {}", reference.arguments, reference.ebn0);
        let point = &Sandbox::new().run(&format!("simulate {arguments} --errors {errors} --json")).ok().json()[0];
        let [errors, frames] = ["errors", "frames"].map(|field| point[field].as_f64().unwrap());
        let (ours, theirs) = (errors / frames, reference.errors / reference.frames);
        let pooled = (errors + reference.errors) / (frames + reference.frames);
        let z = (ours - theirs) / (pooled * (1.0 - pooled) * (1.0 / frames + 1.0 / reference.frames)).sqrt();
        println!("{ours:.2e} against {theirs:.2e}, z = {z:+.2}: {arguments:.300}");
        assert!(z.abs() < Z);
    }
}

/// (1024, 160 + 24) on the 5G sequence at L = 8, as AFF3CT 3.0.2 decodes it in floating point.
fn conventional() -> [Reference; 4] {
    [(0.5, 1000.0, 4272.0), (1.0, 1000.0, 16_872.0), (1.5, 1000.0, 123_031.0), (2.0, 602.0, 956_416.0)]
        .map(|(ebn0, errors, frames)| Reference { arguments: format!("conventional {MIN_SUM}"), ebn0, errors, frames })
}

/// AFF3CT's published curve for SC on (1024, 512). Its counts are not at hand, so 500 errors a point are assumed.
fn successive_cancellation() -> [Reference; 3] {
    let code = "--set code.payload_bits=512 --set code.second.crc=none --set decoder.list_size=1";
    let arguments = format!("conventional {MIN_SUM} {code}");
    [(2.0, 1.02e-1), (2.5, 1.57e-2), (3.0, 1.54e-3)].map(|(ebn0, bler)| Reference {
        arguments: arguments.clone(),
        ebn0,
        errors: 500.0,
        frames: 500.0 / bler,
    })
}

/// The default code by τ, from a separate prototype of the decoder.
fn by_tau() -> [Reference; 4] {
    [("0", 3.1e-2), ("1/2", 2.4e-2), ("7/8", 1.1e-2), ("1", 8.1e-3)].map(|(tau, bler)| Reference {
        arguments: format!("{MIN_SUM} --set code.tau={tau}"),
        ebn0: 1.5,
        errors: 800.0,
        frames: 800.0 / bler,
    })
}

/// The default code by (channel, llr, metric, frac) bits, from the same prototype.
fn by_word_length() -> [Reference; 5] {
    [
        ([6, 8, 10, 2], 366.0),
        ([5, 7, 8, 1], 454.0),
        ([6, 7, 8, 2], 650.0),
        ([4, 6, 7, 0], 794.0),
        ([6, 6, 8, 2], 5126.0),
    ]
    .map(|(bits, errors)| {
        let keys = ["channel", "llr", "metric", "frac"].iter().zip(bits);
        let arguments = keys.map(|(key, bits)| format!(" --set fixed.{key}_bits={bits}")).collect();
        Reference { arguments, ebn0: 1.5, errors, frames: 30_000.0 }
    })
}

/// Rate-matched codes from the same prototype, at 600 errors each: 5G, the polar code, and PPP at three τ,
/// each designed for the SNR that it is measured at.
fn rate_matched() -> Vec<Reference> {
    let rows = [
        (1024, 864, 140, 1.5, [Some(6.6e-2), Some(1.7e-2), Some(5.3e-2), Some(2.8e-2), Some(2.5e-2)]),
        (1024, 1728, 140, 1.5, [Some(5.4e-2), Some(1.4e-2), Some(4.7e-2), Some(2.2e-2), Some(1.8e-2)]),
        (1024, 864, 400, 2.0, [None, Some(1.1e-2), Some(2.8e-2), Some(9.9e-3), Some(8.5e-3)]),
        (512, 432, 80, 2.0, [Some(2.8e-2), None, Some(6.5e-2), Some(3.8e-2), Some(3.6e-2)]),
    ];
    let mut references = Vec::new();
    for (n, sent_bits, payload_bits, ebn0, blers) in rows {
        let sizes = format!("{MIN_SUM} --set code.sent_bits={sent_bits} --set code.payload_bits={payload_bits}");
        let esn0 = ebn0 + 10.0 * f64::log10(f64::from(payload_bits) / f64::from(sent_bits));
        let ppp = format!("--set code.n={n} --set code.construction.design_esn0={esn0:.2}");
        let [zero, most, default] = ["0", "3/4", "7/8"].map(|tau| format!("{ppp} --set code.tau={tau}"));
        let polar = format!("--set code.n={n} --set code.family=polar --set code.construction=nr");
        for (code, bler) in ["--set code.family=nr_pdcch".into(), polar, zero, most, default].iter().zip(blers) {
            let arguments = format!("{sizes} {code}");
            references.extend(bler.map(|bler| Reference { arguments, ebn0, errors: 600.0, frames: 600.0 / bler }));
        }
    }
    references
}

/// CRC splits and up to eight segments, from the same prototype, each designed for 0.5 dB more than it is measured at.
/// Those of 1722 bits have 200 to 300 errors, and the rest 400.
fn by_segments(wanted: std::ops::Range<usize>) -> Vec<Reference> {
    let ppp = |n: usize, tau: &str, widths: &[u32], covers: &str| {
        let name = |width: u32| if width == 0 { "none".into() } else { format!("crc{width}").replace("24", "24c") };
        let checks =
            widths.iter().enumerate().map(|(at, &width)| format!(" --set code.checks.{at}.crc={}", name(width)));
        let (segments, checks) = (widths.len(), String::from_iter(checks));
        let covers = format!("--set code.checks.{}.covers={covers}", segments - 1);
        format!("--set code.n={n} --set code.segments={segments} --set code.tau={tau}{checks} {covers}")
    };
    let nr = || "--set code.family=polar --set code.n=512 --set code.construction=nr".to_owned();
    let rows = [
        (40, 864, 2.5, nr(), 4.7e-2),
        (40, 864, 2.5, ppp(1024, "3/8", &[16, 8], "segment"), 6.6e-2),
        (40, 864, 2.5, ppp(1024, "7/8", &[8, 16], "payload"), 4.6e-2),
        (40, 864, 2.5, ppp(1024, "7/8", &[6, 24], "payload"), 9.5e-2),
        (140, 864, 1.5, nr(), 6.6e-2),
        (140, 864, 1.5, ppp(1024, "1", &[16, 8], "segment"), 2.0e-2),
        (140, 864, 1.5, ppp(1024, "1", &[8, 16], "payload"), 1.9e-2),
        (140, 864, 1.5, ppp(1024, "1", &[6, 24], "payload"), 3.3e-2),
        (400, 1728, 1.25, ppp(1024, "1", &[6, 24], "payload"), 1.3e-1),
        (400, 1728, 1.25, ppp(2048, "0", &[6, 4, 4, 24], "payload"), 1.6e-1),
        (400, 1728, 1.25, ppp(2048, "[7/8,7/8,1]", &[6, 4, 4, 24], "payload"), 5.4e-2),
        (400, 1728, 1.25, ppp(2048, "[7/8,7/8,1]", &[6, 0, 0, 24], "payload") + " --set decoder.handoff=list", 2.2e-2),
        (400, 1728, 1.25, ppp(2048, "1", &[0, 0, 0, 24], "payload") + " --set decoder.handoff=list", 1.2e-2),
        (1722, 3444, 1.5, ppp(4096, "0", &[11; 4], "segment"), 2.6e-1),
        (1722, 3444, 1.5, ppp(4096, "1", &[11; 4], "segment"), 2.7e-2),
        (1722, 6888, 1.0, ppp(8192, "0", &[11; 8], "segment"), 2.5e-1),
        (1722, 6888, 1.0, ppp(8192, "[1/2,3/4,1,3/4,1,1,1]", &[11; 8], "segment"), 1.1e-1),
        (1722, 6888, 1.0, ppp(8192, "[7/8,7/8,1,7/8,1,1,1]", &[11; 8], "segment"), 0.78),
    ];
    let reference = |(payload_bits, sent_bits, ebn0, code, bler): (u32, u32, f64, String, f64)| {
        let esn0 = ebn0 + 0.5 + 10.0 * f64::log10(f64::from(payload_bits) / f64::from(sent_bits));
        let sizes = format!("{MIN_SUM} --set code.payload_bits={payload_bits} --set code.sent_bits={sent_bits}");
        let mut arguments = format!("{sizes} {code}");
        if code != nr() {
            arguments += &prototypes_construction(&arguments, esn0);
        }
        let errors = if payload_bits == 1722 { 250.0 } else { 400.0 };
        Reference { arguments, ebn0, errors, frames: errors / bler }
    };
    rows[wanted].iter().cloned().map(reference).collect()
}

/// The prototype's figures are those of a Gaussian construction that also freezes, in each punctured segment, the first
/// positions that 5G does. That costs a full segment good positions, so ours does not.
fn prototypes_construction(arguments: &str, esn0: f64) -> String {
    let (sandbox, gaussian) = (Sandbox::new(), "--set code.construction=gaussian --set code.construction.design_esn0");
    let code =
        &sandbox.run(&format!("construct {arguments} {gaussian}={esn0:.3} --write-sequence s --json")).ok().json()[0];
    let segments = code["segment_payload_bits"].as_array().map_or(2, Vec::len);
    let [length, sent_bits] = ["n", "sent_bits"].map(|field| common::number(code, field) as usize / segments);
    let weakened = if code["rate_matching"] == "puncturing" { (3 * length - 2 * sent_bits).div_ceil(4) } else { 0 };
    let mut positions = Vec::from_iter(sandbox.read("s").lines().filter_map(|line| line.parse::<usize>().ok()));
    positions.sort_by_key(|position| position % length >= weakened);
    format!(" --set code.construction={}", serde_json::json!({"method": "sequence", "positions": positions}))
}

/// The curve in Maunder's polar-3gpp-matlab, with min-sum at L = 8, at an Es/N0 of −8 dB for QPSK.
fn broadcast() -> [Reference; 1] {
    let ebn0 = -8.0 - 10.0 * f64::log10(2.0 * 32.0 / 864.0);
    [Reference { arguments: format!("pbch {MIN_SUM}"), ebn0, errors: 1000.0, frames: 1000.0 / 1.386_616e-2 }]
}

#[test]
fn the_broadcast_matches_the_published_curve() {
    check(&broadcast(), 100);
}

#[test]
fn rate_matching_matches_the_prototype() {
    check(&rate_matched()[..5], 200);
}

#[test]
fn four_segments_match_the_prototype() {
    check(&by_segments(10..12), 100);
}

#[test]
#[ignore = "takes a minute"]
fn every_crc_split_and_number_of_segments_to_a_thousand_errors() {
    check(&by_segments(0..18), 1000);
}

#[test]
fn with_default_keys_a_dci_at_level_eight_needs_ppp_for_its_error_rate() {
    let interval = |keys: &str| {
        let sizes = "--set code.payload_bits=140 --set code.sent_bits=864 --ebn0 1.5 --errors 3000";
        let point = &Sandbox::new().run(&format!("simulate --json {sizes} {keys}")).ok().json()[0];
        ["bler_low", "bler_high"].map(|field| common::number(point, field))
    };
    assert!(interval("")[1] <= 2.8e-2);
    assert!(interval("--set code.family=nr_pdcch")[0] > 6e-2);
}

#[test]
fn the_conventional_code_matches_aff3ct() {
    check(&conventional()[..2], 400);
}

#[test]
fn successive_cancellation_matches_the_published_curve() {
    check(&successive_cancellation()[..2], 400);
}

#[test]
fn each_tau_matches_the_prototype() {
    check(&by_tau(), 150);
}

#[test]
fn each_word_length_matches_the_prototype() {
    check(&by_word_length(), 300);
}

#[test]
#[ignore = "takes minutes"]
fn every_reference_to_a_thousand_errors() {
    for references in [&conventional()[..], &successive_cancellation(), &by_tau(), &by_word_length(), &rate_matched()] {
        check(references, 1000);
    }
    check(&broadcast(), 1000);
}

#[test]
#[ignore = "takes minutes"]
fn the_default_widths_lose_under_a_twentieth_of_a_decibel() {
    let lines = Sandbox::new().run("compare --target-bler 1e-3 --errors 1000 --json").ok().json();
    let loss = lines.iter().find(|line| line["kind"] == "loss").unwrap();
    println!("{loss}");
    assert!(loss["loss_db_high"].as_f64().unwrap() < 0.05);
}
