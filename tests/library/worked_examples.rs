//! Small examples that were worked by hand, modulo 101.

use crate::support::*;
use escalier::observe::{Observer, Round};
use escalier::prelude::*;
use escalier::strategy::{AllPairs, FirstPair, Normal};
use escalier::textbook::{self, PolynomialMatrix};
use escalier::{Budget, DenseMatrix, Domain, Options};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub struct Log(pub Mutex<Vec<Round>>);

impl Observer for Log {
    fn round(&self, round: &Round) -> ControlFlow<()> {
        self.0.lock().unwrap().push(round.clone());
        ControlFlow::Continue(())
    }

    fn wants_text(&self) -> bool {
        true
    }
}

/// The result of `run`, and its rounds.
pub fn logged<T>(options: Options, run: impl FnOnce(Options) -> T) -> (T, Vec<Round>) {
    let log = Arc::new(Log::default());
    (run(options.observer(log.clone())), log.0.lock().unwrap().clone())
}

fn assert_entries<const N: usize>(matrix: &DenseMatrix<escalier::field::PrimeField>, rows: &[[i64; N]]) {
    let field = escalier::field::PrimeField::new(101).unwrap();
    assert_eq!(matrix.rows(), rows.iter().map(|row| row.map(|entry| field.integer(entry))).collect::<Vec<_>>());
}

#[test]
fn a_member_that_division_does_not_see() {
    let ring = rational("lex", "x,y");
    let (generators, member) = (system(&ring, "x^2 + y^2, x*y"), ring.parse("y^3").unwrap());
    assert_eq!(textbook::top_reduce(&member, &generators).unwrap(), member);
    assert!(ring.ideal(generators).contains(&member).unwrap());
}

#[test]
fn buchbergers_algorithm_step_by_step() {
    let ring = modular(101, "degrevlex", "x,y");
    let generators = system(&ring, "x^2 + x + 1, x*y - x");
    assert_eq!(textbook::s_half(&generators[0], &generators[1]), ring.parse("x^2*y + x*y + y"));
    let s = textbook::s_polynomial(&generators[0], &generators[1]).unwrap();
    assert_eq!(s, ring.parse("x^2 + x*y + y").unwrap());
    let division = textbook::divide(&s, &generators).unwrap();
    assert_eq!((division.quotients, division.remainder), (system(&ring, "1, 1"), ring.parse("y - 1").unwrap()));
    let basis = textbook::buchberger(&generators, &Options::new()).unwrap();
    assert_eq!(basis.polynomials(), system(&ring, "y - 1, x^2 + x + 1"));
    assert_eq!(
        [&generators[..], basis.polynomials()].map(|set| textbook::failing_pair(set).unwrap()),
        [Some((0, 1)), None]
    );
}

#[test]
fn polynomials_to_a_matrix_and_back() {
    let ring = modular(101, "deglex", "x,y");
    let rows = system(&ring, "x^3 + 21x^2*y + 63y, 100x^3 + 3x^2*y");
    let matrix = PolynomialMatrix::new(&ring, &rows).unwrap();
    assert_entries(matrix.entries(), &[[1, 21, 63], [100, 3, 0]]);
    assert_eq!(matrix.polynomials(), rows);
    assert_eq!(matrix.to_string(), "   x^3 x^2*y  y\nf1   1    21 63\nf2 100     3  0\n");

    let matrix = PolynomialMatrix::new(&ring, &system(&ring, "x^5*y + 5x^2*y + 94x, x^5*y + 100y")).unwrap();
    assert_entries(matrix.entries(), &[[1, 5, 94, 0], [1, 0, 0, 100]]);
    let reduced = matrix.reduced_echelon_form(&Budget::new()).unwrap();
    assert_eq!(reduced.polynomials(), system(&ring, "x^5*y + 100y, x^2*y + 39x + 81y"));
}

#[test]
fn macaulay_matrices_and_the_solving_degree() {
    let ring = modular(101, "deglex", "x,y");
    let matrix = PolynomialMatrix::macaulay(&ring, &system(&ring, "3x + 1, x*y + 4y"), 3).unwrap();
    assert_eq!(matrix.labels().join(" "), "x^2*f1 x*y*f1 y^2*f1 x*f1 y*f1 f1 x*f2 y*f2 f2");
    assert_eq!(shown(&ring, matrix.columns()), "x^3 x^2*y x*y^2 y^3 x^2 x*y y^2 x y 1");
    let homogeneous = PolynomialMatrix::homogeneous_macaulay(&ring, &system(&ring, "x + 2y, y^2"), 2).unwrap();
    assert_entries(homogeneous.entries(), &[[1, 2, 0], [0, 1, 2], [0, 0, 1]]);

    let generators = system(&ring, "x^2 + x*y + x + 1, x*y - x");
    let rows = |degree| {
        PolynomialMatrix::macaulay(&ring, &generators, degree)
            .unwrap()
            .reduced_echelon_form(&Budget::new())
            .unwrap()
            .polynomials()
    };
    assert_eq!(rows(2), system(&ring, "x^2 + 2x + 1, x*y - x"));
    assert_eq!(rows(3), system(&ring, "x^3 - 3x - 2, x^2*y + 2x + 1, x*y^2 - x, x^2 + 2x + 1, x*y - x, y - 1"));
    let basis = textbook::lazard(&generators, &Options::new()).unwrap();
    assert_eq!(
        (basis.polynomials(), basis.statistics().highest_degree),
        (&system(&ring, "y - 1, x^2 + 2x + 1")[..], 3)
    );
}

