//! The model of a vector set's decoder, which takes any code that fits it and measures coverage.

use std::ffi::{CString, c_char, c_int};

use super::{FAILED, Model, guard, input, output, present, text};
use crate::error::{Error, ensure};
use crate::hw::Setup;
use crate::vectors::{Live, VectorSet};

/// # Safety
/// `folder` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_open_set(folder: *const c_char) -> Option<Box<Model>> {
    guard(None, || {
        // SAFETY: as the caller vouches.
        let set = VectorSet::open(unsafe { text(folder) }?.as_ref())?;
        set.check_sums().and_then(|()| set.require_decoder("this model"))?;
        let first = set.frames()?.next().ok_or_else(|| Error::new("the set has no frames"))??;
        let mut model = Model::new(first.setup, set.design().format, Ok(Live::new(&set.subject()?, true)));
        model.frames = Box::new(set.frames()?);
        Ok(Some(model))
    })
}

/// # Safety
/// `words` is null or has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_next_frame(model: Option<&mut Model>, words: *mut c_int, capacity: c_int) -> c_int {
    guard(FAILED, || {
        let model = present(model)?;
        let Some(frame) = model.frames.next().transpose()? else { return Ok(0) };
        model.setup = frame.setup;
        // SAFETY: as the caller vouches.
        unsafe { output(&frame.words, words, capacity) }
    })
}

/// # Safety
/// `packet` is null or has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_load_code(model: Option<&mut Model>, packet: *const u32, count: c_int) -> c_int {
    guard(FAILED, || {
        // SAFETY: as the caller vouches.
        let (model, packet) = (present(model)?, unsafe { input(packet, count) }?);
        ensure!(model.config.is_none(), "only a model from pppolar_open_set takes other codes");
        ensure!(!packet.is_empty(), "the code packet is empty");
        let (setup, design) = (Setup::from_packet(packet)?, model.live()?.subject().design);
        ensure!(design.takes(&setup.code), "the code does not fit the set's design");
        model.setup = Setup { code: setup.code.laid_out(model.setup.code.layout())?, ..setup };
        Ok(0)
    })
}

/// # Safety
/// `words` is null or has `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pppolar_admit(model: Option<&mut Model>, words: *mut c_int, count: c_int) -> c_int {
    guard(FAILED, || {
        let model = present(model)?;
        // SAFETY: as the caller vouches.
        let (subject, mut frame) =
            (model.live()?.subject(), model.live()?.frame(&model.setup, unsafe { input(words, count) }?)?);
        subject.admit(&mut frame);
        // SAFETY: as the caller vouches.
        unsafe { output(&frame.words, words, count) }.map(|_| subject.stands(&frame).into())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn pppolar_bin(model: Option<&mut Model>, index: c_int, frames: Option<&mut c_int>) -> *const c_char {
    guard(c"".as_ptr(), || {
        let model = present(model)?;
        let (name, hits) = model.live()?.bins.get(index as usize).cloned().unwrap_or_default();
        *frames.ok_or_else(|| Error::new("the output count is null"))? = hits.try_into().unwrap_or(c_int::MAX);
        model.lent = CString::new(name).unwrap_or_default();
        Ok(model.lent.as_ptr())
    })
}
