//! The C interface, declared in `rtl_tb/dpi/pppolar.h`. No panic crosses it.
#![allow(unsafe_code, reason = "C passes raw pointers")]

mod batch;
mod set;

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::arith::FixedFormat;
use crate::bits::Bits;
use crate::config::{Config, section::choose, split_overrides};
use crate::decode::Decoded;
use crate::error::{Context, Error, Result, ensure};
use crate::hw::Setup;
use crate::jobs::batch::BatchDecoder;
use crate::vectors::{Live, Stimulus, Subject};

const ABI_VERSION: c_int = 1;
const FAILED: c_int = -1;

/// What a `pppolar_model *` points to.
pub struct Model {
    /// A set's model has none.
    config: Option<Config>,
    /// The code that is loaded.
    setup: Setup,
    format: FixedFormat,
    /// Or why it takes no input words.
    live: Result<Live>,
    /// With its cycles.
    last: Option<(Decoded, Option<u64>)>,
    batch: Option<BatchDecoder>,
    /// Those of its set that are still to come.
    frames: Box<dyn Iterator<Item = Result<Stimulus>>>,
    warnings: Vec<String>,
    /// The last string that the caller was given.
    lent: CString,
}

impl Model {
    fn new(setup: Setup, format: FixedFormat, live: Result<Live>) -> Box<Self> {
        let (frames, warnings, lent) = (Box::new(std::iter::empty()), Vec::new(), CString::default());
        Box::new(Self { config: None, setup, format, live, last: None, batch: None, frames, warnings, lent })
    }

    fn of(config: Config) -> Box<Self> {
        let live = Subject::new(&config, &[]).map(|subject| Live::new(&subject, false));
        let mut model = Self::new(config.setup(), config.format, live);
        model.warnings = config.warnings().iter().map(ToString::to_string).collect();
        model.config = Some(config);
        model
    }

    fn live(&self) -> Result<&Live> {
        self.live.as_ref().map_err(Error::clone)
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Turns an error or a panic into `failed`, and keeps its message.
fn guard<T>(failed: T, work: impl FnOnce() -> Result<T>) -> T {
    let outcome = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("an internal error in pppolar; close this model")));
    outcome.unwrap_or_else(|error| {
        let message = CString::new(error.to_string().replace('\0', "?")).unwrap_or_default();
        // The slot is gone only while the thread ends, when nobody can ask for the message.
        let _ = LAST_ERROR.try_with(|slot| slot.replace(message));
        failed
    })
}

/// # Safety
/// `text` is null or a C string that outlives the result.
unsafe fn text<'a>(text: *const c_char) -> Result<&'a str> {
    if text.is_null() {
        return Ok("");
    }
    // SAFETY: it is not null, and the caller vouches for the rest.
    unsafe { CStr::from_ptr(text) }.to_str().map_err(|_| Error::new("a string is not UTF-8"))
}

/// # Safety
/// `values` is null or points to `count` values.
unsafe fn input<'a, T>(values: *const T, count: c_int) -> Result<&'a [T]> {
    ensure!(!values.is_null() && count >= 0, "an input array is null, or its length is negative");
    // SAFETY: it is not null, and the caller vouches for the length.
    Ok(unsafe { std::slice::from_raw_parts(values, count as usize) })
}

