use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Mutex;

use super::*;
use crate::bits::to_text;
use crate::error::Result;
use crate::monitor::{Event, Monitor};

const N: usize = 16;
pub(super) const HEX: Notation = Notation::Coded { base: 16, bits: 6, written_bits: 6 };

/// Two frames of multiples of 1/4, no two values alike.
fn frames() -> Vec<Vec<f64>> {
    let value = |index: usize| (index as f64 - 0.75) * if index.is_multiple_of(3) { -1.0 } else { 1.0 };
    (0..2).map(|frame| (0..N).map(|index| value(frame * N + index)).collect()).collect()
}

fn table<T: Copy>(rows: &[Vec<T>], gap: &str, end: &str, show: impl Fn(T) -> String) -> String {
    rows.iter().map(|row| row.iter().map(|&value| show(value)).collect::<Vec<_>>().join(gap) + end).collect()
}

fn plain(gap: &str, end: &str) -> String {
    table(&frames(), gap, end, |llr| llr.to_string())
}

fn with_commas(gap: &str, end: &str) -> String {
    table(&frames(), gap, end, |llr| llr.to_string().replace('.', ","))
}

fn numbered(text: &str, gap: &str) -> String {
    text.lines().enumerate().map(|(row, line)| format!("{row}{gap}{line}\n")).collect()
}

/// A heading for each column, with its number in place of `#`.
fn names(gap: &str, name: &str) -> String {
    Vec::from_iter((0..N).map(|at| name.replace('#', &at.to_string()))).join(gap)
}

pub(super) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn npy(descr: &str, fortran_order: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header =
        format!("{:<117}\n", format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}"));
    b"\x93NUMPY\x01\x00\x76\x00".iter().copied().chain(header.bytes()).chain(data).collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(crate) fn in_a_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), bytes).unwrap();
    read(file.path())
}

pub(super) fn llrs(notation: Notation) -> Shape<'static> {
    Shape::new("llr", notation, N, "code.n")
}

pub(super) fn payload_shape(bits: usize) -> Shape<'static> {
    Shape::new("payload", Notation::Bits, bits, "code.payload_bits")
}

pub(super) fn is_one_line(message: &str) -> bool {
    message.len() < 1000 && !message.contains(char::is_control)
}

/// The frames, and each note and warning.
type Reading = (Vec<Vec<f64>>, Vec<String>);

/// Checks that each frame and each remark is usable, whatever the file holds.
pub(super) fn read_file(path: &Path, shape: Shape, raw: Option<Element>) -> Result<Reading> {
    let (mut frames, remarks) = (Vec::new(), Mutex::new(Vec::new()));
    let hear = |event: Event| {
        match event {
            Event::Note(text) => remarks.lock().unwrap().push(String::from(text)),
            Event::Warning(warning) => remarks.lock().unwrap().push(format!("warning: {warning}")),
            Event::Progress { .. } => {}
        }
        ControlFlow::Continue(())
    };
    FrameFile::open(path, shape, raw)?.read(Monitor::new(&hear), &mut |frame| {
        assert!(frame.len() == shape.width && frame.iter().all(|&value| shape.notation.check(value).is_ok()));
        frames.push(frame.to_vec());
        Ok(())
    })?;
    let remarks = remarks.into_inner().unwrap();
    assert!(remarks.iter().all(|remark| is_one_line(remark)), "{remarks:?}");
    Ok((frames, remarks))
}

