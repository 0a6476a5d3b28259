//! The questions of `escalier.Ideal`, on plain lists.

use crate::AnyRing;
use crate::errors::Raise;
use crate::numbers::{Rows, number_or_text, rows};
use crate::polynomial::{Inner, Polynomial};
use crate::ring::Ring;
use crate::work::{Control, Settings, lock};
use escalier::{Error, Guesses, Interval, PolynomialRing, Search, svg};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};

pub type Questioned = escalier::Ideal<AnyRing>;

#[pyclass(frozen, module = "escalier._native")]
pub struct Ideal {
    /// Without a budget, and with no basis.
    pub plain: Arc<Questioned>,
    settings: Settings,
    /// The ideal with what it has found so far. A question takes it, and gives it back unless it fails.
    kept: Mutex<Option<(Arc<Questioned>, Control)>>,
}

/// The ring and the generators of another ideal, and how sure they are.
type Derived = (Ring, Vec<Polynomial>, String);

fn wrap(polynomials: &[Inner]) -> Vec<Polynomial> {
    polynomials.iter().cloned().map(Polynomial::from).collect()
}

fn derived(ideal: &Questioned) -> Derived {
    (Ring(ideal.ring().clone()), wrap(ideal.generators()), ideal.statistics().certainty.to_string())
}

/// For each interval, both ends.
fn ends<'py>(py: Python<'py>, sides: &[Interval]) -> PyResult<Rows<'py>> {
    let ends =
        |side: &Interval| [side.lower(), side.upper()].iter().map(|end| number_or_text(py, &end.to_string())).collect();
    sides.iter().map(ends).collect()
}

/// No point or one; or `None` if the search gave up.
pub fn searched<E>(search: Search<E>) -> Option<Vec<Vec<E>>> {
    match search {
        Search::Found(point) => Some(vec![point]),
        Search::NoPoint => Some(Vec::new()),
        _ => None,
    }
}

impl Ideal {
    pub fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Questioned) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.ask_within(py, self.settings.timeout, question)
    }

    fn ask_within<T: Send + 'static>(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        question: impl FnOnce(&Questioned) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let kept = lock(&self.kept).take();
        let (ideal, control) = match kept {
            Some(kept) => kept,
            None => {
                let control = self.settings.control()?;
                (Arc::new((*self.plain).clone().options(control.options.clone())), control)
            }
        };
        let asked = ideal.clone();
        let answer = self.settings.wait(py, &control, timeout, move || question(&asked))?;
        *lock(&self.kept) = Some((ideal, control));
        Ok(answer)
    }

    fn with_other(
        &self,
        py: Python<'_>,
        other: &Self,
        operation: fn(&Questioned, &Questioned) -> Result<Questioned, Error>,
    ) -> PyResult<Derived> {
        let other = other.plain.clone();
        self.ask(py, move |ideal| Ok(derived(&operation(ideal, &other)?)))
    }
}

#[pymethods]
impl Ideal {
    #[new]
    fn new(ring: &Ring, generators: Vec<Polynomial>, settings: Settings) -> Self {
        Self { plain: ring.0.ideal(generators.iter().map(Polynomial::inner)).into(), settings, kept: Mutex::default() }
    }

    fn certainty(&self) -> String {
        let kept = lock(&self.kept);
        kept.as_ref().map_or(&self.plain, |kept| &kept.0).statistics().certainty.to_string()
    }

    /// The polynomials, and the denominators as constants.
    fn basis(&self, py: Python<'_>) -> PyResult<(Vec<Polynomial>, Vec<Polynomial>)> {
        self.ask(py, |ideal| {
            let basis = ideal.groebner_basis()?;
            let denominators = basis.denominators().into_iter().map(|own| ideal.ring().constant(own).into()).collect();
            Ok((wrap(basis.polynomials()), denominators))
        })
    }

    /// The dimension, the degree and the series, as far as they are text.
    fn hilbert_series(&self, py: Python<'_>) -> PyResult<(Option<usize>, String, String)> {
        self.ask(py, |ideal| {
            ideal.hilbert_series().map(|series| (series.dimension(), series.degree().to_string(), series.to_string()))
        })
    }

    fn normal_form(&self, py: Python<'_>, polynomial: Polynomial) -> PyResult<Polynomial> {
        self.ask(py, move |ideal| ideal.normal_form(&polynomial.0).map(Polynomial::from))
    }

    fn contains(&self, py: Python<'_>, polynomial: Polynomial) -> PyResult<bool> {
        self.ask(py, move |ideal| ideal.contains(&polynomial.0))
    }

    fn radical_contains(&self, py: Python<'_>, polynomial: Polynomial) -> PyResult<bool> {
        self.ask(py, move |ideal| ideal.radical_contains(&polynomial.0))
    }

    fn contains_ideal(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let other = other.plain.clone();
        self.ask(py, move |ideal| ideal.contains_ideal(&other))
    }

    fn cofactors(&self, py: Python<'_>, member: Polynomial) -> PyResult<Option<Vec<Polynomial>>> {
        self.ask(py, move |ideal| Ok(ideal.cofactors(&member.0)?.as_deref().map(wrap)))
    }

