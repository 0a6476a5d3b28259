//! Fields of other crates, each on the real crate.

use crate::support::*;
use escalier::field::{Adapted, Adapter};
use escalier::prelude::*;
use escalier::{Error, laws, systems};

/// The field keeps the laws, and its basis is that of the same prime in a file.
fn agrees_with<K: Field>(line: &str) {
    laws::field::<K>().unwrap();
    let ring = Ring::<K, DegRevLex, 4>::new(["a", "b", "c", "d"]);
    let known = in_field(line, "degrevlex", "a,b,c,d");
    let basis = F4::new().run(&systems::katsura(&ring)).unwrap();
    assert_eq!(basis.to_string(), F4::new().run(&systems::katsura(&known)).unwrap().to_string());
}

macro_rules! ark {
    ($name:ident, $ff:ident, $curve:ident, $bytes:ident) => {
        struct $name;
        impl Adapter for $name {
            type Element = $curve::Fr;

            fn from_u64(value: u64) -> Self::Element {
                value.into()
            }

            fn to_le_bytes(element: &Self::Element, _: usize) -> Vec<u8> {
                $ff::BigInteger::$bytes(&$ff::PrimeField::into_bigint(*element))
            }
        }
    };
}

ark!(Four, ark_ff_04, ark_bn254_04, to_bytes_le);
ark!(Five, ark_ff_05, ark_bn254_05, to_bytes_le);
ark!(Backwards, ark_ff_05, ark_bn254_05, to_bytes_be);

#[test]
fn the_recipe_takes_older_ark_fields() {
    agrees_with::<Adapted<Four>>("bn254");
    agrees_with::<Adapted<Five>>("bn254");
    assert!(matches!(Adapted::<Backwards>::validate(), Err(Error::UnsupportedField(_))));
}

#[cfg(feature = "ff")]
#[test]
fn ff_fields() {
    use escalier::field::Ff;
    agrees_with::<Ff<bls12_381::Scalar>>("bls12-381");
    agrees_with::<Ff<pasta_curves::Fp>>("2^254+45560315531419706090280762371685220353");
}

#[cfg(feature = "plonky3")]
#[test]
fn plonky3_fields() {
    use escalier::field::Plonky3;
    use p3_baby_bear::BabyBear;
    agrees_with::<Plonky3<BabyBear>>("babybear");
    agrees_with::<Plonky3<p3_goldilocks::Goldilocks>>("goldilocks");
    type Quartic = Plonky3<p3_field::extension::BinomialExtensionField<BabyBear, 4>, BabyBear>;
    laws::field::<Quartic>().unwrap();
    let ring = Ring::<Quartic, Lex, 1>::new(["x"]);
    let points = ring.ideal(system(&ring, "x^2 - 11")).solve().unwrap();
    assert_eq!(format!("{points:?}"), "[[g2], [2013265920*g2]]");
}