pub(super) fn read_as(bytes: impl AsRef<[u8]>, shape: Shape) -> Result<Reading> {
    in_a_file(bytes, |path| read_file(path, shape, None))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Vec<f64>>> {
    Ok(read_as(bytes, llrs(Notation::Real))?.0)
}

fn payloads(bytes: impl AsRef<[u8]>) -> Result<Vec<String>> {
    Ok(read_as(bytes, payload_shape(8))?.0.iter().map(|bits| to_text(&to_bits(bits))).collect())
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(result: Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "no `{cause}` in: {message}");
}

/// The forms in which people save [`frames`].
pub(super) fn llr_texts() -> Vec<String> {
    let reversed: Vec<Vec<f64>> = frames().iter().map(|frame| frame.iter().rev().copied().collect()).collect();
    let countdown = Vec::from_iter((1..=N).rev().map(|at| format!("LLR {at}"))).join(",");
    vec![
        plain(" ", "\n"),
        plain(" ", "\n").trim_end().into(),
        plain(",", "\r\n"),
        plain(", ", "\r"),
        plain("\t", "\t\n\n"),
        plain(",\t", ",\n"),
        plain(";", ";;\r\n;;;\r\n"),
        plain("\n", "\n\n"),
        plain(" ", " # a frame\n") + "\u{1a}",
        plain("\u{a0}", "\n\u{feff}").replace('-', "−"),
        format!("% MATLAB\n   {}", table(&frames(), "  ", "\n", |llr| format!("{llr:+.7E}"))),
        format!("MATLAB run 3\n// of 4\n\n{}\n{}", names(",", "LLR #"), plain(",", "\n")),
        format!("[{}]", plain(" ", ";\n")),
        format!("[\n[{}", plain(", ", "],\n[")).trim_end_matches('[').to_owned() + "]",
        format!("sep=;\r\n{}\r\n{}", names(";", "V#"), with_commas(";", "\r\n")),
        with_commas("\t", "\n"),
        with_commas(" ", "\n"),
        table(&frames(), ",", "\n", |llr| format!("\"{llr}\"").replace('.', ",")),
        format!("#TYPE Double\r\n\"Llr\"\r\n{}", table(&frames(), "\r\n", "\r\n", |llr| format!("\"{llr}\""))),
        format!("{}\n{}", names(",", "#"), plain(",", "\n")),
        format!(",{}\n{}", names(",", "#"), numbered(&plain(",", "\n"), ",")),
        format!("\"\",{}\n{}", names(",", "\"V#\""), numbered(&plain(",", "\n"), ",")),
        format!(",0\n{}", numbered(&plain("\n", "\n"), ",")),
        format!("index,LLR,note\n{}", numbered(&plain("\n", "\n"), ",").replace('\n', ",all good\n")),
        format!("LLR, run 3\n{}", plain(",", "\n")),
        format!("# index llr\n{}", numbered(&plain("\n", "\n"), " ")),
        format!("Time [s],Value\n{}", numbered(&plain("\n", "\n"), ",")),
        format!("2\n16\n{}>> ", plain("\n", "\n")),
        format!("float y[2][16] = {{\n{{{}}};", plain("f, ", "f},\n{").trim_end_matches('{')),
        format!("frame;{};note\n{}", names(";", "y[#]"), numbered(&with_commas(";", ";ok\n"), ";")),
        format!("{countdown}\n{}", table(&reversed, ",", "\n", |llr| llr.to_string())),
    ]
}

#[test]
fn llrs_are_read_as_people_save_them() {
    for text in llr_texts() {
        let marked = format!("\u{feff}{text}");
        for bytes in
            [text.clone().into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()]
        {
            assert_eq!(read(bytes).unwrap_or_else(|error| panic!("{error}\n{text}")), frames(), "{text}");
        }
    }
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_refused(read(utf16(&plain(" ", "\n"), order)), "UTF-16 without a byte-order mark");
        assert_refused(in_a_file(utf16("n: 16", order), read_text), "UTF-16 without a byte-order mark");
    }
    assert_eq!(read([b"# 5 \xb5s\n", plain(" ", "\n").as_bytes()].concat()).unwrap(), frames());
    for counts in ["2", "16", "2 16", "16 2", "2\n16"] {
        assert_eq!(read(format!("{counts}\n{}", plain(" ", "\n"))).unwrap(), frames(), "{counts}");
    }
    assert_refused(read(format!("3\n{}", plain(" ", "\n"))), "a count of 3 frames, but 2 follow");
    let told = Shape { decimal_comma: true, ..llrs(Notation::Real) };
    assert_eq!(read_as(with_commas("\n", "\n"), told).unwrap().0, frames());
    let infinities = read("Inf -inf +INFINITY -∞ ".repeat(4)).unwrap();
    assert_eq!(infinities, [[f64::INFINITY, f64::NEG_INFINITY].repeat(8)]);
}

