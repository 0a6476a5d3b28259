//! The basis algorithms against the definition and against each other.

use crate::custom::{Backwards, Sparse};
use crate::support::*;
use crate::worked_examples::logged;
use escalier::monomial::{ExponentArray, Packed};
use escalier::prelude::*;
use escalier::strategy::{AllPairs, FirstPair, Normal, Pair, Strategy, Sugar};
use escalier::{
    Buchberger, Certainty, Error, GroebnerBasis, KernelChoice, MonomialRepr, Options, Polynomial, Rng, SignatureBased,
    systems, textbook,
};

fn assert_is_reduced_basis<R: PolynomialRing>(basis: &GroebnerBasis<R>, inputs: &[Polynomial<R>]) {
    assert_eq!(textbook::interreduce(basis.polynomials()).unwrap(), basis.polynomials());
    assert_eq!(textbook::failing_pair(basis.polynomials()).unwrap(), None);
    assert!(inputs.iter().all(|f| textbook::divide(f, basis.polynomials()).unwrap().remainder.is_zero()));
}

/// The same basis on every kernel, exactly and at random, and on two threads.
fn assert_settings_agree(inputs: &[Polynomial<Modular>], expected: &GroebnerBasis<Modular>) {
    for (index, kernel) in KernelChoice::available().into_iter().enumerate() {
        for exact in [false, true] {
            let options = Options::new().kernel(kernel).exact(exact).seed(index as u64).threads(1 + index % 2);
            assert!(F4::new().options(options).run(inputs).unwrap() == *expected, "{kernel:?}, exact: {exact}");
        }
    }
}

#[test]
fn f4_gives_the_reduced_basis() {
    for_seeds(200, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let mut inputs = random_system(&ring, rng, 5, 3);
        let basis = F4::new().run(&inputs).unwrap();
        assert_is_reduced_basis(&basis, &inputs);
        inputs.sort_by_cached_key(|_| rng.word());
        inputs.push(inputs[0].clone());
        assert_settings_agree(&inputs, &basis);
    });
}

#[test]
fn dense_matrices_agree_on_every_kernel() {
    for_seeds(12, |seed| {
        let rng = &mut Rng::new(seed);
        let prime = pick(rng, &[2, 3, 31, 65521, 2147483647, 0xffff_ffff_0000_0001]);
        let ring = modular(prime, "degrevlex", &numbered(6));
        let inputs = systems::random_quadrics(&ring, 6 + rng.below(3) as usize, seed).0;
        assert_settings_agree(&inputs, &textbook::f4(&inputs, &Options::new()).unwrap());
    });
}

#[test]
fn standard_systems_have_their_known_degrees() {
    let degree = |family: fn(&Modular) -> Vec<Polynomial<Modular>>, size| {
        let ring = modular(2147483647, "degrevlex", &numbered(size));
        let basis = F4::new().run(&family(&ring)).unwrap();
        assert!(F4::new().options(Options::new().strategy(Normal).exact(true)).run(&family(&ring)).unwrap() == basis);
        basis.hilbert_series().unwrap().degree()
    };
    let degrees = [
        degree(systems::cyclic, 7),
        degree(systems::katsura, 9),
        degree(systems::eco, 9),
        degree(systems::noon, 7),
        degree(systems::reimer, 5),
    ];
    assert_eq!(degrees, [924, 256, 128, 2173, 144].map(Rational::from));
}

fn every_algorithm_agrees<O: TermOrder, M: MonomialRepr>(ring: Ring<Fp<7>, O, 3, M>, rng: &mut Rng) {
    let inputs = random_system(&ring, rng, 3, 2);
    let basis = textbook::buchberger(&inputs, &Options::new()).unwrap();
    assert_is_reduced_basis(&basis, &inputs);
    let base = Options::new;
    for options in
        [base(), base().strategy(AllPairs), base().strategy(FirstPair), base().strategy(Normal), base().strategy(Sugar)]
    {
        assert_eq!(textbook::f4(&inputs, &options).unwrap(), basis);
        assert_eq!(Buchberger::new().options(options.clone()).run(&inputs).unwrap(), basis);
        assert_eq!(F4::new().options(options).run(&inputs).unwrap(), basis);
    }
    assert_eq!(Buchberger::new().criteria(false).run(&inputs).unwrap(), basis);
    assert_eq!(SignatureBased::new().run(&inputs).unwrap(), basis);
    assert_eq!(textbook::lazard(&inputs, &base()).unwrap(), basis);

    let finite = finite_system(&ring, rng, 3);
    let graded = ring.reordered(DegRevLex).unwrap();
    let start = F4::new().run(&finite.iter().map(|f| f.to_ring(&graded).unwrap()).collect::<Vec<_>>()).unwrap();
    assert_eq!(start.quotient_ring().unwrap().fglm(&ring).unwrap().groebner_basis(), &F4::new().run(&finite).unwrap());
}

