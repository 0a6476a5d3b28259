//! Points over finite fields.

use crate::support::*;
use escalier::field::{ExtensionField, PrimeField};
use escalier::prelude::*;
use escalier::{Component, Domain, Error, Guesses, Polynomial, Rng, Search, UnivariateRing, systems};

fn by_trying_all(ring: &Modular, inputs: &[Polynomial<Modular>]) -> Vec<Vec<u64>> {
    let (prime, count) = (ring.field().prime(), ring.variable_count() as u32);
    let point = |index: u64| (0..count).rev().map(|place| index / prime.pow(place) % prime).collect::<Vec<_>>();
    (0..prime.pow(count)).map(point).filter(|point| inputs.iter().all(|f| f.evaluate(point) == Ok(0))).collect()
}

fn tiny_ring(rng: &mut Rng) -> Modular {
    modular(pick(rng, &[2, 3, 5, 7]), pick(rng, &ORDERS), "x,y,z")
}

#[test]
fn solving_equals_trying_every_point() {
    for_seeds(150, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = tiny_ring(rng);
        let inputs = finite_system(&ring, rng, 5);
        assert_eq!(ring.ideal(inputs.clone()).solve().unwrap(), by_trying_all(&ring, &inputs));

        let inputs = random_system(&ring, rng, 4, 3);
        let (ideal, expected) = (ring.ideal(inputs.clone()), by_trying_all(&ring, &inputs));
        match ideal.find_point().unwrap() {
            Search::Found(point) => assert!(expected.contains(&point)),
            outcome => assert_eq!((outcome, expected.len()), (Search::NoPoint, 0)),
        }
        let closed = ideal.with_field_equations().unwrap();
        assert_eq!(closed.solve().unwrap(), expected);
        let mut shares: Vec<_> =
            (1..=3).flat_map(|part| closed.solve_hybrid(Guesses::new(2).part(part, 3)).unwrap()).collect();
        shares.sort();
        assert_eq!(shares, expected);
    });
}

#[test]
fn solving_over_an_extension_equals_trying_every_point() {
    for_seeds(30, |seed| {
        let rng = &mut Rng::new(seed);
        let (prime, modulus) = pick(rng, &[(2, [1, 1, 1]), (3, [1, 0, 1])]);
        let ring =
            ring_over(ExtensionField::new(PrimeField::new(prime).unwrap(), "a", &modulus).unwrap(), "lex", "x,y");
        let (inputs, finite, order) = (finite_system(&ring, rng, 5), ring.field().as_finite().unwrap(), prime * prime);
        let points = (0..order * order).map(|index| vec![finite.nth(index / order), finite.nth(index % order)]);
        let expected: Vec<_> = points.filter(|point| inputs.iter().all(|f| f.evaluate(point) == Ok(vec![]))).collect();
        assert_eq!(ring.ideal(inputs).solve().unwrap(), expected);
    });
}

#[test]
fn hybrid_solving_finds_a_planted_point() {
    let ring = modular(31, "degrevlex", &numbered(7));
    let (inputs, secret) = systems::random_quadrics(&ring, 10, 3);
    assert_eq!(ring.ideal(inputs).solve_hybrid(Guesses::new(2)).unwrap(), [secret]);
}

#[test]
fn infinitely_many_solutions_are_an_error_with_the_dimension() {
    let ring = modular(2147483647, "degrevlex", "x,y,z");
    let ideal = |text| ring.ideal(system(&ring, text));
    assert!(matches!(ideal("x^2 + y^3 - 7").solve(), Err(Error::PositiveDimension { dimension: 2, .. })));
    assert!(matches!(ideal("x^2 + y^3 - 7, z*y - 1").find_point().unwrap(), Search::Found(_)));
    // −1 is no square here.
    assert_eq!(ideal("x^2 + 1").find_point().unwrap(), Search::NoPoint);
    assert_eq!(ideal("(x - 12345)^2 + (y - 54321)^2").find_point().unwrap(), Search::GaveUp);
}

#[test]
fn components_describe_each_solution_once() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = if seed % 2 == 0 { tiny_ring(rng) } else { random_ring(rng) };
        let ideal = ring.ideal(finite_system(&ring, rng, 3).into_iter().map(|f| f.pow(1 + rng.below(2) as u32)));
        let (radical, components) = (ideal.radical().unwrap(), ideal.parametrize().unwrap());
        let count = ideal.count_solutions_in_closure().unwrap();
        assert_eq!(
            (components.iter().map(Component::degree).sum::<usize>(), radical.hilbert_series().unwrap().degree()),
            (count, count.into())
        );
        assert!(radical.contains_ideal(&ideal).unwrap() && ideal.radical_contains(&radical.generators()[0]).unwrap());
        let mut common = ring.ideal([ring.one()]);
        for component in &components {
            let univariate = UnivariateRing::new(*ring.field());
            assert_eq!(
                univariate.square_free_part(component.minimal_polynomial()).unwrap(),
                component.minimal_polynomial()
            );
            let basis = radical.groebner_basis().unwrap();
            let at = |dense: &[u64]| {
                dense.iter().rfold(ring.zero(), |high, &c| {
                    basis.normal_form(&(high * component.parameter() + ring.constant(c))).unwrap()
                })
            };
            let relations = component
                .numerators()
                .iter()
                .enumerate()
                .map(|(index, numerator)| ring.variable(index) - at(numerator));
            let part = ring.ideal(relations.chain([at(component.minimal_polynomial())])).sum(&radical).unwrap();
            common = common.intersection(&part).unwrap();
        }
        assert!(common.equals(&radical).unwrap());
    });
}

#[test]
fn a_tiny_field_needs_several_components() {
    let ring = modular(2, "degrevlex", "x,y,z");
    let components = ring.ideal([]).with_field_equations().unwrap().parametrize().unwrap();
    assert!(components.len() >= 4);
    assert_eq!(components.iter().map(Component::degree).sum::<usize>(), 8);
    assert_eq!(ring.ideal(system(&ring, "x^4 + 1, y^2 + x, z^8")).count_solutions_in_closure(), Ok(1));
}
