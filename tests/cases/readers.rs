//! LLRs and payloads, as tools print and save them.

use std::fs::{self, File};

use crate::common::{Run, Sandbox};
use crate::{sandbox, warnings};

fn rows(sandbox: &Sandbox) -> Vec<Vec<String>> {
    sandbox.read("llr.txt").lines().map(|line| line.split(' ').map(String::from).collect()).collect()
}

/// The payloads and the metrics, which show a wrong LLR that the payloads would not.
fn results(run: &Run) -> Vec<String> {
    run.json().iter().map(|line| format!("{} {}", line["payload"].as_str().unwrap(), line["metrics"])).collect()
}

fn npy(header: &str, data: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), data].concat()
}

#[test]
fn every_form_of_the_same_llrs_decodes_alike_from_a_file_and_from_a_pipe() {
    let sandbox = sandbox();
    let expected = results(&sandbox.run("decode small --llr llr.txt --json").ok());
    assert!(expected.iter().map(|result| &result[..20]).eq(sandbox.read("expected_payloads.txt").lines()));

    let (rows, bytes) = (rows(&sandbox), fs::read(sandbox.path("llr.i8")).unwrap());
    let doubles = Vec::from_iter(rows.concat().iter().flat_map(|llr| llr.parse::<f64>().unwrap().to_le_bytes()));
    for (name, kind, shape) in
        [("long", "<f8", "2L, 64L"), ("native", "=f8", "2, 64"), ("bare", "f8", "2, 64"), ("named", "float64", "128,")]
    {
        let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}\n");
        sandbox.write(&format!("{name}.npy"), npy(&header, &doubles));
    }
    sandbox.write("llr.f64", &doubles);
    sandbox.write("big.i16", Vec::from_iter(bytes.iter().flat_map(|&word| i16::from(word as i8).to_be_bytes())));
    sandbox.write("columns.csv", String::from_iter((0..64).map(|at| format!("{},{}\n", rows[0][at], rows[1][at]))));
    sandbox.write("one_line.txt", rows.concat().join(" "));
    sandbox.write("octave.txt", format!("# Created by Octave\n# name: llr\n# type: matrix\n# rows: 2\n# columns: 64\n{}\n# name: snr\n# type: scalar\n3\n", sandbox.read("llr.txt")));
    sandbox.write(
        "list_cells.csv",
        String::from_iter(
            ["id,llrs\n".into()].into_iter().chain(rows.iter().map(|row| format!("7,\"[{}]\"\n", row.join(", ")))),
        ),
    );
    let beats = bytes.iter().map(|word| format!("0,3f,1,1\n1,{0:02x},0,1\n1,{0:02x},1,0\n", word & 63));
    sandbox.write(
        "stalls.csv",
        format!("u/llr_tvalid,u/llr_tdata[5:0],u/llr_tready,u/out_tvalid\n{}", String::from_iter(beats)),
    );
    sandbox.write("unsigned.txt", String::from_iter(bytes.iter().map(|word| format!("{}\n", word & 63))));

    for (file, flags, kinds) in [
        ("writememb.txt", "--llr-format binary", ""),
        ("llr.f32", "--llr-format float32", ""),
        ("llr.f64", "--llr-format float64", ""),
        ("llr.i8", "--llr-format int8", ""),
        ("big.i16", "--llr-format int16 --llr-big-endian", ""),
        ("llr.mat", "", ""),
        ("several.mat", "", ""),
        ("words.mat", "--llr-format words --llr-variable rx", ""),
        ("llr.npz", "", ""),
        ("several.npz", "", ""),
        ("wrap16.txt", "", "guessed_layout"),
        ("wrap16.txt", "--llr-layout wrapped", ""),
        ("one_line.txt", "--llr-layout wrapped", ""),
        ("columns.csv", "--llr-layout columns", ""),
        ("print.txt", "", ""),
        ("print_2d.txt", "", ""),
        ("repr.txt", "", ""),
        ("list_of_scalars.txt", "", ""),
        ("list_cells.csv", "", ""),
        ("assigned.m", "", ""),
        ("octave.txt", "--llr-variable llr", ""),
        ("at0.hex", "--llr-format hex", ""),
        ("objcopy.hex", "--llr-format hex", ""),
        ("ila.csv", "--llr-format hex", ""),
        ("stalls.csv", "--llr-format hex", ""),
        ("unsigned.txt", "--llr-format unsigned", ""),
        ("long.npy", "", ""),
        ("native.npy", "", ""),
        ("bare.npy", "", ""),
        ("named.npy", "", ""),
    ] {
        let piped = File::open(sandbox.path(file)).unwrap();
        let from_pipe = Run::of(
            sandbox.command().args(format!("decode small --llr - --json {flags}").split_whitespace()).stdin(piped),
        );
        for run in [sandbox.run(&format!("decode small --llr {file} --json {flags}")).ok(), from_pipe.ok()] {
            assert_eq!(results(&run), expected[..if file == "print.txt" { 1 } else { 2 }], "{file}");
            assert_eq!(warnings(&run).join(" "), kinds, "{file}: {}", run.stderr);
        }
    }
}