#[test]
fn a_fault_or_an_ambiguity_in_llrs_is_named() {
    let (text, column) = (plain(",", "\n"), plain("\n", "\n"));
    let first = |value: &str| text.replacen("0.75", value, 1);
    for (text, cause) in [
        (text.replace("16.25", "NaN"), "line 2: value 2, `NaN`, is NaN"),
        (first("nan"), "line 1: value 1, `nan`, is NaN"),
        (first("o.75"), "line 1: value 1, `o.75`, is not a number"),
        (first("#N/A"), "line 1: value 1, `#N/A`, is not a number"),
        (first("1.#INF"), "`1.#INF`, is not a number"),
        (first("\"0.7\"5"), "is not a number"),
        (first("3f"), "--llr-format hex"),
        (format!("{}\n{text}", names(",", "NA")), "line 1: value 1, `NA`"),
        (text.replace("16.25", ""), "line 2: value 2 is empty"),
        (text.replace("16.25,", ""), "line 2: the line has 15 LLRs, but code.n is 16"),
        (format!("{text}llr\n"), "line 3: value 1, `llr`"),
        (numbered(&text, ","), "if a column numbers the rows"),
        (format!("{}\n{}", names(" ", "V#"), numbered(&plain(" ", "\n"), " ")), "the line has 17 LLRs"),
        (format!("{}\n{text}1,2\n", names(",", "V#")), "line 4: the line does not have the columns"),
        (format!("index,llr\n{}", numbered(&"\n".repeat(N), ",")), "line 2: value 1 is empty"),
        (format!("index\n{}", numbered(&"\n".repeat(N), "")), "line 17: the values so far only count the rows"),
        (first(""), "its first cell is empty"),
        (numbered(&column, " "), "give --llr-layout columns"),
        (format!("0\n{column}"), "it holds 33 LLRs, one a line"),
        (format!("{column}1 2\n"), "line 33: the line has 2 LLRs, but those before it have one each"),
        (with_commas("\n", "\n"), "if `0,75` is one number, give --llr-decimal-comma"),
        ("1,5 ".repeat(N / 2), "the line has 8 LLRs"),
        ("1,250\t-7\t".repeat(N / 2), "may mark decimals or thousands"),
        ("1,5;1.250;".repeat(N / 2), "`1.250` does not fit the decimal comma"),
        ("# 1.5\n".repeat(N), "its values are all in comments"),
        (
            format!("{{\"bits\": [0, 1], \"llr\": [{}]}}", plain(", ", "], [")),
            "this is `bits`; --llr-variable picks another",
        ),
        (
            format!("Sample in Buffer,TRIGGER,i,q\n{}", "0,1,2,3\n".repeat(8)),
            "name the one to read with --llr-variable",
        ),
        (String::new(), "it is empty"),
        ("# nothing\n\n".into(), "it is empty"),
        ("llr\n".into(), "only a header that starts with `llr`"),
        (format!("{text}1\0"), "line 3: it holds a zero byte"),
        ("PK\x03\x04".into(), "a zip archive"),
        ("MATLAB 5.0 MAT-file".into(), "a MATLAB .mat file"),
    ] {
        assert_refused(read(text), cause);
    }
}

#[test]
fn every_input_word_is_read_in_hex_and_in_decimal() {
    let words: Vec<Vec<i32>> = (-2..2).map(|frame| (16 * frame..16 * frame + 16).collect()).collect();
    let expected: Vec<Vec<f64>> = words.iter().map(|frame| frame.iter().map(|&word| word.into()).collect()).collect();
    for (text, notation) in [
        (format!("// 0x00000000\n{}", table(&words, "\n", "\n", |word| format!("{:02x}", word & 63))), HEX),
        (table(&words, ", ", "\n", |word| format!("{:#X}", word & 63)), HEX),
        (table(&words, " ", "\n", |word| format!("6'h{:x}", word & 63)), HEX),
        (
            table(&words, " ", "\n", |word| format!("{word:08x}")),
            Notation::Coded { base: 16, bits: 6, written_bits: 32 },
        ),
        (table(&words, "\n", "\n", |word| format!("{word:>4}")), Notation::Words { bits: 6 }),
    ] {
        assert_eq!(read_as(&text, llrs(notation)).unwrap().0, expected, "{text}");
    }
    for (word, notation, cause) in [
        ("ff", HEX, "is wider than 6 bits"),
        ("xx", HEX, "line 1: value 1, `xx`, has unknown bits"),
        ("@1g", HEX, "is not an address"),
        ("1g", HEX, "is not a hex word"),
        ("3f", Notation::Coded { base: 16, bits: 6, written_bits: 8 }, "from -32 to 31"),
        ("32", Notation::Words { bits: 6 }, "from -32 to 31"),
        ("0.5", Notation::Words { bits: 6 }, "is not a whole number"),
    ] {
        assert_refused(read_as(format!("{word}\n{}", "0\n".repeat(N - 1)), llrs(notation)), cause);
    }
}

