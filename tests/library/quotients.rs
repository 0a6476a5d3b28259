//! Quotient rings and changes of order.

use crate::support::*;
use escalier::field::{Gf256, PrimeField};
use escalier::monomial::ExponentVec;
use escalier::prelude::*;
use escalier::{Domain, Error, MonomialRepr, Options, PointIdeal, QBGenerator, Rng, systems};

#[test]
fn a_generator_offers_exactly_the_corners() {
    let ring = modular(101, "degrevlex", "x,y");
    let monomial = |exponents: [u32; 2]| ExponentVec::from_exponents(&exponents[..]);
    let mut generator = QBGenerator::new(DegRevLex, 2).unwrap();
    [[0, 0], [1, 0], [2, 0]].map(monomial).iter().for_each(|corner| generator.accept(corner).unwrap());
    assert_eq!(shown(&ring, &generator.corners().cloned().collect::<Vec<_>>()), "y x^3");
    assert!(generator.accept(&monomial([1, 1])).is_err());
    generator.avoid(&monomial([3, 0])).unwrap();
    generator.accept(&monomial([0, 1])).unwrap();
    assert_eq!(shown(&ring, &generator.corners().cloned().collect::<Vec<_>>()), "y^2 x*y");
}

#[test]
fn every_change_of_order_equals_a_direct_run() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let target = modular(ring.field().prime(), pick(rng, &ORDERS), "x,y,z");
        let inputs = finite_system(&ring, rng, 3);
        let moved: Vec<_> = inputs.iter().map(|f| f.to_ring(&target).unwrap()).collect();
        let (quotient, expected) =
            (F4::new().run(&inputs).unwrap().quotient_ring().unwrap(), F4::new().run(&moved).unwrap());
        assert_eq!(quotient.fglm(&target).unwrap().groebner_basis(), &expected);
        assert_eq!(quotient.groebner_basis().walk(&target).unwrap(), expected);
        let (converted, transition) = quotient.matricial_fglm(&target, |_, _| ()).unwrap();
        assert_eq!(converted.groebner_basis(), &expected);

        let f = random_polynomial(&ring, rng, 5, 5);
        let coordinates = quotient.coordinates(&f).unwrap();
        assert_eq!(transition.apply(&coordinates), converted.coordinates(&f.to_ring(&target).unwrap()));
        assert_eq!(
            quotient.multiplication_matrices().unwrap()[1].apply(&coordinates),
            quotient.coordinates(&(&f * ring.variable(1)))
        );
        assert_eq!(quotient.polynomial(&coordinates), quotient.groebner_basis().normal_form(&f));
    });
}

#[test]
fn the_krylov_route_equals_fglm() {
    fn over(field: impl Domain) {
        let (ring, lex) = (ring_over(field.clone(), "degrevlex", &numbered(7)), ring_over(field, "lex", &numbered(7)));
        for seed in 0..3 {
            let [graded, in_lex] = [&ring, &lex]
                .map(|ring| ring.ideal(systems::random_quadrics(ring, 7, seed).0).groebner_basis().unwrap());
            assert!(
                !graded.is_zero_dimensional()
                    || *graded.quotient_ring().unwrap().fglm(&lex).unwrap().groebner_basis() == in_lex
            );
        }
    }
    for prime in [2, 3, 101, 2147483647, 0xffff_ffff_0000_0001] {
        over(PrimeField::new(prime).unwrap());
    }
    over(ark_bn254::Fr::from(0));
    over(Gf256::new(0));
}

#[test]
fn a_sparse_krylov_matrix_gives_the_eliminant() {
    for prime in [65521, 0xffff_ffff_0000_0001] {
        let (ring, lex) = (modular(prime, "degrevlex", "w,x,y,z"), modular(prime, "lex", "w,x,y,z"));
        let chain = "z^5 + z + y, y^5 + y*z + x + 1, x^5 + x + w + z, w^5 + y + 1";
        let converted = F4::new().run(&system(&ring, chain)).unwrap().quotient_ring().unwrap().fglm(&lex).unwrap();
        let components = ring.ideal(system(&ring, chain)).parametrize().unwrap();
        let dense = components[0].minimal_polynomial();
        let eliminant = lex.polynomial((0..).zip(dense).map(|(e, &c)| (lex.monomial(&[0, 0, 0, e]).unwrap(), c)));
        assert_eq!(eliminant, converted.groebner_basis().polynomials()[0]);
    }
}

#[test]
fn hilbert_series_dimension_and_degree() {
    let ring = modular(101, "lex", "a,b,c,d");
    let cubic = ring.ideal(system(&ring, "a*c - b^2, b*d - c^2, a*d - b*c"));
    let series = cubic.hilbert_series().unwrap();
    assert_eq!((series.dimension(), series.degree(), series.coefficient(5)), (Some(2), 3.into(), 16.into()));
    assert_eq!(series.to_string(), "(1-3*t^2+2*t^3)/(1-t)^4");
    assert!(matches!(
        cubic.groebner_basis().unwrap().quotient_ring(),
        Err(Error::PositiveDimension { dimension: 2, .. })
    ));
    assert_eq!(ring.ideal([ring.one()]).hilbert_series().unwrap().dimension(), None);
}

#[test]
fn the_ideal_of_points_gives_them_back() {
    for_seeds(40, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let (prime, count) = (ring.field().prime(), rng.below(70));
        let mut points: Vec<Vec<u64>> =
            (0..count).map(|_| vec![rng.below(prime), rng.below(prime.min(3)), rng.below(prime)]).collect();
        points.sort();
        points.dedup();
        let vanishing = PointIdeal::new(&ring, &points, &Options::new()).unwrap();
        assert_eq!(ring.ideal(vanishing.groebner_basis().polynomials().to_vec()).solve().unwrap(), points);
        let values: Vec<u64> = points.iter().map(|_| rng.below(prime)).collect();
        let interpolant = vanishing.interpolate(&values).unwrap();
        assert_eq!(points.iter().map(|point| interpolant.evaluate(point).unwrap()).collect::<Vec<_>>(), values);
    });
    assert!(PointIdeal::new(&modular(5, "lex", "x"), &[vec![1], vec![1]], &Options::new()).is_err());
}
