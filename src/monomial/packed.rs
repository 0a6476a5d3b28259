//! Monomials with eight exponents to a word.

use super::packing::Packing;
use super::{Exponents, MonomialRepr, product_by_exponents};
use crate::control::Result;
use generic_array::sequence::GenericSequence;
use generic_array::{ArrayLength, GenericArray};
use std::fmt::Debug;
use std::hash::Hash;

/// Up to `8 * W` exponents of a byte each, where `W` is a typenum number of words.
///
/// Products and divisibility work on whole words. A monomial with an exponent above 127 widens by itself to
/// exponents on the heap.
///
/// ```
/// use escalier::{monomial::Packed, prelude::*};
///
/// let ring = Ring::<Fp<101>, DegRevLex, 2, Packed<typenum::U1>>::new(["x", "y"]);
/// assert_eq!(ring.parse("x^100*y")?.pow(3).to_string(), "x^300*y^3");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Packed<W: ArrayLength = typenum::U2>(Storage<W>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Storage<W: ArrayLength> {
    Bytes { variables: u16, words: GenericArray<u64, W> },
    Wide(Box<[u32]>),
}

super::show_exponents!([W: ArrayLength] Packed<W>);

const BYTES: Packing = Packing::new(8);

impl<W: ArrayLength> Packed<W> {
    /// Applies a function to the words of two narrow monomials.
    #[inline]
    fn on_words(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Option<(u16, GenericArray<u64, W>)> {
        match (&self.0, &other.0) {
            (Storage::Bytes { variables, words: a }, Storage::Bytes { words: b, .. }) => {
                Some((*variables, GenericArray::generate(|index| combine(a[index], b[index]))))
            }
            _ => None,
        }
    }
}

impl<W: ArrayLength> Exponents for Packed<W> {
    #[inline]
    fn variable_count(&self) -> usize {
        match &self.0 {
            Storage::Bytes { variables, .. } => usize::from(*variables),
            Storage::Wide(exponents) => exponents.len(),
        }
    }

    #[inline]
    fn exponent(&self, variable: usize) -> u32 {
        match &self.0 {
            Storage::Bytes { words, .. } => BYTES.get(words, variable),
            Storage::Wide(exponents) => exponents[variable],
        }
    }

    #[inline]
    fn degree(&self) -> u64 {
        match &self.0 {
            Storage::Bytes { words, .. } => words.iter().map(|&word| BYTES.sum(word)).sum(),
            Storage::Wide(exponents) => exponents.degree(),
        }
    }
}

impl<W: ArrayLength + Eq + Hash + Debug + Send + Sync> MonomialRepr for Packed<W> {
    fn from_fn(variables: usize, exponent: impl FnMut(usize) -> u32) -> Self {
        let exponents: smallvec::SmallVec<[u32; 32]> = (0..variables).map(exponent).collect();
        let mut words = GenericArray::default();
        if BYTES.pack(&exponents, &mut words) {
            Self(Storage::Bytes { variables: variables as u16, words })
        } else {
            Self(Storage::Wide(exponents[..].into()))
        }
    }

    fn supports(variables: usize) -> bool {
        variables <= 8 * W::USIZE
    }

    #[inline]
    fn product(&self, other: &Self) -> Result<Self> {
        match self.on_words(other, |a, b| a + b) {
            Some((variables, words)) if words.iter().all(|word| word & BYTES.guards == 0) => {
                Ok(Self(Storage::Bytes { variables, words }))
            }
            _ => product_by_exponents(self, other),
        }
    }

    #[inline]
    fn divides(&self, other: &Self) -> bool {
        match self.on_words(other, |a, b| BYTES.excess(a, b)) {
            Some((_, excess)) => excess.iter().all(|&word| word == 0),
            None => self.exponents().zip(other.exponents()).all(|(a, b)| a <= b),
        }
    }
}
