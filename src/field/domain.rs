//! Fields as values, which carry their modulus.

use super::{Field, Finite, RationalView, Tower};
use crate::control::{Error, Result, Rng};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::fmt::Debug;

/// Whether the algorithms may run over an equal field for which this library has them compiled already. Those are
/// the rationals, and the prime fields of up to 256 bits. The type must write its elements as they do.
#[derive(Clone, Copy, Debug)]
pub enum StandIn {
    Never,
    /// Each value decides at run time.
    Sometimes,
    /// The algorithms are not compiled for the type at all.
    Always,
    /// The same, for the rationals. What needs a finite field is not compiled for them.
    Rationals,
    /// The type is `AnyField`, for which the library has the algorithms compiled too.
    Any,
}

impl StandIn {
    /// The most limbs of a prime field that stands in.
    pub(crate) const LIMBS: usize = 4;

    pub(crate) const fn for_prime_field(limbs: usize) -> Self {
        if limbs <= Self::LIMBS { Self::Always } else { Self::Never }
    }
}

/// A field as a value that does the arithmetic of its elements.
///
/// The algorithms are written against this trait, so a modulus known only at run time needs no global state.
/// Every [`Field`] `K` is a `Domain` of its own elements, with `K::zero()` as the value. The methods mirror
/// those of [`Field`], and have the same laws. Their names differ, so that no call is ambiguous on a type with both.
///
/// ```
/// use escalier::field::{Domain, PrimeField};
///
/// let field = PrimeField::new(101)?;
/// assert_eq!(field.product(&field.integer(-2), &3), 95);
/// # Ok::<(), escalier::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a field of escalier: it implements neither `Field` nor `Domain`",
    note = "wrap another crate's field: `escalier::field::Ff<F>` (feature `ff`), `escalier::field::Plonky3<F>` (feature \
            `plonky3`), or for any other, such as ark-ff 0.4 and 0.5, follow the recipe at `escalier::field::Adapter`"
)]
pub trait Domain: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// An element. Equal elements compare equal.
    type Element: Clone + PartialEq + Debug + Send + Sync + 'static;

    #[doc(hidden)]
    const DOMAIN_STAND_IN: StandIn = StandIn::Never;

    /// The image of an integer.
    fn integer(&self, value: i64) -> Self::Element;
    /// a + b.
    fn sum(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// a − b.
    fn difference(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// a · b.
    fn product(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// 1/a, or `None` for zero.
    fn reciprocal(&self, a: &Self::Element) -> Option<Self::Element>;
    /// See [`Field::write`].
    fn write_element(&self, a: &Self::Element, text: &mut String);

    /// Brings any value of the type into the form that the other methods need and keep: a residue into `0..p`, say.
    ///
    /// Polynomials, points, matrices and mills do this to the elements that they are given.
    fn normalize(&self, _a: &mut Self::Element) {}

    /// 0.
    fn zero_element(&self) -> Self::Element {
        self.integer(0)
    }

    /// 1.
    fn one_element(&self) -> Self::Element {
        self.integer(1)
    }

    /// Whether a is 0.
    fn vanishes(&self, a: &Self::Element) -> bool {
        *a == self.zero_element()
    }

    /// −a.
    fn negative(&self, a: &Self::Element) -> Self::Element {
        self.difference(&self.zero_element(), a)
    }

    /// a to the power `exponent`.
    fn power(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        let Some(top) = exponent.checked_ilog2() else { return self.one_element() };
        (0..top).rev().fold(a.clone(), |high, bit| {
            let square = self.product(&high, &high);
            if exponent >> bit & 1 == 1 { self.product(&square, a) } else { square }
        })
    }

    /// The element as a string.
    fn show(&self, a: &Self::Element) -> String {
        let mut text = String::new();
        self.write_element(a, &mut text);
        text
    }

    /// See [`Field::generators`].
    fn named_elements(&self) -> Vec<(String, Self::Element)> {
        Vec::new()
    }

    /// See [`Field::finite`].
    fn as_finite(&self) -> Option<Finite<Self::Element>> {
        None
    }

    /// See [`Field::rationals`].
    fn as_rationals(&self) -> Option<RationalView<Self::Element>> {
        None
    }

    #[doc(hidden)]
    fn as_tower(&self) -> Option<&dyn Tower<Self::Element>> {
        None
    }

    /// See [`Field::validate`].
    fn check_parameters(&self) -> Result<()> {
        Ok(())
    }

    /// See [`Field::sample`].
    fn sample_element(&self, rng: &mut Rng) -> Self::Element {
        default_sample(self, rng)
    }

    /// See [`Field::add_scaled`].
    fn add_multiple(&self, target: &mut [Self::Element], source: &[Self::Element], factor: &Self::Element) {
        for (target, source) in target.iter_mut().zip(source) {
            *target = self.sum(target, &self.product(source, factor));
        }
    }

    /// See [`Field::dot`].
    fn inner_product(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(self.zero_element(), |sum, (a, b)| self.sum(&sum, &self.product(a, b)))
    }

    /// Inverts every nonzero entry with one inversion and three products each (Montgomery's trick).
    fn invert_all(&self, values: &mut [Self::Element]) {
        let mut running = self.one_element();
        let mut before = Vec::with_capacity(values.len());
        for value in values.iter().filter(|value| !self.vanishes(value)) {
            let next = self.product(&running, value);
            before.push(std::mem::replace(&mut running, next));
        }
        let Some(mut inverse) = self.reciprocal(&running) else { return };
        for (value, before) in values.iter_mut().rev().filter(|value| !self.vanishes(value)).zip(before.iter().rev()) {
            let own = std::mem::replace(value, self.product(&inverse, before));
            inverse = self.product(&inverse, &own);
        }
    }
}

/// False only for a type that is known to be infinite. A branch that this rules out is not compiled.
pub(crate) const fn may_be_finite<D: Domain>() -> bool {
    !matches!(D::DOMAIN_STAND_IN, StandIn::Rationals)
}

/// Zero or a prime, unless the field does not tell.
pub(crate) fn characteristic<D: Domain>(field: &D) -> Option<UBig> {
    if field.as_rationals().is_some() {
        return Some(UBig::ZERO);
    }
    field.as_finite().map(|finite| finite.prime).or_else(|| Some(field.as_tower()?.characteristic()))
}

/// A short name for a field, for `Debug`.
pub(crate) fn describe<D: Domain>(field: &D) -> String {
    match field.as_finite() {
        Some(finite) => format!("{finite:?}"),
        None if field.as_rationals().is_some() => "Q".into(),
        None if field.as_tower().is_some() => format!("{field:?}"),
        None => std::any::type_name::<D>().into(),
    }
}

/// a to a power of any size.
pub(crate) fn large_power<D: Domain>(field: &D, a: &D::Element, exponent: &UBig) -> D::Element {
    let mut result = field.one_element();
    for bit in (0..exponent.bit_len()).rev() {
        result = field.product(&result, &result);
        if exponent.bit(bit) {
            result = field.product(&result, a);
        }
    }
    result
}

/// a over a nonzero b. Most divisors in systems as people write them are ±1, and need no inversion.
pub(crate) fn divide<D: Domain>(field: &D, a: &D::Element, b: &D::Element) -> D::Element {
    let one = field.one_element();
    if *b == one {
        a.clone()
    } else if field.negative(b) == one {
        field.negative(a)
    } else {
        field.product(a, &field.reciprocal(b).expect("the divisor is not zero"))
    }
}

/// The structure of a finite field, or an error that says what needs one.
pub(crate) fn require_finite<D: Domain>(field: &D, what: &str) -> Result<Finite<D::Element>> {
    field.as_finite().ok_or_else(|| {
        let advice = match characteristic(field) {
            Some(_) => "",
            None => "; if yours is one, implement `Field::finite` (or `Domain::as_finite`) to say so",
        };
        Error::UnsupportedField(format!("{what} needs a finite field{advice}"))
    })
}

/// A copy of elements from outside, in the field's own form.
pub(crate) fn normalized<D: Domain>(field: &D, elements: &[D::Element]) -> Vec<D::Element> {
    let mut elements = elements.to_vec();
    for element in elements.iter_mut() {
        field.normalize(element);
    }
    elements
}

pub(super) fn default_sample<D: Domain>(field: &D, rng: &mut Rng) -> D::Element {
    if let Some(finite) = field.as_finite() {
        return finite.random(rng);
    }
    /// Numbers this small keep tests quick, and still give zero now and then.
    const LARGEST: u64 = 20;
    let mut small = || field.integer(rng.below(2 * LARGEST + 1) as i64 - LARGEST as i64);
    let numerator =
        field.named_elements().iter().fold(small(), |sum, (_, g)| field.sum(&sum, &field.product(&small(), g)));
    field.reciprocal(&small()).map_or(numerator.clone(), |inverse| field.product(&numerator, &inverse))
}

impl<K: Field> Domain for K {
    type Element = K;

    const DOMAIN_STAND_IN: StandIn = K::FIELD_STAND_IN;

    fn integer(&self, value: i64) -> K {
        K::from_integer(value)
    }

    #[inline]
    fn sum(&self, a: &K, b: &K) -> K {
        a.clone() + b.clone()
    }

    #[inline]
    fn difference(&self, a: &K, b: &K) -> K {
        a.clone() - b.clone()
    }

    #[inline]
    fn product(&self, a: &K, b: &K) -> K {
        a.clone() * b.clone()
    }

    fn reciprocal(&self, a: &K) -> Option<K> {
        a.inverse()
    }

    fn write_element(&self, a: &K, text: &mut String) {
        a.write(text);
    }

    #[inline]
    fn zero_element(&self) -> K {
        K::zero()
    }

    #[inline]
    fn one_element(&self) -> K {
        K::one()
    }

    #[inline]
    fn vanishes(&self, a: &K) -> bool {
        a.is_zero()
    }

    #[inline]
    fn negative(&self, a: &K) -> K {
        -a.clone()
    }

    fn named_elements(&self) -> Vec<(String, K)> {
        K::generators()
    }

    fn as_finite(&self) -> Option<Finite<K>> {
        K::finite()
    }

    fn as_rationals(&self) -> Option<RationalView<K>> {
        K::rationals()
    }

    fn check_parameters(&self) -> Result<()> {
        K::validate()
    }

    fn sample_element(&self, rng: &mut Rng) -> K {
        K::sample(rng)
    }

    fn add_multiple(&self, target: &mut [K], source: &[K], factor: &K) {
        K::add_scaled(target, source, factor);
    }

    fn inner_product(&self, a: &[K], b: &[K]) -> K {
        K::dot(a, b)
    }
}
