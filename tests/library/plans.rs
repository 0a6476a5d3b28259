//! The routes that the planner takes.

use crate::support::*;
use escalier::observe::{Observer, Route};
use escalier::prelude::*;
use escalier::{Options, Polynomial, Statistics, systems};

pub fn routes(statistics: &Statistics) -> Vec<Route> {
    let mut routes: Vec<Route> = statistics.plan.iter().map(|decision| decision.route).collect();
    routes.dedup();
    routes
}

fn plan<R: PolynomialRing>(ring: &R, family: fn(&R) -> Vec<Polynomial<R>>, options: Options) -> Vec<Route> {
    routes(escalier::Ideal::new(ring, family(ring)).options(options).groebner_basis().unwrap().statistics())
}

#[test]
fn a_dense_system_stays_with_f4() {
    assert_eq!(plan(&modular(65521, "degrevlex", &numbered(8)), systems::katsura, Options::new()), [Route::F4]);
}

#[test]
fn a_sparse_system_goes_to_signatures_watched_or_not() {
    struct Curious;
    impl Observer for Curious {
        fn wants_text(&self) -> bool {
            true
        }

        fn wants_pattern(&self) -> bool {
            true
        }
    }
    let ring = modular(65521, "degrevlex", &numbered(7));
    for options in [Options::new(), Options::new().observer(Curious), Options::new().threads(1).seed(5)] {
        assert_eq!(plan(&ring, systems::noon, options), [Route::F4, Route::Signatures]);
    }
}

#[test]
fn a_lex_basis_is_converted_from_degrevlex() {
    let in_variables = |count| plan(&modular(65521, "lex", &numbered(count)), systems::katsura, Options::new());
    assert_eq!(in_variables(3), [Route::F4]);
    assert_eq!(in_variables(8), [Route::F4, Route::Krylov]);
}

#[test]
fn the_rationals_are_lifted_unless_the_options_are_exact() {
    let ring = rational("degrevlex", &numbered(4));
    assert_eq!(plan(&ring, systems::katsura, Options::new()), [Route::Lifting, Route::F4]);
    assert_eq!(plan(&ring, systems::katsura, Options::new().exact(true)), [Route::F4]);
}
