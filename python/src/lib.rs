//! The native half of the Python package. It converts arguments and results, and holds no mathematics.

mod errors;
mod ideal;
mod journal;
mod numbers;
mod polynomial;
mod ring;
mod system;
mod work;

// The command, from its own source.
#[path = "../../src/bin/escalier/answer.rs"]
mod answer;
#[path = "../../src/bin/escalier/arguments.rs"]
mod arguments;
#[path = "../../src/bin/escalier/command.rs"]
mod command;
#[path = "../../src/bin/escalier/determined.rs"]
mod determined;
#[path = "../../src/bin/escalier/draft.rs"]
mod draft;
#[path = "../../src/bin/escalier/failure.rs"]
mod failure;
#[path = "../../src/bin/escalier/generate.rs"]
mod generate;
#[path = "../../src/bin/escalier/input.rs"]
mod input;
#[path = "../../src/bin/escalier/models.rs"]
mod models;
#[path = "../../src/bin/escalier/monitor.rs"]
mod monitor;
#[path = "../../src/bin/escalier/output.rs"]
mod output;
#[path = "../../src/bin/escalier/signals.rs"]
mod signals;
#[path = "../../src/bin/escalier/solve.rs"]
mod solve;
#[path = "../../src/bin/escalier/verbs.rs"]
mod verbs;

use errors::Raise;
use escalier::DynamicRing;
use escalier::field::AnyField;
use pyo3::prelude::*;
use std::ffi::OsString;

/// The one type of ring that Python sees.
type AnyRing = DynamicRing<AnyField>;

/// Runs the command, and gives its status.
#[pyfunction]
fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| command::status(words))
}

/// The names in a text, in natural order.
#[pyfunction]
fn names_in(text: &str) -> PyResult<Vec<String>> {
    escalier::text::names_in(text).raise()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<ring::Ring>()?;
    module.add_class::<polynomial::Polynomial>()?;
    module.add_class::<ideal::Ideal>()?;
    module.add_class::<journal::Journal>()?;
    module.add_class::<system::System>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(names_in, module)?)?;
    module.add_function(wrap_pyfunction!(numbers::decimal_digits, module)?)?;
    module.add_function(wrap_pyfunction!(numbers::parse_integer, module)?)?;
    module.add_function(wrap_pyfunction!(system::describe_file, module)?)
}
