//! Rings and their sparse polynomials.

mod accumulate;
mod arithmetic;
mod constants;
mod expand;
mod fractions;
mod indexed;
mod names;
mod operators;
mod parameters;
mod print;
mod ring;
mod style;
mod supports;
mod toolbox;
mod work;

pub(crate) use crate::monomial::monomial_text;
pub(crate) use constants::{Constants, MAX_EXPANSION, expansion_limit};
pub(crate) use expand::Expansion;
pub(crate) use indexed::{AnyPolynomials, Indexed, Terms, slices};
pub(crate) use names::check_variable;
pub(crate) use print::{monomial_label, write_lines};
pub use ring::{DYNAMIC, DynamicRing, PolynomialRing, Ring};
pub use style::Style;
pub(crate) use supports::{Numbering, Supports};
pub use toolbox::jacobian;
pub(crate) use work::Work;

use crate::control::sorting::sort_by;
use crate::control::{Error, Result, expect_count};
use crate::field::{Domain, normalized};
use crate::monomial::{Exponents, MAX_EXPONENT, MonomialRepr};
use crate::order::TermOrder;
use std::hash::{Hash, Hasher};

/// The type of the coefficients of the ring `R`. For a [`Field`](crate::Field) `K` it is `K`.
///
/// ```
/// use escalier::{Element, prelude::*};
///
/// let two: Element<Ring<Fp<7>, Lex, 1>> = Fp::new(2);
/// ```
pub type Element<R> = <<R as PolynomialRing>::Field as Domain>::Element;

/// A monomial and its coefficient.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let (monomial, coefficient) = ring.parse("3x*y + 1")?.terms()[0].clone();
/// assert_eq!((ring.show_monomial(&monomial), coefficient), ("x*y".into(), 3.into()));
/// # Ok::<(), escalier::Error>(())
/// ```
pub type Term<R> = (<R as PolynomialRing>::Monomial, Element<R>);

/// A polynomial of the ring `R`: its nonzero terms, in descending order.
///
/// `+`, `-` and `*` take values, references, `i64`s and the elements of a [`Field`](crate::Field), on either side; `/`
/// takes a constant. In code that is generic over the field, put an element on the right. Like those of integers they
/// panic on an overflow (of an exponent) or a division by zero, and also on polynomials of different rings. The `checked_` methods return errors instead.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
/// let [x, y] = ring.variables();
/// let f = (&x + &y).pow(2) - 2 * x * y - 1;
/// assert_eq!(f.to_string(), "x^2+y^2+100");
/// assert_eq!((Fp::new(3) * &f + Fp::new(3)) / 3, &f + 1);
/// assert_eq!(f.evaluate(&[Fp::new(3), Fp::new(4)])?, Fp::new(24));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct Polynomial<R: PolynomialRing> {
    ring: R,
    /// Read them through [`terms`](Self::terms), which adds those that wait.
    sorted: Vec<Term<R>>,
    waiting: Option<Box<accumulate::Waiting<R>>>,
}

impl<R: PolynomialRing> PartialEq for Polynomial<R> {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring && self.terms() == other.terms()
    }
}

/// The ring that all of `system` belongs to.
pub(crate) fn common_ring<R: PolynomialRing>(system: &[Polynomial<R>]) -> Result<&R> {
    let ring = system.first().ok_or(Error::EmptySystem)?.ring();
    check_ring(ring, system).map(|()| ring)
}

pub(crate) fn check_ring<R: PolynomialRing>(ring: &R, system: &[Polynomial<R>]) -> Result<()> {
    if system.iter().all(|polynomial| polynomial.ring == *ring) { Ok(()) } else { Err(Error::RingMismatch) }
}

fn check_monomial<R: PolynomialRing>(ring: &R, monomial: &R::Monomial) -> Result<()> {
    if monomial.variable_count() != ring.variable_count() {
        return Err(Error::RingMismatch);
    }
    let bits = monomial.exponents().fold(0, |bits, exponent| bits | exponent);
    if bits > MAX_EXPONENT { Err(Error::ExponentOverflow) } else { Ok(()) }
}

