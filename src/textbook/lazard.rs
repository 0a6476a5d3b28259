//! Lazard's algorithm (1983): echelon forms of Macaulay matrices of growing degree.

use super::PolynomialMatrix;
use super::division::{divide_within, failing_pair_within, interreduce_within};
use crate::basis::GroebnerBasis;
use crate::control::{Error, Result};
use crate::monomial::MonomialRepr;
use crate::plan::ASKED_FOR;
use crate::polynomial::{Polynomial, PolynomialRing, common_ring};
use crate::run::observe::{Phase, Progress, Round, Route};
use crate::run::{Options, Session};

/// The reduced Gröbner basis by Lazard's algorithm, stopped by Buchberger's criterion.
///
/// The degree of the last matrix, the *solving degree*, is the basis's
/// [`highest_degree`](crate::Statistics::highest_degree).
///
/// ```
/// use escalier::{Options, prelude::*, textbook};
///
/// let ring = Ring::<Fp<101>, DegLex, 2>::new(["x", "y"]);
/// let basis = textbook::lazard(&ring.parse_system("x^2 + x*y + x + 1, x*y - x")?, &Options::new())?;
/// assert_eq!(basis.statistics().highest_degree, 3);
/// # Ok::<(), escalier::Error>(())
/// ```
pub fn lazard<R: PolynomialRing>(system: &[Polynomial<R>], options: &Options) -> Result<GroebnerBasis<R>> {
    let ring = common_ring(system)?;
    lazard_in(ring, system, &Session::new(ring.names(), options))
}

pub(crate) fn lazard_in<R: PolynomialRing>(
    ring: &R,
    system: &[Polynomial<R>],
    session: &Session,
) -> Result<GroebnerBasis<R>> {
    session.decide(Route::Macaulay, ASKED_FOR);
    let budget = session.budget();
    let mut degree = system.iter().filter_map(Polynomial::degree).max().unwrap_or(0);
    loop {
        budget.check_degree(degree)?;
        session.progress(Progress { degree: Some(degree), ..Progress::of(Phase::Elimination, 0, 0) });
        let rows =
            closed_echelon_form(ring, system, u32::try_from(degree).map_err(|_| Error::ExponentOverflow)?, session)?;
        let is_minimal =
            |f: &&Polynomial<R>| rows.iter().filter(|g| g.terms()[0].0.divides(&f.terms()[0].0)).count() == 1;
        let candidate: Vec<Polynomial<R>> = rows.iter().filter(is_minimal).cloned().collect();
        let mut complete = failing_pair_within(&candidate, budget)?.is_none();
        for f in system {
            complete = complete && divide_within(f, &candidate, budget)?.remainder.is_zero();
        }
        if complete {
            return Ok(GroebnerBasis::of_reduced(ring, &interreduce_within(&candidate, budget)?, session));
        }
        degree += 1;
    }
}

/// The echelon form of the Macaulay matrix. A row whose degree has fallen gets its multiples as further rows.
fn closed_echelon_form<R: PolynomialRing>(
    ring: &R,
    system: &[Polynomial<R>],
    degree: u32,
    session: &Session,
) -> Result<Vec<Polynomial<R>>> {
    let budget = session.budget();
    let mut rows = Vec::<Polynomial<R>>::new();
    let mut matrix = PolynomialMatrix::multiples(ring, system, 0..=degree, budget)?;
    loop {
        let reduced = matrix.reduced_echelon_form(budget)?.polynomials();
        let is_new = |f: &&Polynomial<R>| rows.iter().all(|known| known.leading_monomial() != f.leading_monomial());
        let new: Vec<Polynomial<R>> = reduced.iter().filter(is_new).cloned().collect();
        let mut round = Round { degree: degree.into(), ..Round::default() };
        matrix.describe(reduced.len(), &new, session, &mut round);
        session.report(round)?;
        rows = reduced;
        let mut extended = rows.clone();
        for f in rows.iter().filter(|f| f.degree() < Some(degree.into())) {
            extended.extend((0..ring.variable_count()).map(|variable| f * ring.variable(variable)));
        }
        if new.is_empty() || extended.len() == rows.len() {
            return Ok(rows);
        }
        matrix = PolynomialMatrix::within(ring, &extended, budget)?;
    }
}
