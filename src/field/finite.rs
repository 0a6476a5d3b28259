//! What a finite field tells about itself.

use super::{Domain, Rational};
use crate::control::Rng;
use crate::kernel::integer;
use dashu_int::UBig;
use smallvec::{SmallVec, smallvec};
use std::fmt;
use std::sync::Arc;

type ToCoordinates<E> = Arc<dyn Fn(&E, &mut [u64]) + Send + Sync>;
type FromCoordinates<E> = Arc<dyn Fn(&[u64]) -> E + Send + Sync>;
pub(crate) type Coordinates = SmallVec<[u64; 12]>;

/// A finite field with elements `E`, seen as a vector space over its prime field.
///
/// Kernels, uniform sampling and the order of solutions all follow from this.
///
/// ```
/// use escalier::{field::Gf256, prelude::*};
///
/// let aes = Gf256::finite().unwrap();
/// assert_eq!((aes.characteristic(), aes.degree(), aes.order()), (2.into(), 8, 256.into()));
/// ```
#[derive(Clone)]
pub struct Finite<E> {
    pub(crate) prime: UBig,
    prime_limbs: Vec<u64>,
    degree: usize,
    to_coordinates: ToCoordinates<E>,
    from_coordinates: FromCoordinates<E>,
    pub(crate) own_limbs: Option<OwnLimbs<E>>,
}

/// The elements of a prime field as the limbs that they are made of: each is its residue times one constant.
#[derive(Clone)]
pub(crate) struct OwnLimbs<E> {
    pub read: fn(&[E]) -> &[u64],
    pub write: fn(&mut [E]) -> &mut [u64],
}

impl<E: 'static> Finite<E> {
    /// A prime field below 2^64, with conversions to and from residues in `0..prime`.
    pub fn prime(
        prime: u64,
        to_residue: impl Fn(&E) -> u64 + Send + Sync + 'static,
        from_residue: impl Fn(u64) -> E + Send + Sync + 'static,
    ) -> Self {
        Self::new(
            &[prime],
            1,
            move |element, limbs| limbs[0] = to_residue(element),
            move |limbs| from_residue(limbs[0]),
        )
    }

    /// A field of `degree` coordinates over the prime with the 64-bit limbs `characteristic`, lowest first.
    ///
    /// The conversions must be linear and undo each other. They use slices of the coordinates one after another,
    /// each reduced and with as many limbs as the characteristic has without leading zeros.
    pub fn new(
        characteristic: &[u64],
        degree: usize,
        to_coordinates: impl Fn(&E, &mut [u64]) + Send + Sync + 'static,
        from_coordinates: impl Fn(&[u64]) -> E + Send + Sync + 'static,
    ) -> Self {
        let prime = integer::from_limbs(characteristic);
        let to_coordinates = Arc::new(to_coordinates);
        let from_coordinates = Arc::new(from_coordinates);
        Self {
            prime_limbs: integer::to_limbs(&prime),
            prime,
            degree,
            to_coordinates,
            from_coordinates,
            own_limbs: None,
        }
    }

    pub(crate) fn with_limbs(self, read: fn(&[E]) -> &[u64], write: fn(&mut [E]) -> &mut [u64]) -> Self {
        Self { own_limbs: Some(OwnLimbs { read, write }), ..self }
    }

    /// The same field, with each element inside an `X`.
    pub(crate) fn wrapped<X: 'static>(self, wrap: fn(E) -> X, unwrap: fn(&X) -> &E) -> Finite<X> {
        let Self { prime, prime_limbs, degree, to_coordinates, from_coordinates, .. } = self;
        Finite {
            prime,
            prime_limbs,
            degree,
            to_coordinates: Arc::new(move |element, limbs| to_coordinates(unwrap(element), limbs)),
            from_coordinates: Arc::new(move |limbs| wrap(from_coordinates(limbs))),
            own_limbs: None,
        }
    }

    /// An extension of this field of the given degree, whose elements are lists of ours.
    pub(crate) fn extend<X: 'static>(
        self,
        degree: usize,
        split: impl Fn(&X) -> Vec<E> + Send + Sync + 'static,
        join: impl Fn(Vec<E>) -> X + Send + Sync + 'static,
    ) -> Finite<X> {
        let length = self.length();
        let to = self.to_coordinates;
        let from = self.from_coordinates;
        let to_coordinates = move |element: &X, limbs: &mut [u64]| {
            limbs.fill(0);
            for (part, limbs) in split(element).iter().zip(limbs.chunks_exact_mut(length)) {
                to(part, limbs);
            }
        };
        let from_coordinates = move |limbs: &[u64]| join(limbs.chunks_exact(length).map(|part| from(part)).collect());
        Finite::new(&self.prime_limbs, self.degree * degree, to_coordinates, from_coordinates)
    }
}

impl<E> Finite<E> {
    /// The characteristic p, an integer.
    pub fn characteristic(&self) -> Rational {
        Rational::whole(self.prime.clone())
    }