impl<R: PolynomialRing<Field: Domain<Element: Eq>>> Eq for Polynomial<R> {}

impl<R: PolynomialRing<Field: Domain<Element: Hash>>> Hash for Polynomial<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms().hash(state);
    }
}

impl<R: PolynomialRing> Polynomial<R> {
    /// The terms must descend strictly and be nonzero.
    pub(crate) fn from_sorted(ring: &R, terms: Vec<Term<R>>) -> Self {
        Self { ring: ring.clone(), sorted: terms, waiting: None }
    }

    pub(crate) fn from_terms(ring: &R, mut terms: Vec<Term<R>>) -> Self {
        for (monomial, coefficient) in &mut terms {
            check_monomial(ring, monomial).unwrap_or_else(|error| panic!("{error}"));
            ring.field().normalize(coefficient);
        }
        sort_by(&mut terms, |a, b| ring.order().compare(&b.0, &a.0));
        terms.dedup_by(|later, kept| {
            let like = later.0 == kept.0;
            if like {
                kept.1 = ring.field().sum(&kept.1, &later.1);
            }
            like
        });
        terms.retain(|term| !ring.field().vanishes(&term.1));
        terms.shrink_to_fit();
        Self::from_sorted(ring, terms)
    }

    /// The ring.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The nonzero terms, largest first.
    #[inline]
    pub fn terms(&self) -> &[Term<R>] {
        match &self.waiting {
            None => &self.sorted,
            Some(waiting) => waiting.sum(self),
        }
    }

    /// Takes the leading term out of a nonzero polynomial.
    pub(crate) fn remove_lead(&mut self) -> Term<R> {
        self.settle();
        self.sorted.remove(0)
    }

    pub(crate) fn into_terms(mut self) -> Vec<Term<R>> {
        self.settle();
        self.sorted
    }

    /// The monomials that occur, largest first.
    pub fn support(&self) -> impl DoubleEndedIterator<Item = &R::Monomial> + ExactSizeIterator {
        self.terms().iter().map(|term| &term.0)
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.leading_monomial().is_none_or(|lead| lead.degree() == 0)
    }

    /// Whether all terms have one total degree.
    pub fn is_homogeneous(&self) -> bool {
        self.terms().windows(2).all(|pair| pair[0].0.degree() == pair[1].0.degree())
    }

    /// The largest term, unless the polynomial is zero.
    pub fn leading_term(&self) -> Option<&Term<R>> {
        self.terms().first()
    }

    /// The monomial of the largest term.
    pub fn leading_monomial(&self) -> Option<&R::Monomial> {
        self.terms().first().map(|term| &term.0)
    }

    /// The coefficient of the largest term.
    pub fn leading_coefficient(&self) -> Option<&Element<R>> {
        self.terms().first().map(|term| &term.1)
    }

    /// The coefficient of a monomial, which may be zero.
    pub fn coefficient(&self, monomial: &R::Monomial) -> Element<R> {
        if check_monomial(&self.ring, monomial).is_err() {
            return self.ring.field().zero_element();
        }
        let found = self.terms().binary_search_by(|term| self.ring.order().compare(monomial, &term.0));
        found.map_or_else(|_| self.ring.field().zero_element(), |index| self.terms()[index].1.clone())
    }

    /// The highest total degree of a term, unless the polynomial is zero.
    pub fn degree(&self) -> Option<u64> {
        self.support().map(Exponents::degree).max()
    }

    /// The multiple with leading coefficient 1, or zero.
    pub fn monic(&self) -> Self {
        self.leading_coefficient()
            .and_then(|lead| self.ring.field().reciprocal(lead))
            .map_or(self.ring.zero(), |c| self.scale(&c))
    }