pub(super) fn llr_arrays() -> Vec<Vec<u8>> {
    let flat = frames().concat();
    let interleaved: Vec<f64> = (0..2 * N).map(|at| flat[at % 2 * N + at / 2]).collect();
    vec![
        npy("<f8", false, "2, 16", doubles(&flat)),
        npy("<f8", false, "32,", doubles(&flat)),
        npy("<f8", false, "2, 1, 16", doubles(&flat)),
        npy("<f8", true, "16, 2", doubles(&flat)),
        npy("<f8", true, "2, 16", doubles(&interleaved)),
        npy("<f8", false, "16, 2", doubles(&interleaved)),
        npy(">f4", false, "2, 16", flat.iter().flat_map(|&llr| (llr as f32).to_be_bytes())),
    ]
}

#[test]
fn arrays_are_read_in_either_order() {
    for array in llr_arrays() {
        assert_eq!(read(&array).unwrap(), frames(), "{}", String::from_utf8_lossy(&array[10..80]));
    }
    // More interleaved frames than one block holds.
    let count = 20_000;
    let word = |frame: usize, position: usize| (frame + 7 * position) as i16 - 9000;
    let data = (0..N).flat_map(|position| (0..count).flat_map(move |frame| word(frame, position).to_le_bytes()));
    let expected: Vec<Vec<f64>> = (0..count).map(|frame| (0..N).map(|at| word(frame, at).into()).collect()).collect();
    assert!(read(npy("<i2", true, "20000, 16", data)).unwrap() == expected);
}

