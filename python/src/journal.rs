//! The journal of a hybrid run, on plain lists.

use crate::AnyRing;
use crate::errors::Raise;
use crate::ideal::Ideal;
use crate::numbers::{Rows, rows};
use crate::polynomial::Polynomial;
use escalier::{Guesses, PolynomialRing};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(module = "escalier._native")]
pub struct Journal {
    ring: AnyRing,
    journal: escalier::Journal<AnyRing>,
}

#[pymethods]
impl Journal {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, ideal: &Ideal, guessed: usize, start: u64, end: u64) -> PyResult<Self> {
        let journal =
            py.detach(|| escalier::Journal::open(path, &ideal.plain, Guesses::new(guessed).range(start..end)));
        Ok(Self { ring: ideal.plain.ring().clone(), journal: journal.raise()? })
    }

    fn pending(&self) -> Vec<(u64, u64)> {
        self.journal.pending().into_iter().map(|range| (range.start, range.end)).collect()
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        rows(py, self.ring.field(), &self.journal.points())
    }

    /// The coordinates are constant polynomials.
    fn record(&mut self, py: Python<'_>, start: u64, end: u64, points: Vec<Vec<Polynomial>>) -> PyResult<()> {
        let points =
            points.iter().map(|point| point.iter().map(Polynomial::constant).collect()).collect::<PyResult<_>>()?;
        py.detach(|| self.journal.record(start..end, points)).raise()
    }
}
