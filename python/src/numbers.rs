//! Field elements as Python's numbers. Python refuses to convert long integers to and from decimal, so that is done here.

use crate::errors::input_error;
use dashu_int::IBig;
use escalier::Domain;
use escalier::field::{AnyElement, AnyField};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyType};

/// An integer in decimal.
#[pyfunction]
pub fn decimal_digits(number: &Bound<'_, PyInt>) -> PyResult<String> {
    let hexadecimal: String = number.call_method1("__format__", ("x",))?.extract()?;
    Ok(IBig::from_str_radix(&hexadecimal, 16).map_err(|_| input_error("not an integer"))?.to_string())
}

/// The integer with these decimal digits.
#[pyfunction]
pub fn parse_integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(short) = digits.parse::<i64>() {
        return Ok(short.into_pyobject(py)?.into_any());
    }
    let long: IBig = digits.parse().map_err(|_| input_error("not an integer"))?;
    py.get_type::<PyInt>().call1((format!("{long:x}"), 16))
}

/// An `int` or a `Fraction` if the text is one, and else the text.
pub fn number_or_text<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let is_integer = |part: &str| part.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    match text.split_once('/') {
        None if is_integer(text) => parse_integer(py, text),
        Some((above, below)) if is_integer(above) && is_integer(below) => {
            FRACTION.import(py, "fractions", "Fraction")?.call1((parse_integer(py, above)?, parse_integer(py, below)?))
        }
        _ => Ok(text.into_pyobject(py)?.into_any()),
    }
}

pub fn values<'py>(py: Python<'py>, field: &AnyField, elements: &[AnyElement]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    elements.iter().map(|element| number_or_text(py, &field.show(element))).collect()
}

/// Lists of values, such as points.
pub type Rows<'py> = Vec<Vec<Bound<'py, PyAny>>>;

pub fn rows<'py>(py: Python<'py>, field: &AnyField, rows: &[Vec<AnyElement>]) -> PyResult<Rows<'py>> {
    rows.iter().map(|row| values(py, field, row)).collect()
}
