//! GF(2^k) for k ≤ 128. An element is the bits of a polynomial in the generator.

use super::operators::element_operators;
use super::write::write_dense;
use super::{Domain, Field, Finite, Fp};
use crate::control::{Error, Result};
use crate::kernel::carryless::BinaryModulus;

/// GF(2)\[a\]/(a^`K` + `TAIL`), where the bits of `TAIL` are the modulus's lower coefficients.
///
/// A modulus that is not irreducible does not build:
///
/// ```compile_fail,E0080
/// let _ = escalier::field::Gf2k::<2, 0b01>::new(1); // a^2 + 1 = (a + 1)^2
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Gf2k<const K: u32, const TAIL: u128>(u128);

/// The field of AES, with the modulus a^8 + a^4 + a^3 + a + 1.
///
/// ```
/// use escalier::{field::Gf256, prelude::*};
///
/// let ring = Ring::<Gf256, Lex, 1>::new(["x"]);
/// assert_eq!(ring.parse("a^8")?, ring.parse("a^4 + a^3 + a + 1")?);
/// # Ok::<(), escalier::Error>(())
/// ```
pub type Gf256 = Gf2k<8, 0x1b>;

impl<const K: u32, const TAIL: u128> Gf2k<K, TAIL> {
    const MODULUS: BinaryModulus = match checked(K, TAIL) {
        Some(modulus) => modulus,
        None => panic!("the modulus of Gf2k is not irreducible of degree 1 to 128"),
    };

    /// The element with these coefficients. Bits from `K` on are dropped.
    pub const fn new(bits: u128) -> Self {
        Self(bits & Self::MODULUS.mask())
    }

    /// The coefficients, with that of a^i in bit i.
    pub const fn bits(self) -> u128 {
        self.0
    }
}

const fn checked(degree: u32, tail: u128) -> Option<BinaryModulus> {
    if degree == 0 || degree > 128 || tail >> (degree - 1) > 1 {
        return None;
    }
    let modulus = BinaryModulus::new(degree, tail);
    if modulus.is_irreducible() { Some(modulus) } else { None }
}

fn write_bits(bits: u128, name: &str, text: &mut String) {
    let coefficients: Vec<Fp<2>> = (0..128 - bits.leading_zeros()).map(|bit| Fp::new((bits >> bit) as u64)).collect();
    write_dense(&Fp::<2>::new(0), &coefficients, name, text);
}

fn generator(modulus: BinaryModulus) -> u128 {
    if modulus.degree == 1 { modulus.tail } else { 2 }
}

fn structure<E: 'static>(degree: u32, to_bits: fn(&E) -> u128, from_bits: fn(u128) -> E) -> Finite<E> {
    let to = move |a: &E, limbs: &mut [u64]| {
        for (bit, limb) in limbs.iter_mut().enumerate() {
            *limb = (to_bits(a) >> bit) as u64 & 1;
        }
    };
    let from = move |limbs: &[u64]| from_bits(limbs.iter().rfold(0, |bits, &bit| bits << 1 | u128::from(bit)));
    Finite::new(&[2], degree as usize, to, from)
}

element_operators!([const K: u32, const TAIL: u128] Gf2k<K, TAIL> {
    zero: Self::new(0),
    one: Self::new(1),
    add: |a, b| Gf2k(a.0 ^ b.0),
    sub: |a, b| Gf2k(a.0 ^ b.0),
    mul: |a, b| Gf2k(Gf2k::<K, TAIL>::MODULUS.multiply(a.0, b.0)),
});

impl<const K: u32, const TAIL: u128> Field for Gf2k<K, TAIL> {
    fn inverse(&self) -> Option<Self> {
        Self::MODULUS.invert(self.0).map(Self)
    }

    fn from_integer(value: i64) -> Self {
        Self::new(value as u128 & 1)
    }

    fn write(&self, text: &mut String) {
        write_bits(self.0, "a", text);
    }

    fn generators() -> Vec<(String, Self)> {
        vec![("a".into(), Self(generator(Self::MODULUS)))]
    }

    fn finite() -> Option<Finite<Self>> {
        Some(structure(K, |element: &Self| element.0, Self))
    }
}

/// GF(2^k) with a modulus known at run time. An element has the coefficient of a^i in bit i.
///
/// ```
/// use escalier::{Domain, field::BinaryField};
///
/// let field = BinaryField::new("a", 4, 0b0011)?;
/// assert_eq!(field.show(&field.power(&0b10, 4)), "a+1");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct BinaryField {
    modulus: BinaryModulus,
    name: String,
}

impl BinaryField {
    /// GF(2)\[`name`\]/(`name`^`degree` + `tail`), as for [`Gf2k`], or [`Error::NotIrreducible`].
    pub fn new(name: &str, degree: u32, tail: u128) -> Result<Self> {
        if degree > 128 {
            return Err(Error::Limit("a BinaryField has a degree of at most 128; use ExtensionField".into()));
        }
        Ok(Self { modulus: checked(degree, tail).ok_or(Error::NotIrreducible)?, name: name.into() })
    }
}

impl Domain for BinaryField {
    type Element = u128;

    fn integer(&self, value: i64) -> u128 {
        value as u128 & 1
    }

    fn normalize(&self, a: &mut u128) {
        *a &= self.modulus.mask();
    }

    fn sum(&self, a: &u128, b: &u128) -> u128 {
        a ^ b
    }

    fn difference(&self, a: &u128, b: &u128) -> u128 {
        a ^ b
    }

    fn product(&self, a: &u128, b: &u128) -> u128 {
        self.modulus.multiply(*a, *b)
    }

    fn reciprocal(&self, a: &u128) -> Option<u128> {
        self.modulus.invert(*a)
    }

    fn write_element(&self, a: &u128, text: &mut String) {
        write_bits(*a, &self.name, text);
    }

    fn named_elements(&self) -> Vec<(String, u128)> {
        vec![(self.name.clone(), generator(self.modulus))]
    }

    fn as_finite(&self) -> Option<Finite<u128>> {
        Some(structure(self.modulus.degree, |&bits| bits, |bits| bits))
    }
}

impl std::fmt::Debug for BinaryField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "GF(2^{})", self.modulus.degree)
    }
}
