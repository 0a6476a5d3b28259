//! Buchberger's algorithm and F4, with no criteria: one loop over the pairs, and two ways to reduce them.

use super::division::{divide_within, interreduce_within, s_half, s_polynomial};
use super::matrix::{PolynomialMatrix, texts};
use crate::basis::GroebnerBasis;
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::monomial::{Exponents, MonomialRepr};
use crate::plan::ASKED_FOR;
use crate::polynomial::{Polynomial, PolynomialRing, check_ring, common_ring};
use crate::run::observe::{Phase, Progress, Round, Route};
use crate::run::strategy::{Normal, Pair, take_selected};
use crate::run::{Options, Session};
use std::collections::HashSet;

/// The reduced Gröbner basis by Buchberger's algorithm: each S-polynomial's remainder joins the basis.
pub fn buchberger<R: PolynomialRing>(system: &[Polynomial<R>], options: &Options) -> Result<GroebnerBasis<R>> {
    let ring = common_ring(system)?;
    let session = Session::new(ring.names(), options);
    session.decide(Route::Buchberger, ASKED_FOR);
    complete(ring, system, &session, |pairs, basis, round| {
        let mut grown = basis.to_vec();
        for pair in pairs {
            let remainder =
                divide_within(&s_polynomial(&basis[pair.first], &basis[pair.second])?, &grown, session.budget())?
                    .remainder;
            if !remainder.is_zero() {
                grown.push(remainder.monic());
            }
        }
        let new = grown.split_off(basis.len());
        round.new_polynomials = new.len();
        round.zero_reductions = pairs.len() - new.len();
        if session.wants_text() {
            round.polynomials = texts(ring, &new, &session);
        }
        Ok(new)
    })
}

/// The reduced Gröbner basis by F4: the halves of the selected S-polynomials go through one [`reduction`].
pub fn f4<R: PolynomialRing>(system: &[Polynomial<R>], options: &Options) -> Result<GroebnerBasis<R>> {
    let ring = common_ring(system)?;
    f4_in(ring, system, &Session::new(ring.names(), options))
}

pub(crate) fn f4_in<R: PolynomialRing>(
    ring: &R,
    system: &[Polynomial<R>],
    session: &Session,
) -> Result<GroebnerBasis<R>> {
    session.decide(Route::TextbookF4, ASKED_FOR);
    complete(ring, system, session, |pairs, basis, round| {
        let mut halves = Vec::new();
        for (own, other) in pairs.iter().flat_map(|pair| [(pair.first, pair.second), (pair.second, pair.first)]) {
            session.budget().check()?;
            let half = s_half(&basis[own], &basis[other])?;
            if !halves.contains(&half) {
                halves.push(half);
            }
        }
        reduce(ring, &halves, basis, session, round)
    })
}

/// Takes pairs until none is left. `reduce` turns the selected ones into new polynomials.
fn complete<R: PolynomialRing>(
    ring: &R,
    system: &[Polynomial<R>],
    session: &Session,
    reduce: impl Fn(&[Pair], &[Polynomial<R>], &mut Round) -> Result<Vec<Polynomial<R>>>,
) -> Result<GroebnerBasis<R>> {
    let mut state = State { basis: Vec::new(), excess: Vec::new(), waiting: Vec::new() };
    for f in system.iter().filter(|f| !f.is_zero()) {
        state.insert(f.clone(), 0);
    }
    while !state.waiting.is_empty() {
        let mut round = Round { waiting: state.waiting.len(), ..Round::default() };
        let pairs = take_selected(session.options.strategy.as_deref().unwrap_or(&Normal), &mut state.waiting)?;
        round.selected = pairs.len();
        round.degree = pairs.iter().map(|pair| pair.degree).max().unwrap_or(0);
        session.budget().check_degree(round.degree)?;
        session.progress(Progress { degree: Some(round.degree), ..Progress::of(Phase::Elimination, 0, 0) });
        let sugar = pairs.iter().map(|pair| pair.sugar).max().unwrap_or(0);
        for new in reduce(&pairs, &state.basis, &mut round)? {
            state.insert(new, sugar);
        }
        round.new_pairs = state.waiting.len() + round.selected - round.waiting;
        session.report(round)?;
    }
    Ok(GroebnerBasis::of_reduced(ring, &interreduce_within(&state.basis, session.budget())?, session))
}

