//! A field, an order and a monomial type from outside the crate.

use escalier::field::Finite;
use escalier::monomial::Exponents;
use escalier::{Field, MonomialRepr, TermOrder};
use num_traits::{One, Zero};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

/// The integers modulo `M`, which have no text. They are a field only if `M` is prime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residue<const M: u32>(u32);

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $value:expr) => {
        impl<const M: u32> $trait for Residue<M> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($value % M)
            }
        }
    };
}

operator!(Add, add, |a, b| a + b);
operator!(Sub, sub, |a, b| a + M - b);
operator!(Mul, mul, |a, b| a * b);

impl<const M: u32> Neg for Residue<M> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(0) - self
    }
}

impl<const M: u32> Zero for Residue<M> {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl<const M: u32> One for Residue<M> {
    fn one() -> Self {
        Self(1)
    }
}

/// The one modulus whose type tells that it is finite.
pub const DESCRIBED: u32 = 241;

impl<const M: u32> Field for Residue<M> {
    fn inverse(&self) -> Option<Self> {
        (1..M).map(Self).find(|&other| *self * other == Self(1))
    }

    fn finite() -> Option<Finite<Self>> {
        (M == DESCRIBED).then(|| Finite::prime(M.into(), |element: &Self| element.0.into(), |value| Self(value as u32)))
    }
}

/// Lex from the last variable on. With `BROKEN`, the smaller exponent wins, which makes 1 the largest monomial.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backwards<const BROKEN: bool>;

impl<const BROKEN: bool> TermOrder for Backwards<BROKEN> {
    fn compare<E: Exponents + ?Sized>(&self, a: &E, b: &E) -> Ordering {
        let order = a.exponents().rev().cmp(b.exponents().rev());
        if BROKEN { order.reverse() } else { order }
    }
}

/// Only the variables that occur.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sparse(usize, BTreeMap<usize, u32>);

impl Exponents for Sparse {
    fn variable_count(&self) -> usize {
        self.0
    }

    fn exponent(&self, variable: usize) -> u32 {
        self.1.get(&variable).copied().unwrap_or(0)
    }
}

impl MonomialRepr for Sparse {
    fn from_fn(variables: usize, exponent: impl FnMut(usize) -> u32) -> Self {
        Self(variables, (0..variables).map(exponent).enumerate().filter(|factor| factor.1 > 0).collect())
    }
}