#[test]
fn a_faulty_array_is_refused() {
    let data = doubles(&frames().concat());
    for (array, cause) in [
        (npy("<f8", false, "4, 8", data.clone()), "shape is [4, 8], but code.n is 16"),
        (npy("<f8", false, "1, 32", data.clone()), "shape is [1, 32]"),
        (npy("<f8", false, "3, 16", data.clone()), "it is cut off"),
        (npy("<f8", false, "1, 16", data.clone()), "128 more bytes follow"),
        (npy("<f8", false, "0, 16", []), "it is empty"),
        (npy("<f8", false, "16,", doubles(&[f64::NAN; N])), "frame 0, value 0 (counting from 0), `NaN`, is NaN"),
        (npy("<c16", false, "16,", data.clone()), "the array's type is '<c16'"),
        (npy("|u1", false, "16,", [0; N]), "a signed integer"),
        (npy("|O", false, "16,", []), "the array's type"),
        (npy("<f8", false, "4294967296, 4294967296", []), "shape is not a possible one"),
        (npy("<f8", false, "((((16,))))", []), "not describe a plain array"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".into(), "longer than the limit"),
    ] {
        assert_refused(read(array), cause);
    }
}

/// The forms of the payloads 10000000 and 00000001.
pub(super) fn payload_files() -> Vec<Vec<u8>> {
    let bits = [vec![1u8, 0, 0, 0, 0, 0, 0, 0], vec![0, 0, 0, 0, 0, 0, 0, 1]];
    let texts = [
        "10000000\n00000001".into(),
        "payload\r\n\"10000000\"\r\n'00000001\r\n".into(),
        "id,payload\n7,10000000\n8,00000001\n".into(),
        "@0\n10000000\n@1 00000001\n".into(),
        "payloads:\n- '10000000'\n- '00000001'\n".into(),
        "1000_0000 # first\n\n0000 0001\n".into(),
        table(&bits, ",", "\n", |bit| bit.to_string()),
        table(&bits, "\n", "\n", |bit| bit.to_string()),
        table(&bits, " ", "\n", |bit| format!("{bit}.000000e+00")),
        table(&bits, ";", "\n", |bit| format!("{bit},0")),
        table(&bits, "\t", "\n", |bit| (bit == 1).to_string().to_uppercase()),
        format!(",0,1,2,3,4,5,6,7\n{}", numbered(&table(&bits, ",", "\n", |bit| bit.to_string()), ",")),
    ];
    let arrays = [
        npy("|u1", false, "2, 8", bits.concat()),
        npy("|b1", false, "16,", bits.concat()),
        npy("<i8", false, "2, 8", bits.concat().into_iter().flat_map(|bit| i64::from(bit).to_le_bytes())),
    ];
    texts.into_iter().map(String::into_bytes).chain(arrays).collect()
}

#[test]
fn the_first_and_last_bit_of_a_payload_keep_their_places_in_every_format() {
    for file in payload_files() {
        assert_eq!(payloads(&file).unwrap(), ["10000000", "00000001"], "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_faulty_payload_is_refused() {
    for (text, cause) in [
        ("10000002", "is not made of 0 and 1"),
        ("O0000001\n10000000", "line 1"),
        ("xxxxxxxx\n10000000", "line 1"),
        ("1.0E+07", "a spreadsheet has rounded it"),
        ("10000000\n101", "line 2: the line has 3 bits, but code.payload_bits is 8; a spreadsheet drops leading zeros"),
        ("1 -1 1 1 1 1 1 1", "value 2, `-1`"),
        ("", "it is empty"),
    ] {
        assert_refused(payloads(text), cause);
    }
}

#[test]
fn whole_texts_and_lines_agree_on_line_ends() {
    let text = "a\r\nb\r\rc\nµ";
    for bytes in [text.into(), utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)] {
        assert_eq!(in_a_file(bytes, read_text).unwrap(), "a\nb\n\nc\nµ");
    }
    // The first CRLF straddles the reader's buffer.
    let mut lines = text::Lines::new(std::io::BufReader::with_capacity(2, text.as_bytes()));
    assert_eq!(Vec::from_iter(std::iter::from_fn(|| lines.next_line().unwrap())), ["a", "b", "", "c", "µ"]);
}

fn entries(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_staged_folder_replaces_the_old_one_only_when_committed() {
    let root = tempfile::tempdir().unwrap();
    let set = root.path().join("set");
    let stage = |name: &str| {
        let staged = StagedFolder::new(&set).unwrap();
        fs::write(staged.path(name), name).unwrap();
        staged
    };
    stage("first").commit().unwrap();
    drop(stage("dropped"));
    // Staging another must leave this live one alone.
    let (second, third) = (stage("second"), stage("third"));
    assert_eq!(entries(&set), ["first"]);
    second.commit().unwrap();
    assert_eq!(entries(&set), ["second"]);
    third.commit().unwrap();
    assert_eq!((entries(root.path()), entries(&set)), (vec!["set".into()], vec!["third".into()]));
}

#[test]
fn a_failed_two_step_replacement_restores_the_old_folder() {
    let root = tempfile::tempdir().unwrap();
    let [new, set, aside] = ["new", "set", "aside"].map(|name| root.path().join(name));
    fs::create_dir_all(set.join("old")).unwrap();
    atomic::replace_in_two_steps(&new, &set, &aside).unwrap_err();
    assert_eq!(entries(&set), ["old"]);
    fs::create_dir_all(new.join("fresh")).unwrap();
    atomic::replace_in_two_steps(&new, &set, &aside).unwrap();
    assert_eq!(entries(&set), ["fresh"]);
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_through_a_link_and_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let root = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| root.path().join(name));
    write_file(&file, b"old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    write_file(&link, b"new").unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink());
    assert_eq!(entries(root.path()), ["file", "link"]);
}
