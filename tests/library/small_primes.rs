//! ark-ff's `SmallFp` multiplies wrongly for some primes. Each must give the right answer, or be refused.

use ark_ff::{Fp2, Fp2Config, SmallFp, SmallFpConfig};
use escalier::prelude::*;
use escalier::{Error, UnivariateRing};

/// Whether the field is accepted. If it is, it solves a system rightly.
fn is_accepted<K: Field>() -> bool {
    match Ring::<K, DegRevLex, 2>::with_order(DegRevLex, ["x", "y"]) {
        Ok(ring) => {
            let points = ring.ideal(ring.parse_system("x^2+y^2-25, x-y-1").unwrap()).solve().unwrap();
            assert!(points.contains(&vec![K::from_integer(4), K::from_integer(3)]));
            assert!(points.contains(&vec![K::from_integer(-3), K::from_integer(-4)]));
            escalier::laws::field::<K>().unwrap();
            true
        }
        Err(error) => {
            assert!(matches!(&error, Error::UnsupportedField(cause) if cause.contains("SmallFp")), "{error}");
            false
        }
    }
}

macro_rules! configs {
    ($($name:ident $modulus:literal $generator:literal),* $(,)?) => {$(
        mod $name {
            #[derive(ark_ff::SmallFpConfig)]
            #[modulus = $modulus]
            #[generator = $generator]
            pub struct Config;
        }
    )*};
}

configs!(
    p17 "17" "3", p101 "101" "2", p3329 "3329" "3", p32003 "32003" "2", p65537 "65537" "3",
    mersenne "2147483647" "7", p32_high "3221225473" "5", p32_top "4294967291" "2",
    p40 "1099511627689" "13", goldilocks "18446744069414584321" "7",
);

fn is_refused<P: SmallFpConfig>() -> bool {
    matches!(SmallFp::<P>::validate(), Err(Error::UnsupportedField(_)))
}

#[test]
fn the_primes_that_multiply_wrongly_are_refused() {
    assert!(is_refused::<p17::Config>() && is_refused::<p101::Config>() && is_refused::<p32003::Config>());
    assert!(is_refused::<p32_high::Config>() && is_refused::<p32_top::Config>());
    assert!(!is_accepted::<SmallFp<p3329::Config>>());
    let zero = SmallFp::<p3329::Config>::from_raw(0);
    assert!(UnivariateRing::new(zero).roots(&[zero, SmallFp::from_raw(1)]).is_err());
}

#[test]
fn the_others_solve() {
    assert!(is_accepted::<SmallFp<p65537::Config>>() && is_accepted::<SmallFp<mersenne::Config>>());
    assert!(is_accepted::<SmallFp<p40::Config>>() && is_accepted::<SmallFp<goldilocks::Config>>());
}

#[test]
fn a_tower_over_a_refused_prime_is_refused() {
    struct Square;
    impl Fp2Config for Square {
        type Fp = SmallFp<p3329::Config>;
        const NONRESIDUE: Self::Fp = SmallFp::from_raw(3);
        const FROBENIUS_COEFF_FP2_C1: &[Self::Fp] = &[];
    }
    assert!(Ring::<Fp2<Square>, Lex, 1>::with_order(Lex, ["x"]).is_err());
}
