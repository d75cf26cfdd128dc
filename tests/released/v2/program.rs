//! A program against the Rust interface of release 0.2. Like the files beside it, it never changes.

mod fields;

use std::ops::ControlFlow;
use std::sync::Mutex;

use pppolar::jobs::batch::{self, BatchDecoder};
use pppolar::jobs::study::{area, paper, sweep, widths};
use pppolar::jobs::{baseline, blind, compare, construct, decode, detect, encode, export, init, llr_file, matching};
use pppolar::jobs::{rtl, simulate, snapshot, tau, vectors, verify, wrapper};
use pppolar::{Config, Event, Monitor, Result};

const SILENT: Monitor = Monitor::SILENT;

/// A job's default options, with these fields assigned.
macro_rules! options {
    ($job:ident $(, $($field:ident).+ = $value:expr)+) => {{
        let mut options = $job::Options::default();
        $(options.$($field).+ = $value;)+
        options
    }};
}

#[test]
fn the_second_releases_defaults_stay() {
    let (set, check, found) = (vectors::Options::default(), verify::Options::default(), matching::Options::default());
    assert_eq!((set.out, set.frames, set.seed, set.ebn0), ("out/golden".into(), None, 1, vec![]));
    assert!(set.llr.is_none() && check.check.is_none() && check.layout.answer_radix == verify::Radix::Binary);
    assert_eq!([check.bench.stalls, check.bench.resets, check.bench.seed, check.bench.watchdog], [20, 20, 1, 900]);
    assert_eq!((found.out, found.frames), ("matched.yaml".into(), 1000));
    let (curve, loss, narrow) = (simulate::Options::default(), compare::Options::default(), widths::Options::default());
    assert_eq!((curve.ebn0, curve.errors, curve.automatic_checkpoint), (vec![0.0, 0.5, 1.0, 1.5, 2.0], None, false));
    assert_eq!((&*loss.against, loss.target_bler, loss.ebn0), ("min_sum", 1e-3, None));
    assert_eq!((narrow.loss, narrow.target_bler, narrow.errors), (0.05, 1e-2, 400));
    let (tried, recorded) = (blind::Options::default(), snapshot::Options::default());
    assert_eq!((tried.slots, tried.ours, tried.timed, recorded.frames, recorded.ebn0), (200, 1, 50, 200, vec![]));
    assert_eq!((sweep::Options::default().out, init::Options::default().file), (None, None));
    assert_eq!(paper::Options::default().out.to_str(), Some("paper-figures"));
}

#[test]
fn a_program_of_the_second_release_makes_and_checks_a_set() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let (config, scratch) = (Config::example("small")?, tempfile::tempdir()?);
    let at = |name: &str| scratch.path().join(name);
    let made = vectors::run(&config, &options!(vectors, out = at("set"), frames = Some(4), ebn0 = vec![6.0]), SILENT)?;
    assert_eq!((made.frames, made.contents.unwrap().accepted), (4, 4));
    let set = vectors::Set::open(at("set"))?;
    assert_eq!((set.frame_count(), set.fields().len(), set.description()["frames"].as_u64()), (4, 5, Some(4)));
    let frame = set.frames()?.next().unwrap()?;

    let (path, format) = (at("set/stimulus.hex"), llr_file::Format::Hex);
    let read = options!(decode, llr.path = path, llr.format = format, hardware = true);
    let decoded = decode::run(&config, &read, SILENT)?.frames.remove(0);
    assert_eq!((decoded.crc, decoded.cycles), (frame.crc, frame.cycles));
    assert_eq!(decoded.metrics[1], decode::Metric::Word(frame.metrics[1].into()));
    assert!(decode::stream(&config, &read, SILENT, |_| Ok(()))?.is_some());
    assert_eq!(
        snapshot::record(&config, &at("snap"), &options!(snapshot, llr = Some(read.llr.clone())), SILENT)?.frames,
        4
    );
    assert!(snapshot::check(&config, &at("snap"), Some(&read.llr), SILENT)?.passed);

    let layout = options!(export, out = at("files"), stimulus.radix = export::Radix::Decimal);
    assert_eq!(export::run(&at("set"), &layout, SILENT)?.frames, 4);
    let answers = at("files/response.txt");
    assert_eq!(encode::run(&config, &options!(encode, payload = answers.clone()), SILENT)?.codewords.len(), 4);
    assert!(matching::run(&config, &options!(matching, out = at("matched.yaml")), SILENT).is_err());
    let simulated =
        options!(verify, bench.sim = verify::Simulator::Icarus, shard = Some("0/1".parse()?), out = Some(at("0")));
    assert!(verify::run(&at("set"), &simulated, SILENT)?.passed && verify::merge(&[at("0")], None)?.passed);
    std::fs::write(&answers, format!("{}\n", "0".repeat(20)).repeat(4))?;
    let verdict = verify::run(&at("set"), &options!(verify, responses = vec![answers], no_debug = true), SILENT)?;
    assert_eq!((verdict.passed, verdict.failed, verdict.compared), (false, 4, vec![verify::Field::Payload]));
    assert!(matches!(&verdict.failures[0], verify::Failure::Mismatch { frame: 0, field, .. } if field == "payload"));

    assert_eq!(
        wrapper::run(&options!(wrapper, out = at("mine.sv"), ports.style = wrapper::Style::Stream))?.top,
        "mine"
    );
    assert!(rtl::run(&at("kit"))?.files.contains(&"dut/ppp_decoder.sv".into()));
    let yaml = init::run(&options!(init, example = "small".into()))?.yaml.unwrap();
    assert_eq!(Config::from_yaml(&yaml)?.code(), config.code());
    Ok(())
}