struct State<R: PolynomialRing> {
    basis: Vec<Polynomial<R>>,
    /// By how much each polynomial's sugar exceeds the degree of its lead.
    excess: Vec<u64>,
    waiting: Vec<Pair>,
}

impl<R: PolynomialRing> State<R> {
    /// Adds a nonzero polynomial, and its pair with every earlier one.
    fn insert(&mut self, new: Polynomial<R>, sugar: u64) {
        let lead = &new.terms()[0].0;
        let second = self.basis.len();
        self.excess.push(sugar.max(new.degree().unwrap_or(0)) - lead.degree());
        for (first, old) in self.basis.iter().enumerate() {
            let degree = old.terms()[0].0.lcm(lead).degree();
            self.waiting.push(Pair {
                first,
                second,
                degree,
                sugar: degree + self.excess[first].max(self.excess[second]),
            });
        }
        self.basis.push(new);
    }
}

/// `rows`, and after them a multiple of a `basis` polynomial for every other monomial that one can reduce.
pub fn symbolic_preprocessing<R: PolynomialRing>(
    rows: &[Polynomial<R>],
    basis: &[Polynomial<R>],
) -> Result<Vec<Polynomial<R>>> {
    rows.first().map_or(Ok(Vec::new()), |first| preprocess(first.ring(), rows, basis, &Budget::new()))
}

fn preprocess<R: PolynomialRing>(
    ring: &R,
    rows: &[Polynomial<R>],
    basis: &[Polynomial<R>],
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    check_ring(ring, rows).and(check_ring(ring, basis))?;
    let mut done: HashSet<R::Monomial> = rows.iter().filter_map(Polynomial::leading_monomial).cloned().collect();
    let mut rows = rows.to_vec();
    let mut next = 0;
    while let Some(row) = rows.get(next).cloned() {
        budget.check()?;
        for monomial in row.support() {
            if done.insert(monomial.clone())
                && let Some(g) = basis.iter().find(|g| g.leading_monomial().is_some_and(|lead| lead.divides(monomial)))
            {
                rows.push(g.mul_term(&monomial.without(&g.terms()[0].0), &ring.field().one_element())?);
            }
        }
        next += 1;
    }
    Ok(rows)
}

/// The rows of the preprocessed matrix's reduced echelon form whose leading monomials the matrix did not have.
pub fn reduction<R: PolynomialRing>(rows: &[Polynomial<R>], basis: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
    let Some(ring) = rows.first().map(Polynomial::ring) else { return Ok(Vec::new()) };
    reduce(ring, rows, basis, &Session::new(ring.names(), &Options::new()), &mut Round::default())
}

fn reduce<R: PolynomialRing>(
    ring: &R,
    rows: &[Polynomial<R>],
    basis: &[Polynomial<R>],
    session: &Session,
    round: &mut Round,
) -> Result<Vec<Polynomial<R>>> {
    let rows = preprocess(ring, rows, basis, session.budget())?;
    let matrix = PolynomialMatrix::within(ring, &rows, session.budget())?;
    let mut reduced = matrix.reduced_echelon_form(session.budget())?.polynomials();
    let rank = reduced.len();
    let leads = rows.iter().map(Polynomial::leading_monomial).collect::<HashSet<Option<&R::Monomial>>>();
    reduced.retain(|f| !leads.contains(&f.leading_monomial()));
    matrix.describe(rank, &reduced, session, round);
    Ok(reduced)
}