    fn basis_cofactors(&self, py: Python<'_>) -> PyResult<Vec<Vec<Polynomial>>> {
        self.ask(py, |ideal| Ok(ideal.basis_cofactors()?.iter().map(|row| wrap(row)).collect()))
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<Option<Vec<Polynomial>>> {
        self.ask(py, |ideal| Ok(ideal.certificate()?.map(|certificate| wrap(certificate.cofactors()))))
    }

    fn sum(&self, py: Python<'_>, other: &Self) -> PyResult<Derived> {
        self.with_other(py, other, Questioned::sum)
    }

    fn product(&self, py: Python<'_>, other: &Self) -> PyResult<Derived> {
        self.with_other(py, other, Questioned::product)
    }

    fn intersection(&self, py: Python<'_>, other: &Self) -> PyResult<Derived> {
        self.with_other(py, other, Questioned::intersection)
    }

    fn quotient(&self, py: Python<'_>, other: &Self) -> PyResult<Derived> {
        self.with_other(py, other, Questioned::quotient)
    }

    fn saturation(&self, py: Python<'_>, other: &Self) -> PyResult<Derived> {
        self.with_other(py, other, Questioned::saturation)
    }

    fn eliminate(&self, py: Python<'_>, names: Vec<String>) -> PyResult<Derived> {
        self.ask(py, move |ideal| Ok(derived(&ideal.eliminate_named(&names)?)))
    }

    fn homogenize(&self, py: Python<'_>, target: &Ring) -> PyResult<Derived> {
        let target = target.0.clone();
        self.ask(py, move |ideal| Ok(derived(&ideal.homogenize(&target)?)))
    }

    fn dehomogenize(&self, py: Python<'_>, target: &Ring) -> PyResult<Derived> {
        let target = target.0.clone();
        self.ask(py, move |ideal| Ok(derived(&ideal.dehomogenize(&target)?)))
    }

    fn radical(&self, py: Python<'_>) -> PyResult<Derived> {
        self.ask(py, |ideal| Ok(derived(&ideal.radical()?)))
    }

    fn with_field_equations(&self) -> PyResult<Derived> {
        Ok(derived(&self.plain.with_field_equations().raise()?))
    }

    /// Each with its degree and its multiplicity.
    fn prime_components(&self, py: Python<'_>) -> PyResult<Vec<(Derived, usize, usize)>> {
        self.ask(py, |ideal| {
            Ok(ideal
                .prime_components()?
                .iter()
                .map(|own| (derived(own.ideal()), own.degree(), own.multiplicity()))
                .collect())
        })
    }

    fn count_solutions_in_closure(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, Questioned::count_solutions_in_closure)
    }

    fn solve<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        rows(py, self.plain.ring().field(), &self.ask(py, Questioned::solve)?)
    }

    fn find_point<'py>(&self, py: Python<'py>) -> PyResult<Option<Rows<'py>>> {
        searched(self.ask(py, Questioned::find_point)?)
            .map(|points| rows(py, self.plain.ring().field(), &points))
            .transpose()
    }

    fn count_guesses(&self, guessed: usize) -> PyResult<u64> {
        Ok(Guesses::new(guessed).numbers(self.plain.ring()).raise()?.end)
    }

    fn solve_guesses<'py>(
        &self,
        py: Python<'py>,
        guessed: usize,
        start: u64,
        end: u64,
        timeout: Option<f64>,
    ) -> PyResult<Rows<'py>> {
        let points =
            self.ask_within(py, timeout, move |ideal| ideal.solve_hybrid(Guesses::new(guessed).range(start..end)))?;
        rows(py, self.plain.ring().field(), &points)
    }

    fn real_solutions<'py>(&self, py: Python<'py>, digits: usize) -> PyResult<Vec<Rows<'py>>> {
        self.ask(py, move |ideal| ideal.real_solutions(digits))?.iter().map(|sides| ends(py, sides)).collect()
    }

    /// For each, the real parts and the imaginary parts.
    fn complex_solutions<'py>(&self, py: Python<'py>, digits: usize) -> PyResult<Vec<(Rows<'py>, Rows<'py>)>> {
        let boxes = self.ask(py, move |ideal| ideal.complex_solutions(digits))?;
        boxes.iter().map(|found| Ok((ends(py, found.real_parts())?, ends(py, found.imaginary_parts())?))).collect()
    }

    /// For each component, its parameter; and its minimal polynomial, its denominator and then its numerators.
    fn parametrize<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Polynomial, Rows<'py>)>> {
        let mut components = Vec::new();
        for own in self.ask(py, Questioned::parametrize)? {
            let lists = [&[own.minimal_polynomial().to_vec(), own.denominator().to_vec()], own.numerators()].concat();
            components.push((own.parameter().clone().into(), rows(py, self.plain.ring().field(), &lists)?));
        }
        Ok(components)
    }

    fn draw_staircase(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |ideal| svg::staircase(&ideal.groebner_basis()?))
    }

    fn draw_solutions(&self, py: Python<'_>, x: String, y: String) -> PyResult<String> {
        self.ask(py, move |ideal| svg::solutions(ideal, [ideal.ring().index_of(&x)?, ideal.ring().index_of(&y)?]))
    }
}