#[test]
fn the_rows_with_new_leads() {
    let ring = modular(101, "degrevlex", "x,y,z");
    let rows = system(&ring, "x^3 + 11x*y^2 + 17x*y*z + 12x + 87z, x^3 + 22y^2*z + 35y, x^2 + 93z, x^2 + 12x + y");
    let reduced = system(&ring, "x^3 + 22y^2*z + 35y, x*y^2 + 75x*y*z + 99y^2*z + 61y + 99z, x^2 + 93z, x + 59y + 68z");
    assert_eq!(
        PolynomialMatrix::new(&ring, &rows).unwrap().reduced_echelon_form(&Budget::new()).unwrap().polynomials(),
        reduced
    );
    assert_eq!(textbook::reduction(&rows, &[]).unwrap(), [reduced[1].clone(), reduced[3].clone()]);
}

#[test]
fn the_rounds_of_three_strategies() {
    let ring = modular(101, "lex", "x,y,z");
    let selected = |options| {
        let (basis, rounds) =
            logged(options, |options| textbook::f4(&system(&ring, "x*y*z + 100, x*z + y^2*z"), &options).unwrap());
        assert_eq!(basis.polynomials(), system(&ring, "y^3*z + 1, x + y^2"));
        assert_eq!(rounds.iter().flat_map(|round| &round.polynomials).collect::<Vec<_>>(), ["y^3*z+1", "x+y^2"]);
        rounds.iter().map(|round| round.selected).collect::<Vec<_>>()
    };
    assert_eq!(selected(Options::new().strategy(AllPairs)), [1, 2, 3]);
    assert_eq!(selected(Options::new().strategy(FirstPair)), [1; 6]);
    assert_eq!(selected(Options::new().strategy(Normal)), [1, 2, 1, 1, 1]);
}

#[test]
fn the_table_of_a_whole_run() {
    let ring = modular(101, "degrevlex", "x,y,z");
    let start =
        textbook::interreduce(&system(&ring, "x^3 + y^2 + x*z - 1, x^2 + y^2 + z - 1, y^2*z + x*z^2 - 1")).unwrap();
    assert_eq!(start, system(&ring, "x^2 + y^2 + z - 1, y^2*z + x*z^2 - 1, x*y^2 - y^2 - x + 1"));
    let (basis, rounds) = logged(Options::new(), |options| textbook::f4(&start, &options).unwrap());
    let column = |entry: fn(&Round) -> usize| rounds.iter().map(entry).collect::<Vec<_>>();
    assert_eq!(column(|round| round.degree as usize), [4, 5, 3, 4, 4, 5, 6, 7, 8]);
    assert_eq!(column(|round| round.waiting), [3, 8, 9, 13, 16, 14, 8, 3, 1]);
    assert_eq!(column(|round| round.selected), [2, 4, 2, 4, 2, 6, 5, 2, 1]);
    assert_eq!(column(|round| round.new_pairs), [7, 5, 6, 7, 0, 0, 0, 0, 0]);
    assert_eq!((rounds[0].rows, rounds[0].columns), (9, 17));
    assert_eq!(basis.polynomials(), system(&ring, "y^2 - 1, x^2 + z, z^3 - x*z + x, x*z^2 + z - 1"));
}

#[test]
fn a_staircase_and_its_border() {
    let ring = modular(101, "degrevlex", "x,y");
    let basis = F4::new().run(&system(&ring, "x*y^5 - x^2, x*y^2 - y")).unwrap();
    assert_eq!(basis.polynomials(), system(&ring, "x*y^2 - y, x^3 - y^3, y^4 - x^2"));
    let quotient = basis.quotient_ring().unwrap();
    assert_eq!(shown(&ring, quotient.staircase()), "1 y x y^2 x*y x^2 y^3 x^2*y");
    assert_eq!(shown(&ring, &quotient.border()), "x*y^2 x^3 y^4 x*y^3 x^2*y^2 x^3*y");
}

#[test]
fn fglm_with_its_matrices() {
    let (ring, lex) = (modular(101, "degrevlex", "x,y"), modular(101, "lex", "x,y"));
    let quotient = F4::new().run(&system(&ring, "y^2 + 34x + y + 2, x^2 + x*y + 2y")).unwrap().quotient_ring().unwrap();
    assert_eq!(shown(&ring, quotient.staircase()), "1 y x x*y");
    let matrices = quotient.multiplication_matrices().unwrap();
    assert_entries(&matrices[0], &[[0, 0, 0, 4], [0, 0, -2, 35], [1, 0, 0, -31], [0, 1, -1, -33]]);
    assert_entries(&matrices[1], &[[0, -2, 0, 0], [1, -1, 0, -33], [0, -34, 0, -2], [0, 0, 1, 33]]);

    let mut steps = Vec::new();
    let (converted, transition) = quotient.matricial_fglm(&lex, |_, matrix| steps.push(matrix.clone())).unwrap();
    assert_entries(&steps[2], &[[1, 0, -6, 0], [0, 1, -3, 0], [0, 0, -3, 0], [0, 0, 0, 1]]);
    assert_entries(&transition, &[[1, 0, -6, 0], [0, 1, -3, -6], [0, 0, -3, -3], [0, 0, 0, -3]]);
    assert_eq!(
        converted.groebner_basis().polynomials(),
        system(&lex, "y^4 - 32y^3 - 29y^2 + 26y + 4, x + 3y^2 + 3y + 6")
    );
    assert_eq!(shown(&lex, converted.staircase()), "1 y y^2 y^3");
    assert_eq!(quotient.fglm(&lex).unwrap().groebner_basis(), converted.groebner_basis());
    assert_eq!(quotient.minimal_polynomial(&ring.variable(1)).unwrap(), [4, 26, 72, 69, 1]);
}
