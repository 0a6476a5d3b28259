//! The fields of other crates. The orphan rule lets no user implement [`Field`] for them, so they are wrapped.

use super::operators::element_operators;
use super::write::{write_limbs, write_term};
use super::{Field, Finite, StandIn, large_power};
use crate::control::{Error, Result};
use crate::kernel::integer;
use dashu_int::UBig;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Sub};

/// Tells how to read another crate's finite field. [`Adapted`] then makes a [`Field`] of it, on the tuned kernels.
///
/// This is the recipe for a prime field of ark-ff 0.4 or 0.5. Any other needs the same two conversions.
///
/// ```
/// use escalier::field::{Adapted, Adapter};
/// use escalier::prelude::*;
/// # use {ark_bn254_04 as ark_bn254, ark_ff_04 as ark_ff};
/// use ark_ff::{BigInteger, PrimeField};
///
/// struct Bn254;
/// impl Adapter for Bn254 {
///     type Element = ark_bn254::Fr;
///
///     fn from_u64(value: u64) -> Self::Element {
///         value.into()
///     }
///
///     fn to_le_bytes(element: &Self::Element, _coordinate: usize) -> Vec<u8> {
///         element.into_bigint().to_bytes_le()
///     }
/// }
///
/// let ring = Ring::<Adapted<Bn254>, Lex, 1>::new(["x"]);
/// let points = ring.ideal([ring.parse("3x - 21")?]).solve()?;
/// assert_eq!(points[0][0].0, ark_bn254::Fr::from(7u64));
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait Adapter: 'static {
    /// The other crate's type.
    type Element: Copy
        + Eq
        + Send
        + Sync
        + Add<Output = Self::Element>
        + Sub<Output = Self::Element>
        + Mul<Output = Self::Element>;

    /// The degree over the prime field.
    const DEGREE: usize = 1;

    /// The image of an integer.
    fn from_u64(value: u64) -> Self::Element;

    /// One coordinate of an element as its residue below p, lowest byte first. A prime field has only coordinate 0.
    fn to_le_bytes(element: &Self::Element, coordinate: usize) -> Vec<u8>;

    /// The element with a 1 at this coordinate, which is at least 1, and 0 at the others. Only extensions need it.
    fn basis_element(_coordinate: usize) -> Self::Element {
        Self::from_u64(1)
    }

    /// The inverse of a nonzero element. By default it is a power, which is slower.
    fn invert(element: &Self::Element) -> Self::Element {
        let element = Adapted::<Self>(*element);
        large_power(&element, &element, &(Adapted::<Self>::prime().pow(Self::DEGREE) - 2u8)).0
    }
}

/// Another crate's field element as a [`Field`]. `.0` is the element itself. See [`Adapter`] for an example.
///
/// In text, the basis of an extension is 1, `g1`, `g2`, …
///
/// ```
/// use escalier::{field::{Adapted, Adapter}, prelude::*};
///
/// struct Seven;
/// impl Adapter for Seven {
///     type Element = Fp<7>;
///     fn from_u64(value: u64) -> Fp<7> {
///         Fp::new(value)
///     }
///     fn to_le_bytes(element: &Fp<7>, _: usize) -> Vec<u8> {
///         element.value().to_le_bytes().into()
///     }
/// }
/// assert_eq!(Adapted::<Seven>::new(Fp::new(3)).inverse(), Some(Adapted::from(5)));
/// ```
pub struct Adapted<A: Adapter + ?Sized>(pub A::Element);

impl<A: Adapter + ?Sized> Adapted<A> {
    /// Wraps an element.
    pub fn new(element: A::Element) -> Self {
        Self(element)
    }

    fn coordinate(&self, index: usize) -> UBig {
        UBig::from_le_bytes(&A::to_le_bytes(&self.0, index))
    }

    fn prime() -> UBig {
        Self(A::from_u64(0) - A::from_u64(1)).coordinate(0) + 1u8
    }

