//! Dense polynomials in one variable, with subquadratic products, division and gcd.

pub(crate) mod complex;
mod division;
mod euclid;
mod factor;
mod geometric;
mod graeffe;
mod integers;
mod product;
pub(crate) mod real;
mod resultant;
mod roots;
mod sparse;
mod square_free;

pub(crate) use division::Modulus;
pub(crate) use geometric::Progression;
pub(crate) use integers::clear_denominators;
pub(crate) use resultant::resultants;
pub(crate) use sparse::{Roots, SparseTerms};

use crate::control::{Budget, Call, Result, parallel};
use crate::field::{Domain, Finite, write::write_dense};
use crate::kernel::KernelChoice;
use crate::kernel::ntt::Convolution;
use std::sync::{Arc, OnceLock};

/// Is told a degree, and how many steps are done of at most how many.
pub(crate) type Watcher = Arc<dyn Fn(usize, usize, usize) + Send + Sync>;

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
    field_size: u64,
    threads: usize,
    kernel: KernelChoice,
    watcher: Option<Watcher>,
    /// What the field says of its own parameters, once it has been asked.
    soundness: OnceLock<Result<()>>,
}

impl<D: Domain> UnivariateRing<D> {
    /// The ring over `field`. For a [`Field`](crate::Field) type, pass its zero.
    ///
    /// Its methods need coefficients in the form of [`Domain::normalize`].
    pub fn new(field: D) -> Self {
        let finite = field.as_finite();
        Self {
            field_size: finite.as_ref().map_or(u64::MAX, Finite::capped_size),
            finite,
            field,
            convolution: Arc::default(),
            budget: Budget::new(),
            threads: 1,
            kernel: KernelChoice::Auto,
            watcher: None,
            soundness: OnceLock::new(),
        }
    }

    /// Bounds the operations that return a `Result`.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Shares long products among at most this many threads; 0 means one for each core. The default is 1.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: if threads == 0 { parallel::cores() } else { threads.min(parallel::cores()) }, ..self }
    }

    /// For use within a call of the library, which has checked the field.
    pub(crate) fn for_call(self, kernel: KernelChoice, watcher: Option<Watcher>) -> Self {
        Self { kernel, watcher, soundness: OnceLock::from(Ok(())), ..self }
    }

    pub(crate) fn field(&self) -> &D {
        &self.field
    }

    pub(crate) fn bounds(&self) -> &Budget {
        &self.budget
    }

    /// The number of elements, or `u64::MAX` if there are more.
    pub(crate) fn field_size(&self) -> u64 {
        self.field_size
    }

    /// Reports a step of long work on a polynomial of this degree, and polls the budget.
    fn step(&self, degree: usize, done: usize, total: usize) -> Result<()> {
        /// Work on a shorter polynomial is over before anyone could read of it.
        const WATCHED_DEGREE: usize = 256;
        if degree >= WATCHED_DEGREE
            && let Some(watcher) = &self.watcher
        {
            watcher(degree, done, total);
        }
        self.budget.check()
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

    /// The polynomial at x + `step`.
    pub(crate) fn shifted(&self, a: &[D::Element], step: &D::Element) -> Result<Vec<D::Element>> {
        let linear = [step.clone(), self.field.one_element()];
        a.iter().try_rfold(Vec::new(), |high, low| {
            self.budget.check()?;
            Ok(self.add(&self.multiply(&high, &linear), std::slice::from_ref(low)))
        })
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
        let mut monomial = vec![self.field.zero_element(); power + 1];
        monomial[power] = self.field.one_element();
        monomial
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
        let mut result = a.to_vec();
        result.resize(a.len().max(b.len()), self.field.zero_element());
        for (a, b) in result.iter_mut().zip(b) {
            *a = operation(&self.field, a, b);
        }
        self.trim(result)
    }
}

impl<D: Domain> std::fmt::Debug for UnivariateRing<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("UnivariateRing").field(&self.field).finish()
    }
}
