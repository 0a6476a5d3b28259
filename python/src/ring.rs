//! `escalier.Ring`.

use crate::AnyRing;
use crate::errors::Raise;
use crate::polynomial::Polynomial;
use crate::work::interruptible;
use escalier::field::AnyField;
use escalier::text::{HeaderOptions, field_line};
use escalier::{Domain, Error, PolynomialRing, SystemFile};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Without powers of brackets, a shorter text is read at once.
const SHORT_TEXT: usize = 1 << 12;

/// The polynomials in some variables, largest first, over a field and in a term order.
#[pyclass(frozen, eq, module = "escalier")]
#[derive(Clone, PartialEq)]
pub struct Ring(pub AnyRing);

/// The field of a field line, with more parameters.
pub fn field_of(line: &str, parameters: &[String]) -> Result<AnyField, Error> {
    let mut options = HeaderOptions::new().variables("_no_variable").field(line);
    if !parameters.is_empty() {
        options = options.parameters(parameters.join(","));
    }
    SystemFile::from_bytes_with("", &options)?.field()
}

fn is_short(text: &str) -> bool {
    text.len() < SHORT_TEXT && !text.contains('(')
}

#[pymethods]
impl Ring {
    #[new]
    #[pyo3(signature = (variables, field = None, order = "degrevlex", parameters = None))]
    fn new<'py>(
        py: Python<'py>,
        variables: Bound<'py, PyAny>,
        field: Option<Bound<'py, PyAny>>,
        order: &str,
        parameters: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Self> {
        let text = py.import("escalier._text")?;
        let names = |given: Option<Bound<'py, PyAny>>| text.call_method1("names", (given,))?.extract::<Vec<String>>();
        let line: String = text.call_method1("field_line", (field,))?.extract()?;
        let field = field_of(&line, &names(parameters)?).raise()?;
        AnyRing::with(field, order.parse().raise()?, names(Some(variables))?).map(Self).raise()
    }

    /// The variables' names.
    #[getter]
    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.0.names())
    }

    /// The variables, as polynomials.
    #[getter]
    fn variables<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.0.variable_list().into_iter().map(Polynomial::from))
    }

    /// The field line.
    #[getter]
    fn field(&self) -> String {
        field_line(self.0.field()).unwrap_or_default()
    }

    /// The term order.
    #[getter]
    fn order(&self) -> String {
        self.0.order().to_string()
    }

    /// The names of the field's parameters.
    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.0.field().parameters())
    }

    /// The names that the field has for elements: its generator, and its parameters.
    #[getter]
    fn field_names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.0.field().named_elements().into_iter().map(|named| named.0))
    }

    /// Reads a polynomial, or an equation a = b as a - b.
    pub fn parse(&self, py: Python<'_>, text: String) -> PyResult<Polynomial> {
        let ring = self.0.clone();
        interruptible(py, is_short(&text), move || ring.parse(&text)).map(Polynomial::from)
    }

    /// Reads a list of polynomials or equations, with commas between them. Without commas each line is one, unless it
    /// starts with a sign.
    fn parse_system(&self, py: Python<'_>, text: String) -> PyResult<Vec<Polynomial>> {
        py.import("escalier._text")?.call_method1("warn_of_joined_lines", (&text,))?;
        let ring = self.0.clone();
        Ok(interruptible(py, is_short(&text), move || ring.parse_system(&text))?
            .into_iter()
            .map(Polynomial::from)
            .collect())
    }

    /// A polynomial of this ring, from a text, a number, or a polynomial of a ring that has the same names.
    pub fn __call__(&self, py: Python<'_>, value: &Bound<'_, PyAny>) -> PyResult<Polynomial> {
        if let Ok(polynomial) = value.cast::<Polynomial>() {
            let polynomial = polynomial.get();
            return match polynomial.0.ring() {
                ring if *ring == self.0 => Ok(polynomial.clone()),
                ring if ring.field() == self.0.field() => polynomial.0.move_to(&self.0).map(Polynomial::from).raise(),
                _ => self.parse(py, polynomial.0.to_string()),
            };
        }
        self.parse(py, py.import("escalier._text")?.call_method1("of_value", (value,))?.extract()?)
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.names().hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(&self) -> String {
        format!("Ring({:?}, {:?}, {:?})", self.0.names().join(","), self.field(), self.order())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<String>, String, String)) {
        (py.get_type::<Self>(), (self.0.names().to_vec(), self.field(), self.order()))
    }
}