    /// The degree k over the prime field.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of elements p^k, an integer.
    pub fn order(&self) -> Rational {
        Rational::whole(self.size())
    }

    /// A uniform element.
    pub fn random(&self, rng: &mut Rng) -> E {
        let mut limbs: Coordinates = smallvec![0; self.length()];
        for coordinate in limbs.chunks_exact_mut(self.limbs()) {
            rng.limbs_below(&self.prime_limbs, 64, coordinate);
        }
        self.element(&limbs)
    }

    /// The element whose coordinates are the digits of `index` in base p. Indices below the order give each
    /// element once.
    pub fn nth(&self, mut index: u64) -> E {
        let mut limbs: Coordinates = smallvec![0; self.length()];
        for coordinate in limbs.chunks_exact_mut(self.limbs()) {
            (coordinate[0], index) = match self.prime_limbs[..] {
                [prime] => (index % prime, index / prime),
                _ => (index, 0),
            };
        }
        self.element(&limbs)
    }

    pub(crate) fn size(&self) -> UBig {
        self.prime.pow(self.degree)
    }

    /// The order, or `u64::MAX` if it is larger.
    pub(crate) fn capped_size(&self) -> u64 {
        u64::try_from(self.size()).unwrap_or(u64::MAX)
    }

    /// log₂ of the order, rounded down for huge fields.
    pub(crate) fn order_bits(&self) -> f64 {
        let top = self.limbs() - 1;
        (64.0 * top as f64 + (self.prime_limbs[top] as f64).log2()) * self.degree as f64
    }

    /// Limbs in one coordinate.
    pub(crate) fn limbs(&self) -> usize {
        self.prime_limbs.len()
    }

    /// Limbs in all coordinates.
    pub(crate) fn length(&self) -> usize {
        self.degree * self.limbs()
    }

    pub(crate) fn write_coordinates(&self, element: &E, limbs: &mut [u64]) {
        (self.to_coordinates)(element, limbs);
    }

    pub(crate) fn coordinates(&self, element: &E) -> Coordinates {
        let mut limbs = smallvec![0; self.length()];
        self.write_coordinates(element, &mut limbs);
        limbs
    }

    pub(crate) fn element(&self, limbs: &[u64]) -> E {
        (self.from_coordinates)(limbs)
    }

    /// In a field that [has plain residues](Self::has_plain_residues), the image of a natural number.
    pub(crate) fn residue(&self, number: &UBig) -> E {
        let mut limbs =
            if *number < self.prime { integer::to_limbs(number) } else { integer::to_limbs(&(number % &self.prime)) };
        limbs.resize(self.limbs(), 0);
        self.element(&limbs)
    }

    /// The coordinates of many elements, one after another.
    pub(crate) fn all_coordinates(&self, elements: &[E]) -> Vec<u64> {
        let mut all = vec![0; elements.len() * self.length()];
        for (element, limbs) in elements.iter().zip(all.chunks_exact_mut(self.length())) {
            self.write_coordinates(element, limbs);
        }
        all
    }

    pub(crate) fn all_elements(&self, limbs: &[u64]) -> Vec<E> {
        limbs.chunks_exact(self.length()).map(|limbs| self.element(limbs)).collect()
    }

    /// Whether this is a prime field whose one coordinate is the residue itself, and not a multiple of it.
    pub(crate) fn has_plain_residues<D: Domain<Element = E>>(&self, field: &D) -> bool
    where
        E: PartialEq,
    {
        self.degree == 1 && self.basis_element(0) == field.one_element()
    }

    /// The element whose coordinate `index` is 1 and whose others are 0.
    pub(crate) fn basis_element(&self, index: usize) -> E {
        let mut limbs: Coordinates = smallvec![0; self.length()];
        limbs[index * self.limbs()] = 1;
        self.element(&limbs)
    }

    /// If the basis is the powers of `root`: the coordinates of its minimal polynomial, without the leading 1.
    pub(crate) fn modulus_tail<D: Domain<Element = E>>(&self, field: &D, root: &E) -> Option<Coordinates>
    where
        E: PartialEq,
    {
        let mut power = field.one_element();
        for index in 0..self.degree {
            if power != self.basis_element(index) {
                return None;
            }
            power = field.product(&power, root);
        }
        Some(self.coordinates(&field.negative(&power)))
    }

    /// The element whose p-th power is `value`.
    pub(crate) fn frobenius_root<D: Domain<Element = E>>(&self, field: &D, value: &E) -> E {
        super::large_power(field, value, &self.prime.pow(self.degree - 1))
    }

    /// Sorts elements by their coordinates, the last one first.
    pub(crate) fn sort_key(&self, element: &E) -> Coordinates {
        self.coordinates(element).into_iter().rev().collect()
    }
}

impl<E> fmt::Debug for Finite<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({}^{})", self.prime, self.degree)
    }
}
