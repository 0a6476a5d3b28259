//! Monomials, which are products of powers of the variables, and the ways to store them.

mod array;
mod hilbert;
mod packed;
pub(crate) mod packing;

pub use array::{ExponentArray, ExponentVec};
pub use hilbert::HilbertSeries;
pub use packed::Packed;

use crate::control::{Error, Result};
use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;

/// The largest exponent of a variable, 2^31 − 1.
pub const MAX_EXPONENT: u32 = crate::control::MAX_EXPONENT;

/// The most variables that a ring may have.
pub const MAX_VARIABLES: usize = 4096;

/// Read access to a monomial's exponents, which is all that a term order needs.
///
/// ```
/// use escalier::{monomial::Exponents, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let monomial = ring.monomial(&[3, 1])?;
/// assert_eq!((monomial.exponent(0), monomial.degree()), (3, 4));
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait Exponents {
    /// The number of variables.
    fn variable_count(&self) -> usize;

    /// The exponent of a variable.
    fn exponent(&self, variable: usize) -> u32;

    /// The exponents in the variables' order.
    #[inline]
    fn exponents(&self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        (0..self.variable_count()).map(|variable| self.exponent(variable))
    }

    /// The exponents as a slice.
    fn to_exponents(&self) -> Cow<'_, [u32]> {
        self.exponents().collect()
    }

    /// The sum of the exponents.
    #[inline]
    fn degree(&self) -> u64 {
        self.exponents().map(u64::from).sum()
    }

    /// The sum of the exponents times their weights.
    fn weighted_degree(&self, weights: &[u32]) -> u64 {
        self.exponents().zip(weights).map(|(exponent, &weight)| u64::from(exponent) * u64::from(weight)).sum()
    }
}

impl Exponents for [u32] {
    #[inline]
    fn variable_count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn exponent(&self, variable: usize) -> u32 {
        self[variable]
    }

    fn to_exponents(&self) -> Cow<'_, [u32]> {
        self.into()
    }
}

/// A way to store monomials. Only [`from_fn`](Self::from_fn) and those of [`Exponents`] are required.
///
/// # Laws
///
/// Exponents up to [`MAX_EXPONENT`] read back as they were given; equal exponents make equal values with equal
/// hashes; and an overridden method agrees with its default. [`laws::monomial_repr`](crate::laws::monomial_repr)
/// checks them. A ring's fourth parameter chooses one:
///
/// ```
/// use escalier::{MonomialRepr, monomial::Packed, prelude::*, typenum::U1};
///
/// let ring = Ring::<Fp<101>, Lex, 2, Packed<U1>>::new(["x", "y"]);
/// assert_eq!(ring.monomial(&[2, 1])?.lcm(&ring.monomial(&[0, 3])?), ring.monomial(&[2, 3])?);
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait MonomialRepr: Exponents + Clone + Eq + Hash + Debug + Send + Sync + 'static {
    /// The monomial in `variables` variables with the given exponents, which are at most [`MAX_EXPONENT`].
    fn from_fn(variables: usize, exponent: impl FnMut(usize) -> u32) -> Self;

    /// Whether monomials in this many variables can be stored. Called when a ring is built.
    fn supports(_variables: usize) -> bool {
        true
    }

    /// The same monomial as one in another representation.
    fn from_exponents<E: Exponents + ?Sized>(source: &E) -> Self {
        Self::from_fn(source.variable_count(), |variable| source.exponent(variable))
    }

    /// The product, or [`Error::ExponentOverflow`].
    #[inline]
    fn product(&self, other: &Self) -> Result<Self> {
        product_by_exponents(self, other)
    }

    /// Whether `other` is a multiple of this monomial.
    #[inline]
    fn divides(&self, other: &Self) -> bool {
        self.exponents().zip(other.exponents()).all(|(a, b)| a <= b)
    }

    /// This monomial with as much of `divisor` taken out as it holds: the quotient, if `divisor` divides it.
    #[inline]
    fn without(&self, divisor: &Self) -> Self {
        Self::from_fn(self.variable_count(), |v| self.exponent(v).saturating_sub(divisor.exponent(v)))
    }

    /// The least common multiple.
    fn lcm(&self, other: &Self) -> Self {
        Self::from_fn(self.variable_count(), |v| self.exponent(v).max(other.exponent(v)))
    }

    /// Whether no variable occurs in both.
    fn is_coprime(&self, other: &Self) -> bool {
        self.exponents().zip(other.exponents()).all(|(a, b)| a == 0 || b == 0)
    }
}

#[inline]
fn product_by_exponents<M: MonomialRepr>(a: &M, b: &M) -> Result<M> {
    if a.exponents().zip(b.exponents()).fold(0, |bits, (a, b)| bits | (a + b)) > MAX_EXPONENT {
        return Err(Error::ExponentOverflow);
    }
    Ok(M::from_fn(a.variable_count(), |v| a.exponent(v) + b.exponent(v)))
}

/// The monomial with the exponent of `variable` changed by `step`, which must keep it in range.
pub(crate) fn shifted<M: MonomialRepr>(monomial: &M, variable: usize, step: i32) -> M {
    M::from_fn(monomial.variable_count(), |v| {
        monomial.exponent(v).wrapping_add_signed(if v == variable { step } else { 0 })
    })
}

/// A monomial as text; empty for 1.
pub(crate) fn monomial_text<E: Exponents + ?Sized>(names: &[String], monomial: &E) -> String {
    let mut text = String::new();
    for (name, exponent) in names.iter().zip(monomial.exponents()).filter(|factor| factor.1 > 0) {
        if !text.is_empty() {
            text.push('*');
        }
        text.push_str(name);
        if exponent > 1 {
            text.push('^');
            crate::field::write::write_decimal(exponent.into(), 1, &mut text);
        }
    }
    text
}

/// A monomial knows no names, so it shows as a power with a list of exponents: `x^[2, 0, 1]`.
macro_rules! show_exponents {
    ([$($generics:tt)*] $type:ty) => {
        /// `x^[2, 0, 1]`. [`PolynomialRing::show_monomial`](crate::PolynomialRing::show_monomial) has the names.
        impl<$($generics)*> std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&format!("x^{:?}", self.to_exponents()))
            }
        }

        impl<$($generics)*> std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}
use show_exponents;