/// Copies `values` out, and gives their number.
///
/// # Safety
/// `array` is null or has room for `capacity` values.
unsafe fn output<T: Copy>(values: &[T], array: *mut T, capacity: c_int) -> Result<c_int> {
    let count = values.len() as c_int;
    ensure!(
        !array.is_null() && count <= capacity,
        "the output array is null or too short: it needs room for {count} values"
    );
    // SAFETY: there is room, and `values` is ours, so they do not overlap.
    unsafe { array.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    Ok(count)
}

/// # Safety
/// Each argument is null or a C string.
unsafe fn load(config: *const c_char, overrides: *const c_char) -> Result<Config> {
    // SAFETY: as the caller vouches.
    let (source, overrides) = unsafe { (text(config)?, text(overrides)?) };
    Config::load((!source.is_empty()).then(|| Path::new(source)), &split_overrides(overrides))
}

fn present(model: Option<&mut Model>) -> Result<&mut Model> {
    model.ok_or_else(|| Error::new("the model is null"))
}

/// The first flag is the lowest bit.
fn mask(flags: &[bool]) -> c_int {
    flags.iter().rfold(0, |mask, &flag| mask << 1 | c_int::from(flag))
}

fn bytes(bits: &Bits) -> Vec<u8> {
    bits.iter().by_vals().map(u8::from).collect()
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_abi_version() -> c_int {
    ABI_VERSION
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_error() -> *const c_char {
    LAST_ERROR.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// # Safety
/// Each argument is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_open(config: *const c_char, overrides: *const c_char) -> Option<Box<Model>> {
    guard(None, || {
        // SAFETY: as the caller vouches.
        let config = unsafe { load(config, overrides) }?;
        config.require_hardware().map(|()| Some(Model::of(config)))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_close(model: Option<Box<Model>>) {
    drop(model);
}

/// # Safety
/// `name` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_parameter(model: Option<&mut Model>, name: *const c_char) -> c_int {
    guard(FAILED, || {
        // SAFETY: as the caller vouches.
        let name = unsafe { text(name) }?;
        let design = present(model)?.live()?.subject().design;
        let later = design.later_parameters().into_iter().filter(|&(_, value, default)| value == default);
        let parameters =
            Vec::from_iter(design.parameters().into_iter().chain(later.map(|(name, value, _)| (name, value))));
        Ok(choose(name, &parameters).context("parameter")?.1 as c_int)
    })
}

/// # Safety
/// `name` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_property(model: Option<&mut Model>, name: *const c_char) -> c_int {
    guard(FAILED, || {
        let (model, mut known) = (present(model)?, Vec::new());
        let code = &model.setup.code;
        known.extend([
            ("payload_bits", code.payload_bits()),
            ("sent_bits", code.sent_bits()),
            ("segments", code.segments()),
        ]);
        if let Ok(subject) = model.live().map(Live::subject) {
            known.extend([
                ("lanes", subject.design.beat_words(code)),
                ("parts", code.joined_length() / code.segment_length()),
                ("fields", subject.fields.mask() as usize),
                ("open", usize::from(subject.open().ties) | usize::from(subject.open().most_negative) << 1),
            ]);
        }
        // SAFETY: as the caller vouches.
        Ok(choose(unsafe { text(name) }?, &known).context("property")?.1 as c_int)
    })
}

/// # Safety
/// `words` is null or has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_code_packet(model: Option<&mut Model>, words: *mut u32, capacity: c_int) -> c_int {
    guard(FAILED, || {
        let model = present(model)?;
        let packet = model.live().map(|_| model.setup.to_packet())?;
        // SAFETY: as the caller vouches.
        unsafe { output(&packet, words, capacity) }
    })
}

/// # Safety
/// `payload` is null or has `bits` values; `codeword` is null or has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_encode(
    model: Option<&mut Model>,
    payload: *const u8,
    bits: c_int,
    codeword: *mut u8,
    capacity: c_int,
) -> c_int {
    guard(FAILED, || {
        // SAFETY: as the caller vouches.
        let payload = unsafe { input(payload, bits) }?;
        ensure!(payload.iter().all(|&bit| bit <= 1), "a payload byte is neither 0 nor 1");
        let encoded = present(model)?.setup.code.encode(&payload.iter().map(|&bit| bit == 1).collect::<Bits>())?;
        // SAFETY: as the caller vouches.
        unsafe { output(&bytes(&encoded), codeword, capacity) }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_quantise(model: Option<&mut Model>, llr: f64, word: Option<&mut c_int>) -> c_int {
    guard(FAILED, || {
        ensure!(!llr.is_nan(), "the LLR is NaN");
        *word.ok_or_else(|| Error::new("the output word is null"))? = present(model)?.format.input_word(llr);
        Ok(0)
    })
}

/// # Safety
/// `words` is null or has `count` values; `payload` is null or has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_decode(
    model: Option<&mut Model>,
    words: *const c_int,
    count: c_int,
    payload: *mut u8,
    capacity: c_int,
) -> c_int {
    guard(FAILED, || {
        let Model { setup, live, last, .. } = present(model)?;
        *last = None;
        // SAFETY: as the caller vouches.
        let words = unsafe { input(words, count) }?;
        let (decoded, _) = last.insert(live.as_mut().map_err(|error| error.clone())?.decode(setup, words)?);
        // SAFETY: as the caller vouches.
        unsafe { output(&bytes(&decoded.payload), payload, capacity) }
    })
}

/// # Safety
/// `field` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_result(model: Option<&mut Model>, field: *const c_char) -> c_int {
    guard(FAILED, || {
        let (decoded, cycles) = present(model)?.last.as_ref().ok_or_else(|| Error::new("no frame has been decoded"))?;
        let fields = [
            ("crc_first", decoded.crc[0].into()),
            ("crc_second", decoded.crc[1].into()),
            ("segment_crc", mask(&decoded.segment_crc)),
            ("stopped_early", decoded.stopped_early.into()),
            ("metric_first", decoded.metrics[0] as c_int),
            ("metric_second", decoded.metrics[1] as c_int),
        ];
        let fields = Vec::from_iter(fields.into_iter().chain(cycles.map(|cycles| ("cycles", cycles as c_int))));
        // SAFETY: as the caller vouches.
        Ok(choose(unsafe { text(field) }?, &fields).context("result field")?.1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        assert_eq!(guard(FAILED, || panic!("a planted fault")), FAILED);
        assert!(LAST_ERROR.with_borrow(|message| message.to_string_lossy().contains("internal error")));
    }
}
