//! `escalier.Polynomial`.

use crate::AnyRing;
use crate::errors::{Raise, input_error};
use crate::numbers::number_or_text;
use crate::ring::Ring;
use crate::work::interruptible;
use escalier::field::AnyElement;
use escalier::monomial::Exponents;
use escalier::{Domain, Error, PolynomialRing, Style};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyZeroDivisionError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use std::sync::Arc;

/// With fewer products of terms, an operation runs at once.
const FEW_PRODUCTS: usize = 1 << 12;

pub type Inner = escalier::Polynomial<AnyRing>;

/// A polynomial of a `Ring`. It never changes.
#[pyclass(frozen, from_py_object, module = "escalier")]
#[derive(Clone)]
pub struct Polynomial(pub Arc<Inner>);

impl From<Inner> for Polynomial {
    fn from(inner: Inner) -> Self {
        Self(inner.into())
    }
}

type Operation = fn(&Inner, &Inner) -> Result<Inner, Error>;

impl Polynomial {
    pub fn inner(&self) -> Inner {
        (*self.0).clone()
    }

    /// The value of a constant polynomial.
    pub fn constant(&self) -> PyResult<AnyElement> {
        if !self.0.is_constant() {
            return Err(input_error(&format!("{} is not a constant", self.0)));
        }
        Ok(self.0.leading_coefficient().cloned().unwrap_or_else(|| self.0.ring().field().zero_element()))
    }

    /// A polynomial, or a number as a constant. `None` for anything else.
    fn operand(&self, other: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let ring = self.0.ring();
        if let Ok(polynomial) = other.cast::<Self>() {
            return Ok(Some(polynomial.get().clone()));
        }
        if let Ok(small) = other.extract::<i64>() {
            return Ok(Some(ring.constant(ring.field().integer(small)).into()));
        }
        let text: Option<String> =
            other.py().import("escalier._text")?.call_method1("of_number", (other,))?.extract()?;
        text.map(|text| self.ring().parse(other.py(), text)).transpose()
    }

    fn operate(&self, other: &Bound<'_, PyAny>, operation: Operation) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let Some(other) = self.operand(other)? else { return Ok(py.NotImplemented()) };
        let own = self.clone();
        // Arithmetic in parameters can be long even on one term.
        let is_small =
            own.0.terms().len() * other.0.terms().len() < FEW_PRODUCTS && own.0.ring().field().parameters().is_empty();
        Self::from(interruptible(py, is_small, move || operation(&own.0, &other.0))?).into_py_any(py)
    }

    fn at_length<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Inner) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.clone();
        interruptible(py, false, move || work(&own.0))
    }

    /// A variable, given by its name or as a polynomial.
    fn index(&self, variable: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.0.ring().index_of(&variable.str()?.to_cow()?).raise()
    }
}

fn quotient(above: &Inner, below: &Inner) -> Result<Inner, Error> {
    let inexact = || Error::InvalidArgument(format!("the division by {below} leaves a remainder"));
    above.exact_quotient(below)?.ok_or_else(inexact)
}

#[pymethods]
impl Polynomial {
    /// The ring.
    #[getter]
    fn ring(&self) -> Ring {
        Ring(self.0.ring().clone())
    }

