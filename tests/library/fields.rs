//! The same generic code over every kind of field.

use crate::custom::Residue;
use crate::support::*;
use ark_ff::{Fp64, MontBackend, MontConfig, SmallFp, SmallFpConfig};
use escalier::field::{ExtensionModulus, Gf256};
use escalier::prelude::*;
use escalier::{Buchberger, Rng, systems, textbook};

#[derive(MontConfig)]
#[modulus = "17"]
#[generator = "3"]
pub struct TinyConfig;
pub type Tiny = Fp64<MontBackend<TinyConfig, 1>>;

#[derive(SmallFpConfig)]
#[modulus = "2013265921"]
#[generator = "31"]
pub struct SmallConfig;
pub type Small = SmallFp<SmallConfig>;

pub struct Cubic;

impl ExtensionModulus for Cubic {
    type Base = Fp<3>;
    const TAIL: &[Fp<3>] = &[Fp::new(1), Fp::new(2), Fp::new(0)];
}

fn algorithms_agree<K: Field>() {
    let (ring, mut rng) = (Ring::<K, DegRevLex, 3>::new(["x", "y", "z"]), Rng::new(5));
    let lex = ring.reordered(Lex).unwrap();
    let mut system = systems::cyclic(&ring);
    system[0] = system[0].pow(2) + ring.variable(0);
    system.iter_mut().for_each(|f| *f += ring.variable(2).scale(&K::sample(&mut rng)));

    let basis = F4::<K, DegRevLex, 3>::new().run(&system).unwrap();
    assert!(basis.len() > 3);
    assert_eq!(Buchberger::new().run(&system).unwrap(), basis);
    assert_eq!(textbook::interreduce(&[&system[..], basis.polynomials()].concat()).unwrap(), basis.polynomials());
    let in_lex: Vec<_> = system.iter().map(|f| f.to_ring(&lex).unwrap()).collect();
    let converted = basis.quotient_ring().unwrap().fglm(&lex).unwrap();
    assert_eq!(converted.groebner_basis(), &F4::<K, Lex, 3>::new().run(&in_lex).unwrap());
    assert_eq!(converted.degree(), 12);
}

#[test]
fn one_generic_test_runs_over_every_field() {
    algorithms_agree::<Fp<101>>();
    algorithms_agree::<ark_bn254::Fr>();
    algorithms_agree::<ark_bn254::Fq2>();
    algorithms_agree::<Gf256>();
    algorithms_agree::<Rational>();
    algorithms_agree::<Residue<251>>();
}

fn reads_back<K: Field>() {
    let ring = Ring::<K, DegRevLex, 3>::new(["x", "y", "z"]);
    for seed in 0..10 {
        let f = random_polynomial(&ring, &mut Rng::new(seed), 6, 3);
        assert_eq!(ring.parse(&f.to_string()).unwrap(), f);
    }
}

#[test]
fn printed_elements_read_back() {
    reads_back::<Rational>();
    reads_back::<Gf256>();
    reads_back::<escalier::field::Extension<Cubic>>();
    reads_back::<Small>();
    reads_back::<ark_bn254::Fq2>();
    reads_back::<ark_bls12_381::Fq12>();
}

#[test]
fn finite_fields_tell_their_size() {
    let tower = ark_bn254::Fq6::finite().unwrap();
    assert_eq!((tower.degree(), tower.characteristic()), (6, ark_bn254::Fq::finite().unwrap().order()));
    assert_eq!(Tiny::finite().unwrap().order(), 17.into());
    assert!(Rational::finite().is_none());
}