#[test]
fn every_algorithm_agrees_in_every_order_and_representation() {
    fn ring<M: MonomialRepr>(rng: &mut Rng) -> Ring<Fp<7>, escalier::order::AnyOrder, 3, M> {
        Ring::with_order(pick(rng, &ORDERS).parse().unwrap(), ["x", "y", "z"]).unwrap()
    }
    for_seeds(40, |seed| {
        let rng = &mut Rng::new(seed);
        every_algorithm_agrees(ring::<ExponentArray<3>>(rng), rng);
        every_algorithm_agrees(ring::<Packed<typenum::U1>>(rng), rng);
        every_algorithm_agrees(ring::<Sparse>(rng), rng);
        every_algorithm_agrees(Ring::<_, Backwards<false>, 3>::new(["x", "y", "z"]), rng);
    });
}

#[test]
fn signatures_ascend_in_an_order_that_is_not_graded() {
    let ring = modular(101, "lex", "x,y,d,p,q,s,u,t,w");
    let inputs = system(&ring, "y^2, y^2+q*s+u^3*t, x^2+q*s, d*p+s, d*q, d*u^3+w");
    let basis = SignatureBased::new().run(&inputs).unwrap();
    assert!(basis.polynomials().contains(&ring.parse("t*w").unwrap()));
    assert_eq!(basis, Buchberger::new().run(&inputs).unwrap());
}

#[test]
fn orders_with_data_serve_as_types() {
    use escalier::order::{Block, MatrixOrder, Weighted};
    fn agrees(order: impl TermOrder, text: &str) {
        let (typed, dynamic) =
            (Ring::<Fp<7>, _, 3>::with_order(order, ["x", "y", "z"]).unwrap(), modular(7, text, "x,y,z"));
        let inputs = "x^2 + y*z + 3, y^3 + x*z, x*y + z^2 + x";
        let expected = textbook::buchberger(&system(&dynamic, inputs), &Options::new()).unwrap();
        assert_eq!(F4::new().run(&system(&typed, inputs)).unwrap().to_string(), expected.to_string());
    }
    agrees(Weighted::new(vec![3, 1, 2]).unwrap(), ORDERS[4]);
    agrees(Block::new(vec![1]).unwrap(), ORDERS[3]);
    agrees(MatrixOrder::new(vec![vec![1, 0, 1], vec![0, 1, 0], vec![2, 0, -1]]).unwrap(), ORDERS[5]);
}

#[test]
fn division_keeps_its_identity() {
    for_seeds(100, |seed| {
        let rng = &mut Rng::new(seed);
        let ring = random_ring(rng);
        let (f, divisors) = (random_polynomial(&ring, rng, 8, 5), random_system(&ring, rng, 3, 2));
        let division = textbook::divide(&f, &divisors).unwrap();
        assert_eq!(combination(&division.quotients, &divisors) + &division.remainder, f);
        assert!(
            divisors
                .iter()
                .filter_map(|g| g.leading_monomial())
                .all(|lead| !division.remainder.support().any(|m| lead.divides(m)))
        );
        let basis = F4::new().run(&divisors).unwrap();
        let remainder = textbook::divide(&f, basis.polynomials()).unwrap().remainder;
        assert_eq!(
            basis.normal_forms(&[f, ring.zero(), division.remainder]).unwrap(),
            [remainder.clone(), ring.zero(), remainder.clone()]
        );
        // The basis is still loaded.
        assert_eq!(basis.normal_form(&(&remainder + &divisors[0])).unwrap(), remainder);
    });
}

#[test]
fn degenerate_systems() {
    let ring = modular(5, "lex", "x,y,z");
    for (inputs, expected) in [
        ("0", "0"),
        ("0, 3, x", "1"),
        ("2y, y, 0, y^2", "y"),
        ("x*y - 1, x", "1"),
        ("x^200 - z, z^70000", "z^70000,\nx^200+4*z"),
    ] {
        let inputs = system(&ring, inputs);
        let bases = [F4::new().run(&inputs), Buchberger::new().run(&inputs), SignatureBased::new().run(&inputs)];
        assert_eq!(bases.map(|basis| basis.unwrap().to_string()), [expected; 3]);
    }
    assert!(ring.ideal([]).groebner_basis().unwrap().is_empty());
    let nothing = escalier::DynamicRing::with(*ring.field(), ring.order().clone(), [""; 0]).unwrap();
    assert_eq!(
        [nothing.ideal([]).solve().unwrap(), nothing.ideal([nothing.one()]).solve().unwrap()],
        [vec![vec![0u64; 0]], vec![]]
    );
}