    /// The exponents and the coefficient of each term, largest first.
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let terms = PyList::empty(py);
        for (monomial, coefficient) in self.0.terms() {
            terms.append((
                PyTuple::new(py, monomial.exponents())?,
                number_or_text(py, &self.0.ring().field().show(coefficient))?,
            ))?;
        }
        Ok(terms)
    }

    /// The total degree, or that in one variable. It is `None` for zero.
    #[pyo3(signature = (variable = None))]
    fn degree(&self, variable: Option<&Bound<'_, PyAny>>) -> PyResult<Option<u64>> {
        match variable {
            Some(variable) => Ok(self.0.degree_in(self.index(variable)?).raise()?.map(u64::from)),
            None => Ok(self.0.degree()),
        }
    }

    /// The multiple with the leading coefficient 1, or zero.
    fn monic(&self, py: Python<'_>) -> PyResult<Self> {
        self.at_length(py, |own| Ok(own.monic().into()))
    }

    /// The partial derivative.
    fn derivative(&self, variable: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.derivative(self.index(variable)?).map(Self::from).raise()
    }

    /// The coefficient of each power of a variable, lowest first.
    fn coefficients_in(&self, variable: &Bound<'_, PyAny>) -> PyResult<Vec<Self>> {
        Ok(self.0.coefficients_in(self.index(variable)?).raise()?.into_iter().map(Self::from).collect())
    }

    /// Replaces variables by numbers, texts or polynomials, all at once. It takes a mapping, such as a solution.
    fn substitute(&self, py: Python<'_>, values: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut images = self.0.ring().variable_list();
        for item in values.call_method0("items")?.try_iter()? {
            let (variable, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item?.extract()?;
            images[self.index(&variable)?] = self.ring().__call__(py, &value)?.inner();
        }
        self.at_length(py, move |own| own.compose(&images).map(Self::from))
    }

    /// The monic greatest common divisor.
    fn gcd(&self, py: Python<'_>, other: Self) -> PyResult<Self> {
        self.at_length(py, move |own| own.gcd(&other.0).map(Self::from))
    }

    /// The monic product of the distinct irreducible factors.
    fn square_free_part(&self, py: Python<'_>) -> PyResult<Self> {
        self.at_length(py, |own| own.square_free_part().map(Self::from))
    }

    /// The determinant of Sylvester's matrix in a variable.
    fn resultant(&self, other: Self, variable: &Bound<'_, PyAny>) -> PyResult<Self> {
        let index = self.index(variable)?;
        self.at_length(variable.py(), move |own| own.resultant(&other.0, index).map(Self::from))
    }

    /// The discriminant in a variable.
    fn discriminant(&self, variable: &Bound<'_, PyAny>) -> PyResult<Self> {
        let index = self.index(variable)?;
        self.at_length(variable.py(), move |own| own.discriminant(index).map(Self::from))
    }

    /// The monic irreducible factors of a polynomial in one variable, with their multiplicities.
    fn factor(&self, py: Python<'_>) -> PyResult<Vec<(Self, usize)>> {
        self.at_length(py, |own| Ok(own.factor()?.into_iter().map(|(factor, count)| (factor.into(), count)).collect()))
    }

    /// The text for people: with residues above p/2 as negative numbers, with blanks, or as LaTeX.
    #[pyo3(signature = (*, signed = true, spaced = true, latex = false))]
    fn styled(&self, signed: bool, spaced: bool, latex: bool) -> String {
        self.0.styled(Style::new().signed(signed).spaced(spaced).latex(latex))
    }

    fn _repr_latex_(&self) -> String {
        format!("${}$", self.styled(true, true, true))
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }

    fn __len__(&self) -> usize {
        self.0.terms().len()
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        match self.operand(other) {
            Ok(Some(operand)) => (self.0 == operand.0).into_py_any(other.py()),
            _ => Ok(other.py().NotImplemented()),
        }
    }

    /// A constant has the hash of its number, which it equals.
    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        number_or_text(py, &self.0.to_string())?.hash()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((self.ring().into_bound_py_any(py)?, (self.0.to_string(),)))
    }

    fn __neg__(&self) -> Self {
        (-&*self.0).into()
    }

    fn __pos__(&self) -> Self {
        self.clone()
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.operate(other, Inner::checked_add)
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__add__(other)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.operate(other, Inner::checked_sub)
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.operate(other, |own, other| other.checked_sub(own))
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.operate(other, Inner::checked_mul)
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__mul__(other)
    }

    /// By a constant, or by a polynomial that leaves no remainder.
    fn __truediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        if self.operand(other)?.is_some_and(|divisor| divisor.0.is_zero()) {
            return Err(PyZeroDivisionError::new_err("division by zero in this field"));
        }
        self.operate(other, quotient)
    }

    fn __rtruediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.operate(other, |own, other| quotient(other, own))
    }

    /// The parser does it, as that refuses a huge power before any work.
    fn __pow__(&self, exponent: &Bound<'_, PyAny>, modulus: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let (Ok(power), None) = (exponent.extract::<u32>(), modulus) else {
            return Err(input_error("the exponent must be a natural number below 2^31, with no modulus"));
        };
        self.ring().parse(exponent.py(), format!("({})^{power}", self.0))
    }
}
