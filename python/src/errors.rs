//! The library's errors as the exceptions of `escalier._errors`.

use escalier::{Error, Stop};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, Error> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let (class, details) = match &error {
                Error::Parse(fault) => ("ParseError", vec![fault.line(), fault.column()]),
                Error::PositiveDimension { dimension, .. } => ("PositiveDimensionError", vec![*dimension]),
                Error::Limit(_) | Error::ExponentOverflow => ("LimitError", vec![]),
                Error::Journal(_) => ("JournalError", vec![]),
                Error::Stopped(Stop::Time(_)) => ("TimeLimitError", vec![]),
                Error::Stopped(Stop::Memory(_)) => ("MemoryLimitError", vec![]),
                Error::Stopped(_) | Error::CheckFailed(_) => ("Error", vec![]),
                _ => ("InputError", vec![]),
            };
            exception(class, &error.to_string(), &details)
        })
    }
}

/// An exception of one of our classes, whose arguments are a message and some numbers.
pub fn exception(class: &str, message: &str, details: &[usize]) -> PyErr {
    Python::attach(|py| {
        let build = || {
            let mut arguments = vec![message.into_pyobject(py)?.into_any()];
            for detail in details {
                arguments.push(detail.into_pyobject(py)?.into_any());
            }
            py.import("escalier._errors")?.getattr(class)?.call1(PyTuple::new(py, arguments)?)
        };
        build().map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn input_error(message: &str) -> PyErr {
    exception("InputError", message, &[])
}