#[test]
fn a_program_of_the_second_release_measures() -> Result<()> {
    let config = Config::example("small")?;
    assert_eq!(construct::run(&config, &options!(construct, error_rates = false), SILENT)?.segments[1].name, "second");
    assert_eq!(tau::run(&config, &options!(tau, steps = 2), SILENT)?.choices[0].rule, tau::Rule::Capacity);
    let point =
        simulate::run(&config, &options!(simulate, ebn0 = vec![3.0], frames = Some(64)), SILENT)?.points.remove(0);
    assert!(point.errors == 7 && point.bler.low < point.bler.value && point.bler.value < point.bler.high);
    let rivals = options!(baseline, ebn0 = vec![3.0], frames = Some(64), only = vec!["ppp".into()]);
    assert_eq!(baseline::run(&config, &rivals, SILENT)?.points[0].errors, point.errors);
    let paired = compare::run(&config, &options!(compare, ebn0 = Some(vec![3.0]), frames = Some(64)), SILENT)?;
    assert_eq!(paired.points[0].fixed_errors, point.errors);
    assert_eq!(blind::run(&config, &options!(blind, slots = 1), SILENT)?.rows[0].counts.other.candidates, 11);
    assert_eq!(detect::run(&config, &options!(detect, frames = 8), SILENT)?.points[0].threshold, Some(0.0));
    let cost = area::run(&config, &options!(area, synth = false), SILENT)?;
    let (sizes, schemes) = (vec!["4".into()], vec!["ppp".into()]);
    let swept = options!(sweep, list_size = sizes, scheme = schemes, target_bler = Some(0.3), errors = Some(5));
    assert_eq!(sweep::run(&config, &swept, SILENT)?.points[0].cycles, cost.cycles);
    assert!(widths::run(&config, &options!(widths, loss = 0.0), SILENT).is_err());
    assert!(paper::run(&options!(paper, figure = vec!["absent".into()]), SILENT).is_err());
    assert!(simulate::merge(&[], &Default::default(), SILENT).is_err() && sweep::merge(&[], None).is_err());
    Ok(())
}

#[test]
fn a_program_of_the_second_release_decodes_batches_and_hears_events() -> Result<()> {
    let config = Config::example("small")?.with(&["code.sent_bits=56"])?;
    let payloads = [[1; 20], [0; 20]].concat();
    let llrs = Vec::from_iter(batch::encode(&config, &payloads, SILENT)?.iter().map(|&bit| 2.0 - 4.0 * f64::from(bit)));
    let decoder = BatchDecoder::new(&config);
    let decoded = decoder.decode(&llrs, Some(1), SILENT)?;
    assert_eq!((llrs.len(), &decoded.payloads), (2 * config.code().sent_bits(), &payloads));
    assert_eq!(decoder.decode_words(&batch::quantise(&config, &llrs)?, None, SILENT)?, decoded);

    let (doubtful, heard) = (Config::example("default")?, Mutex::new(Vec::new()));
    let doubtful = doubtful.with(&["code.payload_bits=20", "code.first.rnti=0xFFFF"])?;
    let hear = |event: Event| {
        match event {
            Event::Progress { label, done, total, .. } if !label.is_empty() && done <= total => {
                return ControlFlow::Break(());
            }
            Event::Warning(warning) => heard.lock().unwrap().push((warning.kind, warning.message.clone())),
            Event::Note(text) => assert!(!text.is_empty()),
            _ => {}
        }
        ControlFlow::Continue(())
    };
    assert!(
        simulate::run(&doubtful, &options!(simulate, frames = Some(100_000)), Monitor::new(&hear))
            .unwrap_err()
            .is_cancelled()
    );
    let silence = doubtful.warnings().into_iter().find(|warning| warning.kind == "silence_passes").unwrap();
    assert!(heard.lock().unwrap().contains(&(silence.kind, silence.to_string())));
    Ok(())
}
