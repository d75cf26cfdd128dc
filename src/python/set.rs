//! A vector set, read back.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::Bits;
use crate::jobs::vectors::{Frame, Set};

#[pyclass(frozen, module = "pppolar._native")]
pub(super) struct VectorSet(Set);

#[pymethods]
impl VectorSet {
    #[new]
    fn new(py: Python, folder: PathBuf) -> PyResult<Self> {
        Ok(Self(py.detach(|| Set::open(folder))?))
    }

    fn __len__(&self) -> usize {
        self.0.frame_count() as usize
    }

    fn manifest(&self) -> String {
        self.0.description().to_string()
    }

    fn frames(&self) -> PyResult<Frames> {
        Ok(Frames(Box::new(self.0.frames()?)))
    }
}

#[pyclass(module = "pppolar._native")]
struct Frames(Box<dyn Iterator<Item = crate::Result<Frame>> + Send + Sync>);

#[pymethods]
impl Frames {
    fn __iter__(frames: PyRef<Self>) -> PyRef<Self> {
        frames
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let Some(frame) = self.0.next().transpose()? else { return Ok(None) };
        let bytes = |bits: Bits| PyArray1::from_iter(py, bits.into_iter().map(u8::from));
        let fields = PyDict::new(py);
        fields.set_item("kind", frame.kind)?;
        fields.set_item("ebn0", frame.ebn0)?;
        fields.set_item("sent", frame.sent.map(bytes))?;
        fields.set_item("code_packet", frame.code_packet)?;
        fields.set_item("words", frame.words.into_pyarray(py))?;
        fields.set_item("payload", bytes(frame.payload))?;
        fields.set_item("crc", <(_, _)>::from(frame.crc))?;
        fields.set_item("segment_crc", frame.segment_crc)?;
        fields.set_item("stopped_early", frame.stopped_early)?;
        fields.set_item("metrics", <(_, _)>::from(frame.metrics))?;
        fields.set_item("cycles", frame.cycles)?;
        fields.set_item("encoded", frame.encoded.map(bytes))?;
        Ok(Some(fields))
    }
}
