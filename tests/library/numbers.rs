//! Number fields, and complex solutions.

use crate::support::*;
use escalier::field::ExtensionField;
use escalier::prelude::*;
use escalier::{Buchberger, Certainty, ComplexBox, Error, Rng, System, SystemFile, laws};

const FIELDS: [&str; 4] = ["0[a]/(a^2+1)", "0[a]/(2a^2-a-5)", "0[a]/(a^3-2)", "0[a]/(a^4+1)"];

#[test]
fn number_fields_keep_the_laws() {
    for line in FIELDS {
        laws::domain(in_field(line, "lex", "x").field()).unwrap();
    }
}

#[test]
fn the_lifted_basis_is_buchbergers() {
    for_seeds(40, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), pick(rng, &["degrevlex", "lex"]), "x,y");
        let system = [random_polynomial(&ring, rng, 4, 2), random_polynomial(&ring, rng, 4, 2)];
        let lifted = ring.ideal(system.clone()).groebner_basis().unwrap();
        assert_eq!(lifted.statistics().certainty, Certainty::Lifted);
        assert_eq!(lifted, Buchberger::new().run(&system).unwrap());
    });
}

#[test]
fn planted_points_of_a_number_field_are_found() {
    for_seeds(20, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = in_field(pick(rng, &FIELDS), "degrevlex", "x,y");
        let [a, b] = [(); 2].map(|()| random_polynomial(&ring, rng, 1, 0));
        let [x, y] = [ring.variable(0), ring.variable(1)];
        let ideal = ring.ideal([(&x - &a).pow(2) * (&x - &a - 1) * (x.pow(2) - 7), y - &b * x]);
        assert_eq!((ideal.solve().unwrap().len(), ideal.count_solutions_in_closure()), (2, Ok(4)));
    });
}

#[test]
fn a_tower_of_number_fields_solves_too() {
    let gaussian = ExtensionField::new(Rational::from(0), "i", &[1, 0, 1].map(Rational::from)).unwrap();
    let square_root =
        |number: i64| ExtensionField::new(gaussian.clone(), "r", &[vec![(-number).into()], vec![], vec![1.into()]]);
    assert_eq!(square_root(-4), Err(Error::NotIrreducible));
    let ring = ring_over(square_root(2).unwrap(), "lex", "x");
    assert_eq!(ring.ideal(system(&ring, "x^8 - 1")).solve().unwrap().len(), 8);
}

#[test]
fn huge_number_fields_and_powers_are_refused() {
    let refusal = |text: &str| {
        let file = SystemFile::from_bytes(text).unwrap();
        let ring = file.field().map(|field| ring_over(field, "lex", "x"));
        ring.and_then(|ring| file.polynomials(&ring, &escalier::Budget::new())).unwrap_err().to_string()
    };
    assert!(refusal("x\n0[a]/(a^2000000000+1)\nx").contains("256"));
    assert!(refusal("x\n0[a]/(a^2-5)\nx-(a+1)^2000000000").contains("limit"));
    assert!(refusal("x\n0[a]/(a^2-5)\n(a*x)^2000000000").contains("limit"));
}

/// Each root is a real and an imaginary part. With y = x², the conjugates are solutions too.
fn assert_boxes_hold(roots: &[[Rational; 2]], digits: usize) {
    let ring = rational("degrevlex", "y,x");
    let x = ring.variable(1);
    let f = ring.product(roots.iter().map(|[re, im]| (&x - re).pow(2) + im * im));
    let boxes = ring.ideal([f, ring.variable(0) - x.pow(2)]).complex_solutions(digits).unwrap();
    let mut points: Vec<[Rational; 2]> =
        roots.iter().flat_map(|[re, im]| [[re.clone(), im.clone()], [re.clone(), -im]]).collect();
    points.sort();
    points.dedup();
    assert_eq!(boxes.len(), points.len());
    for [re, im] in &points {
        let parts = [re * re - im * im, re.clone(), re * im * Rational::from(2), im.clone()];
        let sides = |found: &ComplexBox| [found.real_parts(), found.imaginary_parts()].concat();
        let holds = |found: &&ComplexBox| sides(found).iter().zip(&parts).all(|(side, part)| side.contains(part));
        let [found] = Vec::from_iter(boxes.iter().filter(holds))[..] else { panic!("no one box has {re}, {im}") };
        assert_eq!(found.is_real(), *im == Rational::from(0));
        assert_eq!(found.is_real(), !found.to_string().contains('i'));
        let unit = Rational::from(10).pow(digits as u64);
        assert!(sides(found).iter().all(|side| (side.upper() - side.lower()) * &unit <= Rational::from(1)));
    }
    for (index, a) in boxes.iter().enumerate() {
        let sides = |found: &ComplexBox| [found.real_parts(), found.imaginary_parts()].concat();
        let is_apart = |b| sides(a).iter().zip(sides(b)).any(|(a, b)| a.upper() < b.lower() || b.upper() < a.lower());
        assert!(boxes[..index].iter().all(is_apart));
    }
}

#[test]
fn boxes_are_disjoint_and_hold_the_planted_solutions() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::new(seed);
        let mut number = || Rational::new(rng.below(9) as i128 - 4, 1 + rng.below(3) as i128).unwrap();
        let roots: Vec<[Rational; 2]> = (0..1 + seed % 6).map(|_| [number(), number()]).collect();
        assert_boxes_hold(&roots, pick(rng, &[0, 3, 50]));
    });
}

#[test]
fn clustered_tiny_and_huge_roots_are_told_apart() {
    let huge = Rational::from(10).pow(400);
    let tiny = Rational::from(1) / &huge;
    let [zero, one] = [0, 1].map(Rational::from);
    assert_boxes_hold(&[[one.clone(), tiny.clone()], [one.clone(), zero.clone()], [&one + &tiny, zero.clone()]], 5);
    assert_boxes_hold(
        &[[huge.clone(), one.clone()], [tiny.clone(), tiny], [zero.clone(), huge], [zero.clone(), zero]],
        5,
    );
}

#[test]
fn the_solutions_that_are_left_out_are_counted() {
    for (text, points, outside) in
        [("x^3 = 1, y^2 = x", 2, 4), ("(x^2 - 2)^2", 0, 2), ("x^2 = 4", 2, 0), ("x^2 + y^2 = 1, x*y = 1", 0, 4)]
    {
        let mut system = System::<Rational>::new();
        system.parse(text).unwrap();
        let found = system.solutions().unwrap();
        assert_eq!((found.points.len(), found.outside), (points, Some(outside)));
    }
}
