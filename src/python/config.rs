//! A configuration, and the batches that go through it.

use std::path::PathBuf;
use std::sync::OnceLock;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::watch::watched;
use crate::jobs::batch::{self, Batch, BatchDecoder};

#[pyclass(frozen, module = "pppolar._native")]
pub(super) struct Config {
    pub inner: crate::Config,
    /// Made at the first batch, since it ticks the hardware model.
    decoder: OnceLock<BatchDecoder>,
}

impl From<crate::Config> for Config {
    fn from(inner: crate::Config) -> Self {
        Self { inner, decoder: OnceLock::new() }
    }
}

/// Frames end to end.
#[derive(FromPyObject)]
enum Frames<'py> {
    Double(PyReadonlyArray1<'py, f64>),
    Single(PyReadonlyArray1<'py, f32>),
    Words(PyReadonlyArray1<'py, i32>),
}

#[pymethods]
impl Config {
    #[new]
    fn new(py: Python, source: Option<PathBuf>, overrides: Vec<String>) -> PyResult<Self> {
        Ok(py.detach(|| crate::Config::load(source.as_deref(), &overrides))?.into())
    }

    #[staticmethod]
    fn from_yaml(py: Python, text: &str) -> PyResult<Self> {
        Ok(py.detach(|| crate::Config::from_yaml(text))?.into())
    }

    fn with_overrides(&self, py: Python, overrides: Vec<String>) -> PyResult<Self> {
        Ok(py.detach(|| self.inner.with(&overrides))?.into())
    }

    fn resolved(&self) -> String {
        self.inner.resolved.to_string()
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(ToString::to_string).collect()
    }

    /// N, the sent bits, the payload bits and the segments.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        let code = self.inner.code();
        (code.length(), code.sent_bits(), code.payload_bits(), code.segments())
    }

    fn parameters(&self) -> PyResult<Vec<(&'static str, usize)>> {
        self.inner.require_hardware()?;
        Ok(self.inner.design().parameters().into_iter().collect())
    }

    fn code_packet(&self) -> PyResult<Vec<u32>> {
        self.inner.require_hardware()?;
        Ok(self.inner.setup().to_packet())
    }

    fn encode<'py>(
        &self,
        payloads: PyReadonlyArray1<u8>,
        listener: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let payloads = payloads.as_slice()?;
        Ok(watched(listener, |monitor| batch::encode(&self.inner, payloads, monitor))?.into_pyarray(listener.py()))
    }

    fn quantise<'py>(&self, py: Python<'py>, llrs: PyReadonlyArray1<f64>) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let llrs = llrs.as_slice()?;
        Ok(py.detach(|| batch::quantise(&self.inner, llrs))?.into_pyarray(py))
    }

    /// The fields of a [`Batch`], each as one flat array.
    fn decode<'py>(
        &self,
        frames: Frames,
        threads: Option<usize>,
        listener: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let decoder = self.decoder.get_or_init(|| BatchDecoder::new(&self.inner));
        let Batch { payloads, crc, segment_crc, stopped_early, metrics, cycles } = match &frames {
            Frames::Double(llrs) => {
                let llrs = llrs.as_slice()?;
                watched(listener, |monitor| decoder.decode(llrs, threads, monitor))
            }
            Frames::Single(llrs) => {
                let llrs = llrs.as_slice()?;
                watched(listener, |monitor| decoder.decode(llrs, threads, monitor))
            }
            Frames::Words(words) => {
                let words = words.as_slice()?;
                watched(listener, |monitor| decoder.decode_words(words, threads, monitor))
            }
        }?;
        let (py, fields) = (listener.py(), PyDict::new(listener.py()));
        fields.set_item("payload", payloads.into_pyarray(py))?;
        fields.set_item("crc", crc.into_flattened().into_pyarray(py))?;
        fields.set_item("segment_crc", segment_crc.into_pyarray(py))?;
        fields.set_item("stopped_early", stopped_early.into_pyarray(py))?;
        fields.set_item("metrics", metrics.into_flattened().into_pyarray(py))?;
        fields.set_item("cycles", cycles.map(|cycles| cycles.into_pyarray(py)))?;
        Ok(fields)
    }
}
