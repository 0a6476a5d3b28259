//! Operations on ideals, the walk, and certificates.

use crate::support::*;
use escalier::prelude::*;
use escalier::{DynamicRing, Ideal, Rng};

fn ideal(text: &str) -> Ideal<DynamicRing<Rational>> {
    let ring = rational("degrevlex", "x,y,z");
    ring.ideal(system(&ring, text))
}

#[track_caller]
fn assert_generates(found: escalier::Result<Ideal<DynamicRing<Rational>>>, text: &str) {
    assert_eq!(found.unwrap().groebner_basis(), ideal(text).groebner_basis());
}

#[test]
fn operations_have_their_known_values() {
    assert_generates(ideal("x").sum(&ideal("y")), "x, y");
    assert_generates(ideal("x, y").product(&ideal("x, z")), "x^2, x*z, x*y, y*z");
    assert_generates(ideal("x, y").intersection(&ideal("x, z")), "x, y*z");
    assert_generates(ideal("x*z, y*z").quotient(&ideal("x, y")), "z");
    assert_generates(ideal("x^3*y").quotient(&ideal("x")), "x^2*y");
    assert_generates(ideal("x").quotient(&ideal("0")), "1");
    assert_generates(ideal("x^3*y, x*z^2").saturation(&ideal("x")), "y, z^2");
    assert_generates(ideal("x^2, x*y").saturation(&ideal("x, y")), "x");
    assert_generates(ideal("x - y^2, z - y^3").eliminate(&[1]), "x^3 - z^2");
    assert_generates(ideal("x - y^2, z - y^3").eliminate(&[0, 1, 2]), "0");
    assert_generates(ideal("x^2, (y - 1)^3, z^2 - 2").radical(), "x, y - 1, z^2 - 2");
    assert!(ideal("x").eliminate(&[3]).is_err());
}

#[test]
fn relations_between_ideals() {
    let (square, x) = (ideal("x^2, y"), ideal("x").generators()[0].clone());
    assert_eq!((square.contains(&x), square.radical_contains(&x)), (Ok(false), Ok(true)));
    assert_eq!(ideal("x*y").radical_contains(&x), Ok(false));
    assert_eq!((square.equals(&ideal("x^2 + y, y")), square.equals(&ideal("x, y"))), (Ok(true), Ok(false)));
}

#[test]
fn homogenising_takes_a_basis() {
    let (cubic, projective) = (ideal("y - x^2, z - x^3"), rational("degrevlex", "x,y,z,w"));
    let closure = cubic.homogenize(&projective).unwrap();
    assert!(closure.equals(&projective.ideal(system(&projective, "x^2 - y*w, x*y - z*w, y^2 - x*z"))).unwrap());
    assert_generates(closure.dehomogenize(cubic.ring()), "y - x^2, z - x^3");
    assert!(cubic.homogenize(cubic.ring()).is_err());
}

#[test]
fn products_intersections_and_quotients_nest() {
    for_seeds(50, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let [i, j] = [(); 2].map(|()| ring.ideal(random_system(&ring, rng, 3, 2)));
        let (common, quotient) = (i.intersection(&j).unwrap(), i.quotient(&j).unwrap());
        assert!(common.contains_ideal(&i.product(&j).unwrap()).unwrap());
        assert!(i.contains_ideal(&common).unwrap() && j.contains_ideal(&common).unwrap());
        assert!(i.contains_ideal(&quotient.product(&j).unwrap()).unwrap() && quotient.contains_ideal(&i).unwrap());
        let saturated = i.saturation(&j).unwrap();
        assert!(
            saturated.contains_ideal(&quotient).unwrap() && saturated.quotient(&j).unwrap().equals(&saturated).unwrap()
        );
    });
}

#[test]
fn the_walk_equals_a_direct_run_in_any_dimension() {
    for_seeds(80, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let (inputs, target) =
            (random_system(&ring, rng, 4, 3), modular(ring.field().prime(), pick(rng, &ORDERS), "x,y,z"));
        let moved: Vec<_> = inputs.iter().map(|f| f.to_ring(&target).unwrap()).collect();
        assert_eq!(F4::new().run(&inputs).unwrap().walk(&target), F4::new().run(&moved));
    });
}

#[test]
fn cofactors_multiply_out_and_cores_are_inconsistent() {
    for_seeds(80, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let ideal = ring.ideal(random_system(&ring, rng, 4, 2));
        let rebuilt: Vec<_> = ideal
            .basis_cofactors()
            .unwrap()
            .iter()
            .map(|cofactors| combination(cofactors, ideal.generators()))
            .collect();
        assert_eq!(rebuilt, ideal.groebner_basis().unwrap().polynomials());
        let f = random_polynomial(&ring, rng, 3, 2);
        assert_eq!(ideal.cofactors(&f).unwrap().is_some(), ideal.contains(&f).unwrap());

        let crowded = ring.ideal((0..7).map(|_| random_polynomial(&ring, rng, 4, 2)));
        let is_inconsistent = |indices: &[usize]| {
            ring.ideal(indices.iter().map(|&index| crowded.generators()[index].clone())).contains(&ring.one()).unwrap()
        };
        let Some(proof) = crowded.certificate().unwrap() else {
            return assert!(!crowded.contains(&ring.one()).unwrap());
        };
        let core = proof.core();
        assert_eq!(combination(proof.cofactors(), crowded.generators()), ring.one());
        assert!(
            is_inconsistent(&core)
                && (0..core.len())
                    .all(|left_out| !is_inconsistent(&[&core[..left_out], &core[left_out + 1..]].concat()))
        );
    });
}

#[test]
fn high_powers_have_the_normal_forms_of_repeated_products() {
    let ring = modular(65521, "degrevlex", "x,y");
    let basis = ring.ideal(system(&ring, "x^2 + 3y^2 - x*y - 7, 2x^2 + x*y + y - 5")).groebner_basis().unwrap();
    let mut expected = ring.parse("y^3").unwrap();
    for _ in 0..2000 {
        expected = basis.normal_form(&(expected * ring.variable(0))).unwrap();
    }
    assert_eq!(basis.normal_form(&ring.parse("x^2000*y^3 + 1").unwrap()).unwrap(), expected + 1);
}

fn eliminates_as_lex_does<D: escalier::Domain>(field: D, rng: &mut Rng) {
    let ring = ring_over(field.clone(), "degrevlex", "x,y,z");
    let lex = ring_over(field, "lex", "x,y,z");
    // One is monic in x, so the resultant is tried, and a square makes it fail.
    let monic = ring.variable(0).pow(2) + random_polynomial(&ring, rng, 3, 1) * ring.variable(1);
    let other = random_polynomial(&ring, rng, 3, 2).pow(pick(rng, &[1, 1, 2]));
    let moved = [monic.to_ring(&lex).unwrap(), other.to_ring(&lex).unwrap()];
    let basis = lex.ideal(moved).groebner_basis().unwrap();
    let without_x = basis.polynomials().iter().filter(|f| !f.to_string().contains('x'));
    let expected = ring.ideal(without_x.map(|f| f.to_ring(&ring).unwrap())).groebner_basis().unwrap();
    assert_eq!(ring.ideal([monic, other]).eliminate(&[0]).unwrap().groebner_basis().unwrap(), expected);
}

#[test]
fn elimination_from_two_equations_agrees_with_lex() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::new(seed);
        match pick(rng, &[0, 3, 101, 2130706433]) {
            0 => eliminates_as_lex_does(Rational::from(0), rng),
            prime => eliminates_as_lex_does(escalier::field::PrimeField::new(prime).unwrap(), rng),
        }
    });
}