    fn of_coordinates(coordinates: &[u64]) -> Self {
        let half = A::from_u64(1 << 32);
        let residue = |limbs: &[u64]| {
            limbs.iter().map(|&limb| A::from_u64(limb)).rev().reduce(|high, low| high * half * half + low)
        };
        let mut residues = coordinates.chunks_exact(coordinates.len() / A::DEGREE).filter_map(residue);
        let first = residues.next().expect("there is a coordinate");
        Self(residues.zip(1..).fold(first, |sum, (residue, index)| sum + residue * A::basis_element(index)))
    }
}

impl<A: Adapter + ?Sized> Clone for Adapted<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Adapter + ?Sized> Copy for Adapted<A> {}

impl<A: Adapter + ?Sized> PartialEq for Adapted<A> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<A: Adapter + ?Sized> Eq for Adapted<A> {}

impl<A: Adapter + ?Sized> Hash for Adapted<A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for index in 0..A::DEGREE {
            self.coordinate(index).hash(state);
        }
    }
}

impl<A: Adapter + ?Sized> From<i64> for Adapted<A> {
    fn from(value: i64) -> Self {
        let size = Self(A::from_u64(value.unsigned_abs()));
        if value < 0 { -size } else { size }
    }
}

element_operators!([A: Adapter + ?Sized] Adapted<A> {
    zero: Self(A::from_u64(0)),
    one: Self(A::from_u64(1)),
    add: |a, b| Adapted(a.0 + b.0),
    sub: |a, b| Adapted(a.0 - b.0),
    mul: |a, b| Adapted(a.0 * b.0),
});

impl<A: Adapter + ?Sized> Field for Adapted<A> {
    const FIELD_STAND_IN: StandIn = match A::DEGREE {
        1 if size_of::<A::Element>() <= size_of::<[u64; StandIn::LIMBS]>() => StandIn::Always,
        1 => StandIn::Sometimes,
        _ => StandIn::Never,
    };

    fn inverse(&self) -> Option<Self> {
        (self.0 != A::from_u64(0)).then(|| Self(A::invert(&self.0)))
    }

    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn write(&self, text: &mut String) {
        let start = text.len();
        for index in (0..A::DEGREE).rev() {
            let mut limbs = integer::to_limbs(&self.coordinate(index));
            if !limbs.is_empty() || (index == 0 && text.len() == start) {
                let name = if index == 0 { String::new() } else { format!("g{index}") };
                write_term(text, start, &name, |text| write_limbs(&mut limbs, text));
            }
        }
    }

    fn generators() -> Vec<(String, Self)> {
        (1..A::DEGREE).map(|index| (format!("g{index}"), Self(A::basis_element(index)))).collect()
    }

    fn finite() -> Option<Finite<Self>> {
        let to_coordinates = |element: &Self, limbs: &mut [u64]| {
            limbs.fill(0);
            for (index, limbs) in limbs.chunks_exact_mut(limbs.len() / A::DEGREE).enumerate() {
                for (limb, own) in limbs.iter_mut().zip(integer::to_limbs(&element.coordinate(index))) {
                    *limb = own;
                }
            }
        };
        Some(Finite::new(&integer::to_limbs(&Self::prime()), A::DEGREE, to_coordinates, Self::of_coordinates))
    }

    /// Bytes in another order, or in Montgomery's form, would give wrong answers.
    fn validate() -> Result<()> {
        const PROBES: [u64; 3] = [1, 258, u64::MAX];
        let prime = Self::prime();
        let reads_back = |value: u64| Self(A::from_u64(value)).coordinate(0) == UBig::from(value) % &prime;
        let is_basis = |index: usize| Self(A::basis_element(index)).coordinate(index).is_one();
        if PROBES.into_iter().all(reads_back) && (1..A::DEGREE).all(is_basis) {
            return Ok(());
        }
        Err(Error::UnsupportedField("`Adapter::to_le_bytes` must give the plain residue, lowest byte first".into()))
    }
}

#[cfg(feature = "ff")]
pub use zkcrypto::{Ff, FfAdapter};

