//! Fields of coefficients.
//!
//! | Field | As a type | From run-time data |
//! |---|---|---|
//! | GF(p), p < 2^64 | [`Fp`] | [`PrimeField`] |
//! | GF(p), p larger | ark-ff's `Fp` | [`WidePrimeField`], [`BigPrimeField`] |
//! | GF(2^k), k ≤ 128 | [`Gf2k`] | [`BinaryField`] |
//! | GF(p^k) | [`Extension`], ark-ff's towers | [`ExtensionField`] |
//! | the rationals | [`Rational`] | |
//! | number fields | | [`ExtensionField`] over the rationals |
//! | rational functions in parameters | | [`FunctionField`] |
//! | another crate's | [`Adapted`] | |
//! | whichever of these a file names | | [`AnyField`] |
//!
//! A type implements [`Field`], and a run-time value implements [`Domain`]. The algorithms take either.
//! The types here have `+ - * /` on values and references. As with integers, dividing by zero panics;
//! [`Field::inverse`] does not.

mod adapter;
mod ark;
mod big;
mod binary;
mod domain;
mod finite;
pub(crate) mod operators;
pub(crate) mod primality;
mod prime;
mod rational;
mod tower;
mod wide;
pub(crate) mod write;

pub use adapter::{Adapted, Adapter};
#[cfg(feature = "ff")]
pub use adapter::{Ff, FfAdapter};
#[cfg(feature = "plonky3")]
pub use adapter::{Plonky3, Plonky3Adapter};
pub(crate) use big::MAX_PRIME_BITS;
pub use big::{BigPrimeField, BigResidue};
pub use binary::{BinaryField, Gf2k, Gf256};
pub use domain::Domain;
pub(crate) use domain::{
    StandIn, characteristic, describe, divide, large_power, may_be_finite, normalized, require_finite,
};
pub use finite::Finite;
pub use prime::{Fp, PrimeField};
pub use rational::{Rational, RationalView};
pub use tower::denominators;
pub(crate) use tower::{Tower, bits_of_power};
pub use wide::WidePrimeField;

// They are built on univariate polynomials, and so stand in a later layer.
pub use crate::extension::{Extension, ExtensionField, ExtensionModulus};
pub use crate::tower::{AnyElement, AnyField, FunctionField, RationalFunction};

use crate::control::{Result, Rng};
use num_traits::{One, Zero};
use std::fmt::{Debug, Write};
use std::ops::{Neg, Sub};

/// A field whose elements are the values of a type.
///
/// Only [`inverse`](Self::inverse) is required; with nothing else, the exact generic algorithms run. A finite
/// field that also gives [`finite`](Self::finite) gets the tuned kernels, randomised elimination and solving.
///
/// # Laws
///
/// `+` and `*` are commutative and associative, with units `zero()` and `one()`, which differ; `*` distributes
/// over `+`; `-` and `inverse` undo them; equal elements compare equal; and an overridden method agrees with its
/// default. [`laws::field`](crate::laws::field) checks all of this.
///
/// ```
/// use escalier::prelude::*;
///
/// fn half<K: Field>() -> Option<K> {
///     K::from_integer(2).inverse()
/// }
/// assert_eq!((half::<Fp<7>>(), half::<Fp<2>>()), (Some(Fp::new(4)), None));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Field` of escalier",
    note = "wrap another crate's field: `escalier::field::Ff<F>` (feature `ff`), `escalier::field::Plonky3<F>` (feature \
            `plonky3`), or for any other, such as ark-ff 0.4 and 0.5, follow the recipe at `escalier::field::Adapter`"
)]
pub trait Field:
    Clone + PartialEq + Debug + Send + Sync + 'static + Zero + One + Neg<Output = Self> + Sub<Output = Self>
{
    #[doc(hidden)]
    const FIELD_STAND_IN: StandIn = StandIn::Never;

    /// The multiplicative inverse, or `None` for zero.
    fn inverse(&self) -> Option<Self>;

    /// The image of an integer.
    fn from_integer(value: i64) -> Self {
        let size = (0..64 - value.unsigned_abs().leading_zeros()).rev().fold(Self::zero(), |high, bit| {
            let doubled = high.clone() + high;
            if value.unsigned_abs() >> bit & 1 == 1 { doubled + Self::one() } else { doubled }
        });
        if value < 0 { -size } else { size }
    }

    /// Appends the element as text. For polynomials to read back, it must be an expression in numbers and the
    /// [`generators`](Self::generators). The default is the `Debug` form.
    ///
    /// Where that does not read back, serde stores the coordinates of [`finite`](Self::finite) in its place.
    fn write(&self, text: &mut String) {
        let _ = write!(text, "{self:?}");
    }

    /// The elements that have names in text, such as the root that an extension adjoins.
    fn generators() -> Vec<(String, Self)> {
        Vec::new()
    }

    /// The structure of a finite field.
    fn finite() -> Option<Finite<Self>> {
        None
    }

    /// Conversions, if this is the field of rational numbers. Bases are then lifted from primes.
    fn rationals() -> Option<RationalView<Self>> {
        None
    }

    /// Refuses a type whose parameters give no field. Called when a ring is built.
    fn validate() -> Result<()> {
        Ok(())
    }

    /// An element for tests: uniform if the field is finite, else a small fraction in the generators.
    fn sample(rng: &mut Rng) -> Self {
        domain::default_sample(&Self::zero(), rng)
    }

    /// `target += factor · source`, entry by entry.
    fn add_scaled(target: &mut [Self], source: &[Self], factor: &Self) {
        for (target, source) in target.iter_mut().zip(source) {
            *target = std::mem::replace(target, Self::zero()) + source.clone() * factor.clone();
        }
    }

    /// The sum of the products of two slices' entries.
    fn dot(a: &[Self], b: &[Self]) -> Self {
        a.iter().zip(b).fold(Self::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
    }
}

/// Calls a macro for each field type that we know, after its first arguments. Only such a type can be the left operand
/// of one of ours: the rules of coherence allow no implementation for all fields at once.
macro_rules! for_each_field_type {
    ($name:ident!($($first:tt)*)) => {
        $name!($($first)* [const P: u64] crate::field::Fp<P>);
        $name!($($first)* [] crate::field::Rational);
        $name!($($first)* [const K: u32, const TAIL: u128] crate::field::Gf2k<K, TAIL>);
        $name!($($first)* [M: crate::field::ExtensionModulus] crate::field::Extension<M>);
        $name!($($first)* [A: crate::field::Adapter] crate::field::Adapted<A>);
        $name!($($first)* [P: ark_ff::FpConfig<L>, const L: usize] ark_ff::Fp<P, L>);
        $name!($($first)* [P: ark_ff::SmallFpConfig] ark_ff::SmallFp<P>);
        $name!($($first)* [P: ark_ff::QuadExtConfig<BaseField: crate::field::Field>] ark_ff::QuadExtField<P>);
        $name!($($first)* [P: ark_ff::CubicExtConfig<BaseField: crate::field::Field>] ark_ff::CubicExtField<P>);
    };
}
pub(crate) use for_each_field_type;
