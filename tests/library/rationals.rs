//! Lifting, rational points and real solutions.

use crate::support::*;
use escalier::field::PrimeField;
use escalier::prelude::*;
use escalier::{Buchberger, Certainty, Options, Rng, systems, textbook};
use num_traits::{FromPrimitive, Signed, ToPrimitive};

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

#[test]
fn conversions() {
    assert_eq!(Rational::from_f64(-0.375), Rational::new(3, -8));
    assert_eq!(
        (number("-7/2").to_i64(), number("1/3").to_f64(), number("-7/2").floor()),
        (Some(-3), Some(1.0 / 3.0), number("-4"))
    );
    assert!("1/0".parse::<Rational>().is_err() && Rational::from_f64(f64::NAN).is_none());
}

#[test]
fn the_lifted_basis_equals_buchbergers() {
    for_seeds(100, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = rational(pick(rng, &ORDERS), "x,y,z");
        let inputs = random_system(&ring, rng, 5, 2);
        let expected = textbook::buchberger(&inputs, &Options::new()).unwrap();
        assert_eq!(Buchberger::new().run(&inputs).unwrap(), expected);
        assert_eq!(ring.ideal(inputs.clone()).groebner_basis().unwrap(), expected);
        assert_eq!(F4::new().options(Options::new().exact(true)).run(&inputs).unwrap(), expected);
    });
}

#[test]
fn a_lifted_lex_basis_equals_the_exact_one() {
    let ring = rational("lex", &numbered(5));
    let [lifted, exact] = [false, true].map(|exact| {
        ring.ideal(systems::katsura(&ring)).options(Options::new().exact(exact)).groebner_basis().unwrap()
    });
    assert_eq!(lifted, exact);
    assert_eq!([lifted, exact].map(|basis| basis.statistics().certainty), [Certainty::Lifted, Certainty::Exact]);
}

#[test]
fn unlucky_primes_are_dropped() {
    // The library takes the primes below 2^30, from the top.
    let primes: Vec<_> =
        (0..1u64 << 30).rev().filter(|&n| PrimeField::new(n).is_ok()).take(6).map(|prime| prime.to_string()).collect();
    let templates = [
        "x + y, x + (1 + P)*y + z^2, z^3 - 1",
        "x - 1, x^2 - 1 - P",
        "P*x^2 + y, y^2 - x/(P), z - x",
        "x + y + z, x + 2y + (1 + P)*z + 3",
        "x^2 + y, x^2 + (1 + P)*y + z - 2, z^2 + x - 5",
    ];
    for (template, unlucky) in
        templates.iter().flat_map(|template| [0..1, 0..2, 0..6, 1..3].map(|range| (template, primes[range].join("*"))))
    {
        for order in ["degrevlex", "lex"] {
            let ring = rational(order, "x,y,z");
            let inputs = system(&ring, &template.replace('P', &unlucky));
            let basis = F4::new().run(&inputs).unwrap();
            let expected = textbook::buchberger(&inputs, &Options::new()).unwrap();
            assert_eq!(basis, expected);
            if let Ok(quotient) = basis.quotient_ring() {
                assert_eq!(quotient.fglm(&ring).unwrap().groebner_basis(), &expected);
            }
        }
    }
}

#[test]
fn boxes_hold_known_points() {
    for_seeds(30, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = rational("degrevlex", "x,y");
        let mut fraction = || Rational::new(rng.below(41) as i128 - 20, 1 + rng.below(9) as i128).unwrap();
        let (a, b, shift, slope, radicand) =
            (fraction(), fraction(), fraction(), fraction(), Rational::from(pick(rng, &[2, 3, 7])));
        // The point (a, b) twice, the points x = shift ± √radicand on a line, and two that are not real.
        let double = ring.ideal(system(&ring, &format!("(x - ({a}))^2, y - ({b})")));
        let line = ring.ideal(system(&ring, &format!("((x - ({shift}))^2 - {radicand})*(x^2 + 1), y - ({slope})*x")));
        let ideal = double.product(&line).unwrap().options(Options::new().exact(seed % 4 == 0));
        assert_eq!(ideal.solve().unwrap(), [[a.clone(), b.clone()]]);

        let (rational, irrational): (Vec<_>, Vec<_>) =
            ideal.real_solutions(20).unwrap().into_iter().partition(|found| found[0].contains(&a));
        assert_eq!((rational.len(), irrational.len()), (1, 2));
        assert!(rational[0][1].contains(&b));
        for found in &irrational {
            let gap = |x: Rational| (&x - &shift) * (&x - &shift) - radicand.clone();
            assert!((gap(found[0].lower()) * gap(found[0].upper())).is_negative());
            let ends = [found[0].lower(), found[0].upper()].map(|x| x * slope.clone());
            assert!(*ends.iter().min().unwrap() <= found[1].upper() && found[1].lower() <= *ends.iter().max().unwrap());
            assert!(found.iter().all(|side| side.upper() - side.lower() <= Rational::new(1, 10i128.pow(20)).unwrap()));
        }
    });
}

#[test]
fn close_huge_and_zero_roots_get_boxes_of_their_own() {
    let ring = rational("degrevlex", "x");
    let roots = [
        format!("-1{}", "0".repeat(60)),
        "0".into(),
        format!("0.{}1", "0".repeat(70)),
        "1".into(),
        format!("1.{}1", "0".repeat(50)),
    ];
    let product =
        roots.iter().fold(ring.one(), |product, root| product * (ring.variable(0) - ring.constant(number(root))));
    let boxes = ring.ideal([product.pow(2)]).real_solutions(3).unwrap();
    let held: Vec<Vec<_>> =
        boxes.iter().map(|found| (0..5).filter(|&index| found[0].contains(&number(&roots[index]))).collect()).collect();
    assert_eq!(held, [[0], [1], [2], [3], [4]]);
}

#[test]
fn katsura_has_its_known_real_solutions() {
    let ring = rational("degrevlex", &numbered(7));
    let boxes = ring.ideal(systems::katsura(&ring)).real_solutions(30).unwrap();
    assert_eq!(boxes.len(), 32);
    for found in &boxes {
        let corner: Vec<_> = found.iter().map(|side| side.lower()).collect();
        assert!(
            systems::katsura(&ring)
                .iter()
                .all(|f| f.evaluate(&corner).unwrap().abs() < Rational::new(1, 10i128.pow(28)).unwrap())
        );
    }
}

#[test]
fn an_exact_run_forgets_the_doubt_of_an_earlier_one() {
    let ring = rational("degrevlex", "x,y");
    let lifted = ring.ideal(system(&ring, "x^2 - 2y, x*y - 3"));
    assert_eq!(lifted.groebner_basis().unwrap().statistics().certainty, Certainty::Lifted);
    let exact = lifted.options(Options::new().exact(true));
    assert_eq!(exact.groebner_basis().unwrap().statistics().certainty, Certainty::Exact);
}

#[test]
fn multiple_points_give_the_parametrisation_of_their_radical() {
    let ring = rational("degrevlex", "x,y");
    // The sequence of y gives the radical of the first, and not of the second.
    for text in ["(y^9 - 1234567y - 89)^6, x - y^2 - 7654321", "(y^9 - 1234567y - 89)^2, (x - y^2 - 7654321)^3"] {
        let radical = ring.ideal(system(&ring, "y^9 - 1234567y - 89, x - y^2 - 7654321"));
        assert_eq!(ring.ideal(system(&ring, text)).parametrize().unwrap(), radical.parametrize().unwrap());
    }
}