    /// The value at a point. It fails unless there is one coordinate for each variable.
    pub fn evaluate(&self, point: &[Element<R>]) -> Result<Element<R>> {
        expect_count("coordinates", point.len(), self.ring.variable_count())?;
        let field = self.ring.field();
        let point = normalized(self.ring.field(), point);
        let value = |(monomial, coefficient): &Term<R>| {
            let factors = monomial.exponents().zip(&point).filter(|factor| factor.0 > 0);
            factors.fold(coefficient.clone(), |value, (e, x)| field.product(&value, &field.power(x, e.into())))
        };
        Ok(self.terms().iter().fold(field.zero_element(), |sum, term| field.sum(&sum, &value(term))))
    }

    /// Replaces the variable with this index by `value`.
    pub fn substitute(&self, variable: usize, value: &Self) -> Result<Self> {
        check_variable(&self.ring, variable)?;
        let mut images = self.ring.variable_list();
        images[variable] = value.clone();
        self.compose(&images)
    }

    /// Replaces every variable by its image, which may lie in another ring over the same field.
    pub fn compose<S: PolynomialRing<Field = R::Field>>(&self, images: &[Polynomial<S>]) -> Result<Polynomial<S>> {
        expect_count("images", images.len(), self.ring.variable_count())?;
        let target = common_ring(images)?;
        let mut terms = Vec::new();
        if target.field() != self.ring.field() {
            return Err(Error::RingMismatch);
        }
        for (monomial, coefficient) in self.terms() {
            let mut factors = monomial.exponents().zip(images).filter(|factor| factor.0 > 0);
            let start = target.constant(coefficient.clone());
            terms.extend(
                factors
                    .try_fold(start, |product, (e, image)| product.checked_mul(&image.checked_pow(e)?))?
                    .into_terms(),
            );
        }
        Ok(target.polynomial(terms))
    }

    /// The same polynomial in a ring with the same field and names, but another order or representation.
    pub fn to_ring<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Polynomial<S>> {
        if target.field() != self.ring.field() || target.names() != self.ring.names() {
            return Err(Error::RingMismatch);
        }
        Ok(self.map_exponents(target, |monomial, variable| monomial.exponent(variable)))
    }

    /// Makes all terms as high as the highest, with the last variable of `target`, which has one more than ours.
    pub fn homogenize<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Polynomial<S>> {
        check_extension(&self.ring, target)?;
        let degree = self.degree().unwrap_or(0);
        let last = self.ring.variable_count();
        if self.support().any(|monomial| degree - monomial.degree() > MAX_EXPONENT.into()) {
            return Err(Error::ExponentOverflow);
        }
        Ok(self.map_exponents(target, |m, variable| {
            if variable == last { (degree - m.degree()) as u32 } else { m.exponent(variable) }
        }))
    }

    /// Sets the last variable to 1, which gives a polynomial of `target`.
    pub fn dehomogenize<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Polynomial<S>> {
        check_extension(target, &self.ring)?;
        Ok(self.map_exponents(target, |monomial, variable| monomial.exponent(variable)))
    }

    /// Rewrites each monomial: `exponent` gives that of each variable of `target`.
    pub(crate) fn map_exponents<S: PolynomialRing<Field = R::Field>>(
        &self,
        target: &S,
        exponent: impl Fn(&R::Monomial, usize) -> u32,
    ) -> Polynomial<S> {
        let monomial =
            |old: &R::Monomial| S::Monomial::from_fn(target.variable_count(), |variable| exponent(old, variable));
        target.polynomial(self.terms().iter().map(|(old, coefficient)| (monomial(old), coefficient.clone())))
    }
}

/// Checks that `large` is `small` with one more variable at the end.
fn check_extension<R: PolynomialRing, S: PolynomialRing<Field = R::Field>>(small: &R, large: &S) -> Result<()> {
    let extends = large.names().split_last().is_some_and(|(_, names)| names == small.names());
    if extends && small.field() == large.field() { Ok(()) } else { Err(Error::RingMismatch) }
}