#[test]
fn a_long_file_is_decoded_in_batches_as_a_pipe_is_frame_by_frame() {
    let sandbox = sandbox();
    let llrs = rows(&sandbox).concat();
    let frame = |at: usize| Vec::from_iter(llrs.iter().cycle().skip(at % 3 * at).take(64).cloned()).join(" ") + "\n";
    sandbox.write("many.txt", String::from_iter((0..75).map(frame)));
    for keys in ["", "--set decoder.arithmetic=min_sum", "--set decoder.second=flip"] {
        let piped = File::open(sandbox.path("many.txt")).unwrap();
        let one_by_one = Run::of(
            sandbox.command().args(format!("decode small --llr - --json {keys}").split_whitespace()).stdin(piped),
        );
        let batched = sandbox.run(&format!("decode small --llr many.txt --json {keys}")).ok();
        assert_eq!((batched.json().len(), batched.stdout), (75, one_by_one.ok().stdout));
    }
}

#[test]
fn every_row_of_payloads_is_encoded_and_the_rest_is_reported() {
    let sandbox = sandbox();
    for (file, count, report) in [
        ("named_payloads_40.csv", 40, "line 1: `name,payload` is taken as a title or heading"),
        ("named_only.csv", 2, "only the column `payload` is read"),
        ("python_list.txt", 2, "line 1: `msgs` is taken as a label"),
        ("aff3ct_source.txt", 2, "line 1: `2` is taken as a count"),
    ] {
        let text = sandbox.read(file).replace(' ', "");
        let strings = Vec::from_iter(text.split(|digit| digit != '0' && digit != '1').filter(|bits| bits.len() == 20));
        sandbox.write("plain.txt", strings.join("\n"));
        let run = sandbox.run(&format!("encode small --payload {file}")).exits(0, &[report]);
        assert_eq!(
            (run.stdout.lines().count(), &run.stdout),
            (count, &sandbox.run("encode small --payload plain.txt").ok().stdout)
        );
    }
    let expected = sandbox.run("encode small --payload expected_payloads.txt").ok().stdout;
    assert_eq!(sandbox.run("encode small --payload several.npz").exits(0, &["only `msg` is read"]).stdout, expected);
    sandbox.write("decoded.jsonl", sandbox.run("decode small --llr llr.txt --json").ok().stdout);
    assert_eq!(sandbox.run("encode small --payload decoded.jsonl").ok().stdout, expected);
    sandbox.write("commented.txt", format!("#{}", sandbox.read("expected_payloads.txt")));
    assert_eq!(warnings(&sandbox.run("encode small --payload commented.txt --json").ok()), ["skipped_line"]);
}

#[test]
fn bits_and_binary_words_taken_for_llrs_get_a_warning_in_every_arithmetic() {
    let sandbox = sandbox();
    for (file, arithmetic) in [("writememb.txt", "min_sum"), ("bits.txt", "min_sum"), ("bits.txt", "fixed")] {
        let run = sandbox.run(&format!("decode small --llr {file} --set decoder.arithmetic={arithmetic} --json"));
        assert!(warnings(&run.exits(0, &["no LLR is negative"])).contains(&"llr_sign".into()));
    }
    sandbox
        .run("decode small --llr llr.f32 --llr-format float32 --llr-big-endian")
        .exits(0, &["another size or byte order"]);
}

#[test]
fn only_fixed_arithmetic_holds_whole_numbers_to_the_input_word() {
    let sandbox = sandbox();
    let bytes = fs::read(sandbox.path("soft_120.i8")).unwrap();
    sandbox
        .write("soft.txt", String::from_iter(bytes.iter().map(|&word| format!("{}\n", i32::from(word as i8) * 999))));
    sandbox.write("soft.hex", String::from_iter(bytes.iter().map(|word| format!("{word:02x}\n"))));
    for (file, format) in [("soft_120.i8", "int8"), ("soft.txt", "words"), ("soft.hex", "hex --llr-hex-bits 8")] {
        let decode = format!("decode pdcch --llr {file} --llr-format {format} --set decoder.arithmetic");
        sandbox.run(&format!("{decode}=fixed")).exits(2, &["from -32 to 31", "fixed.channel_bits"]);
        for arithmetic in ["min_sum", "exact"] {
            sandbox.run(&format!("{decode}={arithmetic}")).exits(0, &[sandbox.read("soft_120.payload.txt").trim()]);
        }
    }
}

