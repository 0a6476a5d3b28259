//! Stopping a run, and what is left of it.

use crate::support::*;
use escalier::observe::Round;
use escalier::prelude::*;
use escalier::{Algorithm, Buchberger, Budget, Error, Options, SignatureBased, Stop, UnivariateRing, systems};
use std::ops::ControlFlow;
use std::time::Duration;

#[test]
fn every_algorithm_stops_at_every_bound() {
    let ring = modular(101, "lex", &numbered(5));
    let cancelled = Budget::new();
    cancelled.cancel_handle().cancel();
    let bounded = |budget| Options::new().budget(budget);
    let cases = [
        (bounded(Budget::new().timeout(Duration::ZERO)), Stop::Time(Duration::ZERO)),
        (bounded(Budget::new().max_degree(3)), Stop::Degree(3)),
        (bounded(cancelled), Stop::Cancelled),
        (Options::new().observer(|_: &Round| ControlFlow::Break(())), Stop::Observer),
    ];
    use Algorithm::*;
    for algorithm in [Auto, F4, Buchberger, Signature, TextbookF4, Macaulay, Walk] {
        for (options, stop) in &cases {
            let ideal = ring.ideal(systems::cyclic(&ring)).options(options.clone().algorithm(algorithm));
            assert_eq!(ideal.groebner_basis().unwrap_err(), Error::Stopped(*stop), "{algorithm:?}");
        }
    }
}

#[test]
fn another_thread_cancels_a_run() {
    let (budget, (started, wait)) = (Budget::new(), std::sync::mpsc::channel());
    let handle = budget.cancel_handle();
    std::thread::spawn(move || wait.recv().map(|()| handle.cancel()));
    let options = Options::new().budget(budget).observer(move |_: &Round| {
        let _ = started.send(());
        ControlFlow::Continue(())
    });
    let outcome = F4::new().options(options).run(&systems::cyclic(&modular(101, "degrevlex", &numbered(11))));
    assert_eq!(outcome.unwrap_err(), Error::Stopped(Stop::Cancelled));
}

#[test]
fn an_interrupted_run_can_be_resumed() {
    let inputs = systems::cyclic(&modular(101, "degrevlex", &numbered(5)));
    let interrupted =
        F4::new().options(Options::new().budget(Budget::new().max_degree(6))).run_or_partial(&inputs).unwrap_err();
    assert_eq!((interrupted.error(), interrupted.statistics().highest_degree), (&Error::Stopped(Stop::Degree(6)), 6));
    assert!(interrupted.polynomials().len() > 2 * inputs.len());
    assert_eq!(F4::new().run(interrupted.polynomials()), F4::new().run(&inputs));
}

#[test]
fn a_truncated_homogeneous_basis_is_the_low_part() {
    let ring = modular(101, "degrevlex", "a,b,c,d");
    let inputs = system(&ring, "a^2 + b*c, a*b + c*d + d^2, b^3 + a*c*d, d^6");
    let basis = F4::new().run(&inputs).unwrap();
    for degree in 0..8 {
        let low: Vec<_> = basis.into_iter().filter(|f| f.degree() <= Some(degree)).cloned().collect();
        assert_eq!(F4::new().truncated(&inputs, degree).unwrap().polynomials(), low);
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let ring = modular(101, "degrevlex", "x,y");
    let ideal = ring.ideal(system(&ring, "x^100000 - 1, y^100000 - 1"));
    assert_eq!(ideal.hilbert_series().unwrap().degree(), 10_000_000_000u64.into());
    assert_eq!(ideal.solve().unwrap().len(), 10_000);
    let through_basis = ideal.clone().options(Options::new().algorithm(Algorithm::F4));
    assert!(matches!(through_basis.solve(), Err(Error::Limit(_))));
    assert!(matches!(
        ideal.options(Options::new().algorithm(Algorithm::Macaulay)).groebner_basis(),
        Err(Error::Limit(_))
    ));
}

#[test]
fn every_tuned_algorithm_leaves_what_it_found() {
    let ring = modular(101, "lex", &numbered(4));
    let (inputs, bounded) = (systems::katsura(&ring), Options::new().budget(Budget::new().max_degree(3)));
    let basis = F4::new().run(&inputs).unwrap();
    let by_ideal = |algorithm| ring.ideal(inputs.clone()).options(bounded.clone().algorithm(algorithm));
    for outcome in [
        Buchberger::new().options(bounded.clone()).run_or_partial(&inputs),
        SignatureBased::new().options(bounded.clone()).run_or_partial(&inputs),
        by_ideal(Algorithm::Auto).groebner_basis_or_partial(),
        by_ideal(Algorithm::Walk).groebner_basis_or_partial(),
    ] {
        let found = outcome.unwrap_err().polynomials().to_vec();
        assert!(found.len() > inputs.len());
        assert_eq!(F4::new().run(&found).unwrap(), basis);
    }
    assert_eq!(ring.ideal(inputs).groebner_basis_or_partial().unwrap(), basis);
    assert!(ring.ideal([]).groebner_basis_or_partial().unwrap().is_empty());
}

#[test]
fn a_budget_bounds_every_part_of_a_question() {
    let ring = modular(101, "degrevlex", &numbered(5));
    let unit = ring.ideal([ring.one()]).options(Options::new().budget(Budget::new().max_degree(3)));
    assert_eq!(unit.equals(&ring.ideal(systems::cyclic(&ring))), Err(Error::Stopped(Stop::Degree(3))));
    let fractions = UnivariateRing::new(Rational::from(0)).budget(Budget::new().timeout(Duration::ZERO));
    assert!(fractions.gcd(&[1, 2, 3].map(Rational::from), &[4, 5].map(Rational::from)).is_err());
}

#[test]
fn results_and_options_can_cross_threads() {
    fn round_trip<T: Clone + Send + Sync + std::fmt::Debug>(value: T) {
        let shown = std::thread::scope(|scope| scope.spawn(|| format!("{:?}", value.clone())).join().unwrap());
        assert_eq!(shown, format!("{value:?}"));
    }
    let ring = modular(101, "lex", "x");
    let inputs = system(&ring, "x^2 - 1");
    let (basis, trace) = F4::new().learn(&inputs).unwrap();
    round_trip((basis.quotient_ring().unwrap(), basis, trace, ring.ideal(inputs), Options::new(), Error::EmptySystem));
}

#[test]
fn what_the_host_holds_does_not_count_towards_the_memory_bound() {
    let options = Options::new().budget(Budget::new().max_memory(500 << 20));
    let held = std::hint::black_box(vec![1u8; 600 << 20]);
    let ring = modular(101, "degrevlex", "x,y");
    let points = ring.ideal(system(&ring, "x^2 + y^2 - 25, x - y - 1")).options(options).solve();
    assert_eq!(points, Ok(vec![vec![4, 3], vec![98, 97]]));
    drop(held);
}

#[test]
fn a_field_of_the_user_is_told_what_it_lacks() {
    let ring = Ring::<crate::custom::Residue<251>, DegRevLex, 1>::new(["x"]);
    assert!(ring.ideal(system(&ring, "x^2 - 1")).solve().unwrap_err().to_string().contains("Field::finite"));
}
