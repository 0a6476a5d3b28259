//! Dense polynomials in one variable, with subquadratic products, division and gcd.

mod division;
mod euclid;
mod factor;
mod product;
pub(crate) mod real;

pub(crate) use division::Modulus;

use crate::control::{Budget, Call, Result};
use crate::field::{Domain, Finite, write::write_dense};
use crate::kernel::ntt::Convolution;
use std::sync::{Arc, OnceLock};

/// The polynomials in one variable over a field.
///
/// A polynomial is its coefficients, lowest first. Results have no trailing zeros, so zero is empty.
/// Products use number-theoretic transforms over prime fields, and Karatsuba's method elsewhere.
///
/// ```
/// use escalier::{UnivariateRing, field::PrimeField};
///
/// let ring = UnivariateRing::new(PrimeField::new(101)?);
/// assert_eq!(ring.roots(&ring.multiply(&[1, 0, 1], &[0, 0, 1]))?, [0, 10, 91]);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct UnivariateRing<D: Domain> {
    field: D,
    finite: Option<Finite<D::Element>>,
    convolution: Arc<OnceLock<Option<Convolution>>>,
    budget: Budget,
    /// What the field says of its own parameters, once it has been asked.
    soundness: OnceLock<Result<()>>,
}

impl<D: Domain> UnivariateRing<D> {
    /// The ring over `field`. For a [`Field`](crate::Field) type, pass its zero.
    ///
    /// Its methods need coefficients in the form of [`Domain::normalize`].
    pub fn new(field: D) -> Self {
        Self {
            finite: field.as_finite(),
            field,
            convolution: Arc::default(),
            budget: Budget::new(),
            soundness: OnceLock::new(),
        }
    }

    /// Bounds the operations that return a `Result`.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Starts a call that can fail. It does if the field is no field.
    fn enter(&self) -> Result<Call> {
        self.soundness.get_or_init(|| self.field.check_parameters()).clone()?;
        Ok(self.budget.enter())
    }

    /// a + b.
    pub fn add(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.combine(a, b, D::sum)
    }

    /// a − b.
    pub fn subtract(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        self.combine(a, b, D::difference)
    }

    /// The multiple with leading coefficient 1, or zero.
    pub fn monic(&self, a: &[D::Element]) -> Vec<D::Element> {
        let a = self.significant(a);
        a.last().and_then(|lead| self.field.reciprocal(lead)).map_or_else(Vec::new, |inverse| self.scale(a, &inverse))
    }

    /// The formal derivative.
    pub fn derivative(&self, a: &[D::Element]) -> Vec<D::Element> {
        self.trim((1..a.len()).map(|power| self.field.product(&a[power], &self.field.integer(power as i64))).collect())
    }

    /// The value at `point`.
    pub fn evaluate(&self, a: &[D::Element], point: &D::Element) -> D::Element {
        a.iter().rfold(self.field.zero_element(), |high, low| self.field.sum(&self.field.product(&high, point), low))
    }

    /// The polynomial as text in the variable `name`.
    pub fn show(&self, a: &[D::Element], name: &str) -> String {
        let mut text = String::new();
        write_dense(&self.field, a, name, &mut text);
        text
    }

    pub(crate) fn scale(&self, a: &[D::Element], factor: &D::Element) -> Vec<D::Element> {
        self.trim(a.iter().map(|coefficient| self.field.product(coefficient, factor)).collect())
    }

    pub(crate) fn trim(&self, mut a: Vec<D::Element>) -> Vec<D::Element> {
        a.truncate(self.significant(&a).len());
        a
    }

    pub(crate) fn one(&self) -> Vec<D::Element> {
        vec![self.field.one_element()]
    }

    /// x^`power`.
    pub(crate) fn monomial(&self, power: usize) -> Vec<D::Element> {
        [vec![self.field.zero_element(); power], self.one()].concat()
    }

    fn significant<'a>(&self, a: &'a [D::Element]) -> &'a [D::Element] {
        &a[..a.iter().rposition(|coefficient| !self.field.vanishes(coefficient)).map_or(0, |top| top + 1)]
    }

    fn combine(
        &self,
        a: &[D::Element],
        b: &[D::Element],
        operation: impl Fn(&D, &D::Element, &D::Element) -> D::Element,
    ) -> Vec<D::Element> {
        let zero = self.field.zero_element();
        let at = |power: usize| operation(&self.field, a.get(power).unwrap_or(&zero), b.get(power).unwrap_or(&zero));
        self.trim((0..a.len().max(b.len())).map(at).collect())
    }
}

impl<D: Domain> std::fmt::Debug for UnivariateRing<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("UnivariateRing").field(&self.field).finish()
    }
}
