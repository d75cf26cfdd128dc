//! `pppolar._native`, which `python/pppolar` wraps. Options and reports cross as JSON, and frames as NumPy arrays.

mod config;
mod jobs;
mod set;
mod watch;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(pppolar, Error, PyException, "Bad input, or a file or tool that could not be used.");

impl From<crate::Error> for PyErr {
    fn from(error: crate::Error) -> Self {
        Error::new_err(error.to_string())
    }
}

/// Runs the `pppolar` command, and gives its exit status.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| crate::cli::run_with(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    if let Ok(file) = module.filename().and_then(|file| file.extract()) {
        let _ = crate::jobs::rtl::library::EXTENSION_MODULE.set(file);
    }
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<config::Config>()?;
    module.add_class::<set::VectorSet>()?;
    module.add_function(wrap_pyfunction!(jobs::run_job, module)?)?;
    module.add_function(wrap_pyfunction!(jobs::pack_mib, module)?)?;
    module.add_function(wrap_pyfunction!(jobs::unpack_mib, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
