//! Many frames in one call, for any decoder.

use std::ffi::{CString, c_char, c_int};
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::{FAILED, Model, guard, input, output, present};
use crate::error::{Error, ensure};
use crate::jobs::batch::{Batch, BatchDecoder};
use crate::monitor::{Event, Monitor};

/// # Safety
/// Each argument is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_open_any(config: *const c_char, overrides: *const c_char) -> Option<Box<Model>> {
    // SAFETY: as the caller vouches.
    guard(None, || Ok(Some(Model::of(unsafe { super::load(config, overrides) }?))))
}

/// # Safety
/// Each array is null, or has the values of `frames` frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_decode_batch(
    model: Option<&mut Model>,
    values: *const f64,
    frames: c_int,
    are_words: c_int,
    payloads: *mut u8,
    results: *mut f64,
) -> c_int {
    guard(FAILED, || {
        let Model { config, batch, setup, warnings, .. } = present(model)?;
        let config = config.as_ref().ok_or_else(|| Error::new("a set's model decodes one frame at a time"))?;
        let count = frames.checked_mul(setup.code.sent_bits() as c_int);
        // SAFETY: as the caller vouches.
        let values = unsafe { input(values, count.ok_or_else(|| Error::new("a batch has fewer than 2^31 values"))?) }?;
        let warnings = Mutex::new(warnings);
        let hear = |event: Event| {
            if let Event::Warning(warning) = event {
                warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning.to_string());
            }
            ControlFlow::Continue(())
        };
        let (decoder, monitor) = (batch.get_or_insert_with(|| BatchDecoder::new(config)), Monitor::new(&hear));
        let Batch { payloads: bits, crc, segment_crc, stopped_early, metrics, cycles, .. } = if are_words != 0 {
            let words = Vec::from_iter(values.iter().map(|&value| value as i32));
            let wrong = words.iter().zip(values).find(|&(&word, &value)| f64::from(word) != value);
            ensure!(wrong.is_none(), "a word is a whole number of 32 bits, and not {}", wrong.map_or(0.0, |it| *it.1));
            decoder.decode_words(&words, None, monitor)?
        } else {
            decoder.decode(values, None, monitor)?
        };
        let fields = (0..crc.len()).flat_map(|frame| {
            let [first, second, stopped] = [crc[frame][0], crc[frame][1], stopped_early[frame]].map(f64::from);
            let cycles = cycles.as_ref().map_or(f64::NAN, |cycles| cycles[frame] as f64);
            let segments = super::mask(&segment_crc[frame * setup.code.segments()..][..setup.code.segments()]);
            [first, second, stopped, metrics[frame][0], metrics[frame][1], cycles, segments.into()]
        });
        // SAFETY: as the caller vouches.
        unsafe { output(&bits, payloads, c_int::MAX).and(output(&Vec::from_iter(fields), results, c_int::MAX)) }?;
        Ok(frames)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_warning(model: Option<&mut Model>) -> *const c_char {
    let Some(model) = model.filter(|model| !model.warnings.is_empty()) else { return c"".as_ptr() };
    model.lent = CString::new(model.warnings.remove(0).replace('\0', "?")).unwrap_or_default();
    model.lent.as_ptr()
}