#[test]
fn a_packing_widens_in_the_middle_of_a_run() {
    let ring = modular(101, "degrevlex", "x,y");
    let inputs = system(&ring, "x^100*y - y^100, x*y^100 - x^100 - 1");
    let expected = textbook::buchberger(&inputs, &Options::new()).unwrap();
    assert_eq!(
        [F4::new().run(&inputs), Buchberger::new().run(&inputs), SignatureBased::new().run(&inputs)],
        [(); 3].map(|()| Ok(expected.clone()))
    );
}

#[test]
fn a_thousand_variables() {
    let ring = modular(101, "lex", &numbered(1000));
    let chain = (1..1000).map(|index| ring.variable(index - 1) - ring.variable(index) - 1);
    let basis = F4::new().run(&chain.collect::<Vec<_>>()).unwrap();
    assert_eq!(basis.polynomials()[998], ring.parse("x1 - x1000 - 999").unwrap());
}

#[test]
fn criteria_and_signatures_save_reductions_to_zero() {
    let inputs = systems::katsura(&modular(32003, "degrevlex", &numbered(5)));
    let zeros = |run: &dyn Fn(Options) -> GroebnerBasis<Modular>| {
        logged(Options::new(), run).1.iter().map(|round| round.zero_reductions).sum::<usize>()
    };
    let [with, without] = [true, false]
        .map(|criteria| zeros(&|options| Buchberger::new().criteria(criteria).options(options).run(&inputs).unwrap()));
    assert!(
        zeros(&|options| SignatureBased::new().options(options).run(&inputs).unwrap()) < with && 2 * with < without
    );
}

#[test]
fn a_strategy_that_selects_nothing_is_an_error() {
    struct Idle;
    impl Strategy for Idle {
        fn select(&self, _: &[Pair]) -> Vec<usize> {
            Vec::new()
        }
    }
    let outcome =
        F4::new().options(Options::new().strategy(Idle)).run(&systems::cyclic(&modular(101, "degrevlex", "a,b,c,d")));
    assert!(matches!(outcome, Err(Error::InvalidArgument(_))));
}

#[test]
fn results_tell_how_sure_they_are() {
    let inputs = systems::cyclic(&modular(65521, "degrevlex", &numbered(7)));
    let certainty = |exact| F4::new().options(Options::new().exact(exact)).run(&inputs).unwrap().statistics().certainty;
    assert_eq!([false, true].map(certainty), [Certainty::Randomized, Certainty::Exact]);
}

#[test]
fn boolean_systems_have_the_basis_that_plain_products_give() {
    for_seeds(80, |seed| {
        let rng = &mut Rng::new(seed);
        let order = pick(rng, &["degrevlex", "degrevlex", "deglex", "block:2", "lex", "weights:3,1,2,1,1,2"]);
        let count = if order.starts_with("deg") { 4 + rng.below(7) as usize } else { 6 };
        let ring = modular(2, order, &numbered(count));
        let degree = pick(rng, &[2, 2, 3, 5]);
        let mut inputs: Vec<_> = (0..2 + rng.below(6)).map(|_| random_polynomial(&ring, rng, 40, degree)).collect();
        // Sometimes one variable lacks its field equation.
        inputs.extend((pick(rng, &[0, 0, 0, 1])..count).map(|v| ring.variable(v).pow(2) + ring.variable(v)));
        let basis = |kernel| F4::new().options(Options::new().kernel(kernel)).run(&inputs).unwrap();
        assert!(basis(KernelChoice::Auto) == basis(KernelChoice::Generic));
    });
}

#[test]
fn a_trace_replays_on_systems_of_its_shape() {
    let ring = modular(2147483647, "degrevlex", &numbered(7));
    let quadrics = |seed| systems::random_quadrics(&ring, 7, seed).0;
    let (first, trace) = F4::new().learn(&quadrics(0)).unwrap();
    assert!(first == F4::new().run(&quadrics(0)).unwrap());
    let expected = F4::new().run(&quadrics(1)).unwrap();
    assert!(
        trace.replay(&quadrics(1)).unwrap() == expected.polynomials()
            && trace.replay_checked(&quadrics(1)).unwrap() == expected
    );
    let (mut repeated, mut cubic) = (quadrics(2), quadrics(2));
    repeated[1] = repeated[0].clone();
    cubic[0] += ring.variable(0).pow(3);
    for misfit in [&repeated[..], &cubic, &cubic[1..]] {
        assert_eq!(trace.replay(misfit).unwrap_err(), Error::TraceMismatch);
    }
}

#[test]
fn only_a_checked_replay_sees_a_row_that_no_longer_vanishes() {
    let ring = modular(101, "degrevlex", "x,y");
    let trace = F4::new().learn(&system(&ring, "x - 1, x^2 - 1")).unwrap().1;
    let inconsistent = system(&ring, "x - 1, x^2 - 2");
    assert_eq!(trace.replay(&inconsistent).unwrap(), inconsistent[..1]);
    assert_eq!(trace.replay_checked(&inconsistent).unwrap_err(), Error::TraceMismatch);
}
