//! Our implementations pass the law suites, and broken ones fail them.

use crate::custom::{Backwards, Residue, Sparse};
use crate::fields::{Cubic, Small, Tiny};
use crate::support::ORDERS;
use escalier::field::{BinaryField, Extension, ExtensionField, Gf2k, Gf256, PrimeField, WidePrimeField};
use escalier::monomial::{ExponentArray, ExponentVec, Packed};
use escalier::order::AnyOrder;
use escalier::prelude::*;
use escalier::{Error, laws};

#[test]
fn every_field_keeps_the_laws() -> Result<(), laws::Violation> {
    laws::field::<Fp<2>>()?;
    laws::field::<Fp<101>>()?;
    laws::field::<Fp<0xffff_ffff_0000_0001>>()?;
    laws::field::<Fp<{ u64::MAX - 58 }>>()?;
    laws::field::<Rational>()?;
    laws::field::<Gf256>()?;
    laws::field::<Gf2k<128, 0x87>>()?;
    laws::field::<Extension<Cubic>>()?;
    laws::field::<Residue<251>>()?;
    laws::field::<Tiny>()?;
    laws::field::<Small>()?;
    laws::field::<ark_bn254::Fr>()?;
    laws::field::<ark_bls12_381::Fr>()?;
    laws::field::<ark_bls12_381::Fq>()?;
    laws::field::<ark_bn254::Fq2>()?;
    laws::field::<ark_bn254::Fq6>()?;
    laws::field::<ark_bn254::Fq12>()?;
    laws::domain(&PrimeField::new(2147483647).unwrap())?;
    laws::domain(&WidePrimeField::<2>::new(&Rational::from(i128::MAX)).unwrap())?;
    laws::domain(&escalier::field::BigPrimeField::new(&Rational::from(i128::MAX)).unwrap())?;
    for line in ["0", "101", "bn254", "2[a]/(a^2+a+1)", "7[i]/(i^2+1)", "2^127-1[i]/(i^2+1)"] {
        laws::domain(&escalier::SystemFile::from_bytes(format!("x\n{line}\nx")).unwrap().field().unwrap())?;
    }
    laws::domain(&BinaryField::new("a", 64, 0x1b).unwrap())?;
    laws::domain(&ExtensionField::new(PrimeField::new(7).unwrap(), "i", &[1, 0, 1]).unwrap())
}

#[test]
fn every_order_keeps_the_laws() -> Result<(), laws::Violation> {
    laws::term_order(&Lex, 5)?;
    laws::term_order(&DegLex, 5)?;
    laws::term_order(&DegRevLex, 5)?;
    laws::term_order(&Backwards::<false>, 4)?;
    ORDERS.iter().try_for_each(|order| laws::term_order(&order.parse::<AnyOrder>().unwrap(), 3))
}

#[test]
fn every_representation_keeps_the_laws() -> Result<(), laws::Violation> {
    laws::monomial_repr::<ExponentArray<3>>(3)?;
    laws::monomial_repr::<ExponentVec>(20)?;
    laws::monomial_repr::<Packed<typenum::U1>>(3)?;
    laws::monomial_repr::<Packed<typenum::U2>>(12)?;
    laws::monomial_repr::<Sparse>(6)
}

#[test]
fn broken_implementations_fail() {
    assert!(laws::field::<Residue<15>>().unwrap_err().law().contains("inver"));
    assert_eq!(laws::term_order(&Backwards::<true>, 3).unwrap_err().law(), "1 is the smallest monomial");
}

#[test]
fn data_that_gives_no_order_or_field_is_refused() {
    for order in ["weights:1,0", "block:0", "matrix:1,1;2,2", "matrix:-1,1;0,1", "matrix:1,1;1", "revlex"] {
        assert!(matches!(order.parse::<AnyOrder>(), Err(Error::InvalidOrder(_))), "{order}");
    }
    assert!(matches!(PrimeField::new(3215031751), Err(Error::NotPrime(_))));
    // A strong pseudoprime to the first twelve prime bases.
    assert!(matches!(WidePrimeField::<2>::new(&318665857834031151167461u128.into()), Err(Error::NotPrime(_))));
    assert_eq!(BinaryField::new("a", 4, 0b0101).unwrap_err(), Error::NotIrreducible);
    assert_eq!(ExtensionField::new(PrimeField::new(5).unwrap(), "i", &[1, 0, 1]).unwrap_err(), Error::NotIrreducible);
}