#[cfg(feature = "ff")]
mod zkcrypto {
    use super::{Adapted, Adapter};
    use std::marker::PhantomData;

    /// A field of the crate `ff` 0.14, as halo2, bellman and pasta have them.
    ///
    /// ```
    /// use escalier::{field::Ff, prelude::*};
    ///
    /// let ring = Ring::<Ff<bls12_381::Scalar>, Lex, 1>::new(["x"]);
    /// let x = ring.variable(0);
    /// let points = ring.ideal([x - Ff::new(bls12_381::Scalar::from(7))]).solve()?;
    /// assert_eq!(points[0][0].0, bls12_381::Scalar::from(7));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub type Ff<F> = Adapted<FfAdapter<F>>;

    /// The adapter behind [`Ff`], which has an example.
    ///
    /// ```
    /// use escalier::{field::{Adapted, FfAdapter}, prelude::*};
    ///
    /// assert_eq!(Adapted::<FfAdapter<pasta_curves::Fp>>::from(6).to_string(), "6");
    /// ```
    pub struct FfAdapter<F>(PhantomData<F>);

    impl<F: ff::PrimeField> Adapter for FfAdapter<F> {
        type Element = F;

        fn from_u64(value: u64) -> F {
            value.into()
        }

        fn to_le_bytes(element: &F, _: usize) -> Vec<u8> {
            let mut bytes = element.to_repr().as_ref().to_vec();
            // Each field chooses its own order of bytes.
            if F::ONE.to_repr().as_ref()[0] != 1 {
                bytes.reverse();
            }
            bytes
        }

        fn invert(element: &F) -> F {
            element.invert().unwrap_or(F::ZERO)
        }
    }
}

#[cfg(feature = "plonky3")]
pub use plonky3::{Plonky3, Plonky3Adapter};

#[cfg(feature = "plonky3")]
mod plonky3 {
    use super::{Adapted, Adapter};
    use p3_field::{BasedVectorSpace, Field, PrimeField};
    use std::marker::PhantomData;

    /// A field of Plonky3: a prime field `F`, or an extension `F` of the prime field `P`.
    ///
    /// ```
    /// use escalier::{field::Plonky3, prelude::*};
    /// use p3_baby_bear::BabyBear;
    ///
    /// let ring = Ring::<Plonky3<BabyBear>, Lex, 1>::new(["x"]);
    /// assert_eq!(ring.ideal([ring.parse("3x - 21")?]).solve()?[0][0].0, BabyBear::new(7));
    ///
    /// type Quartic = Plonky3<p3_field::extension::BinomialExtensionField<BabyBear, 4>, BabyBear>;
    /// assert_eq!(Ring::<Quartic, Lex, 1>::new(["x"]).parse("g1^4")?.to_string(), "11");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub type Plonky3<F, P = F> = Adapted<Plonky3Adapter<F, P>>;

    /// The adapter behind [`Plonky3`], which has an example.
    ///
    /// ```
    /// use escalier::field::{Adapted, Plonky3Adapter};
    ///
    /// type Base = p3_baby_bear::BabyBear;
    /// assert_eq!(Adapted::<Plonky3Adapter<Base, Base>>::from(-1).to_string(), "2013265920");
    /// ```
    pub struct Plonky3Adapter<F, P>(PhantomData<(F, P)>);

    impl<F: Field + BasedVectorSpace<P>, P: PrimeField> Adapter for Plonky3Adapter<F, P> {
        type Element = F;

        const DEGREE: usize = F::DIMENSION;

        fn from_u64(value: u64) -> F {
            F::from_u64(value)
        }

        fn to_le_bytes(element: &F, coordinate: usize) -> Vec<u8> {
            element.as_basis_coefficients_slice()[coordinate].as_canonical_biguint().to_bytes_le()
        }

        fn basis_element(coordinate: usize) -> F {
            F::from_basis_coefficients_fn(|index| P::from_bool(index == coordinate))
        }

        fn invert(element: &F) -> F {
            element.inverse()
        }
    }
}
