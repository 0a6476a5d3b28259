//! Monomials as plain exponents.

use super::{Exponents, MonomialRepr};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The exponents of `N` variables in an array: the default representation.
///
/// ```
/// use escalier::{MonomialRepr, monomial::ExponentArray};
///
/// assert_eq!(ExponentArray::<2>::from_exponents(&[3, 1][..]).to_string(), "x^[3, 1]");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExponentArray<const N: usize>([u32; N]);

/// The exponents of any number of variables, for rings whose size is known at run time.
///
/// ```
/// use escalier::{MonomialRepr, monomial::ExponentVec};
///
/// assert_eq!(ExponentVec::from_fn(3, |variable| variable as u32).to_string(), "x^[0, 1, 2]");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ExponentVec(SmallVec<[u32; 10]>);

macro_rules! slice_exponents {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Exponents for $type {
            #[inline]
            fn variable_count(&self) -> usize {
                self.0.len()
            }

            #[inline]
            fn exponent(&self, variable: usize) -> u32 {
                self.0[variable]
            }

            #[inline]
            fn exponents(&self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
                self.0.iter().copied()
            }

            #[inline]
            fn to_exponents(&self) -> Cow<'_, [u32]> {
                self.0[..].into()
            }
        }
    };
}

slice_exponents!([const N: usize] ExponentArray<N>);
slice_exponents!([] ExponentVec);

impl<const N: usize> MonomialRepr for ExponentArray<N> {
    #[inline]
    fn from_fn(_: usize, exponent: impl FnMut(usize) -> u32) -> Self {
        Self(std::array::from_fn(exponent))
    }

    fn supports(variables: usize) -> bool {
        variables == N
    }
}

impl MonomialRepr for ExponentVec {
    #[inline]
    fn from_fn(variables: usize, mut exponent: impl FnMut(usize) -> u32) -> Self {
        // Collecting would round the capacity up to a power of two.
        let mut exponents = SmallVec::from_elem(0, variables);
        for (variable, slot) in exponents.iter_mut().enumerate() {
            *slot = exponent(variable);
        }
        Self(exponents)
    }
}

super::show_exponents!([const N: usize] ExponentArray<N>);
super::show_exponents!([] ExponentVec);