#[test]
fn doubt_is_an_error_that_names_the_cause() {
    let sandbox = sandbox();
    let (rows, hex, mat) = (rows(&sandbox), sandbox.read("at0.hex"), fs::read(sandbox.path("llr.mat")).unwrap());
    let table = |show: &dyn Fn(usize) -> String| String::from_iter((0..64).map(|at| show(at) + "\n"));
    for (content, flags, cause) in [
        (format!("oops\n{}", rows.concat()[1..].join("\n")).into_bytes(), "", "line 1, `oops`, was taken as a heading"),
        (
            table(&|at| vec![rows[0][at].clone(); 8].join(" ")).into(),
            "",
            "--llr-layout columns or --llr-layout wrapped",
        ),
        (table(&|at| format!("{at} {} 1 1", rows[0][at])).into(), "", "the first column seems to count the rows"),
        (format!("t,a,b,c\n{}", table(&|at| format!("1,{},1,1", rows[0][at]))).into(), "", "--llr-variable"),
        ("[ 1.5 -2.   3.  ...  4.  -1.   2.5]".into(), "", "were left out when the array was printed"),
        ("[1.04+0.j 2.46+0.j]".into(), "", "is complex"),
        ("llr =\n\n   1.0e+03 *\n".into(), "", "line 3: MATLAB has divided the values"),
        (":10000000F5FD0E080A0E150AF4FA070AF90EF50EA8\n".into(), "--llr-format hex", "-O verilog"),
        (format!("{hex}@c0\n{}", &hex[10..]).into(), "--llr-format hex", "addresses @80 to @bf are given no word"),
        (format!("{hex}@7f\n00\n").into(), "--llr-format hex", "line 130: address @7f goes back"),
        (hex.clone().into(), "", "--llr-format hex"),
        (sandbox.read("ila.csv").into(), "--llr-format words", "the radix of the LLRs is HEX"),
        (fs::read(sandbox.path("llr.f32")).unwrap(), "", "--llr-format float32"),
        (fs::read(sandbox.path("llr.i8")).unwrap()[..100].into(), "--llr-format int8", "it has 100 bytes"),
        (sandbox.read("llr.txt").into(), "--llr-format float32", "it is text, not raw words"),
        (mat.clone(), "--llr-format int8", "a MATLAB .mat file, not raw words"),
        (mat[..600].into(), "", "damaged or cut off"),
        ("MATLAB 7.3 MAT-file, Platform: GLNXA64".into(), "", "v7.3"),
        ("MATLAB 7.3 MAT-file, Platform: GLNXA64".into(), "--llr-format int8", "v7.3"),
        (fs::read(sandbox.path("level4.mat")).unwrap(), "", "save it with -v7"),
        (fs::read(sandbox.path("level4.mat")).unwrap(), "--llr-format float32", "save it with -v7"),
        (b"\0\0\x03\xe8\0\0\0\x01\0\0\0\x40\0\0\0\0\0\0\0\x02y\0".into(), "", "save it with -v7"),
        ("Columns 1 through 2\n1.5 2.5\n3.5 4.5".into(), "", "do not make rows of 64 LLRs"),
        (table(&|_| "1.5 2.5".into()).repeat(2).into(), "--llr-layout columns", "its columns have 128 LLRs"),
        (fs::read(sandbox.path("words.mat")).unwrap(), "", "`rx` [2, 64], `tx` [2, 64]: name one with --llr-variable"),
        (fs::read(sandbox.path("several.mat")).unwrap(), "--llr-variable iq", "`iq`: it is complex"),
        (fs::read(sandbox.path("several.npz")).unwrap(), "--llr-variable iq", "which is complex"),
        (fs::read(sandbox.path("several.npz")).unwrap(), "--llr-variable rx", "it has no `rx`"),
    ] {
        sandbox.write("input", content);
        let run = sandbox.run(&format!("decode small --llr input {flags}")).exits(2, &["error: input", cause]);
        assert_eq!(run.stdout, "");
    }
}
