//! What a run gives that has not gone to the end.

use crate::control::{Error, Result};
use crate::polynomial::{Polynomial, PolynomialRing, common_ring};
use crate::run::{Options, Session, Statistics};
use crate::solver::Backend;

/// What F4 has found once it has taken every pair and input up to a degree. It need not be a Gröbner basis.
///
/// For a homogeneous system in a graded order, it is the part of the reduced basis up to that degree.
/// It cannot stand in for a basis:
///
/// ```compile_fail,E0599
/// use escalier::prelude::*;
/// let system = Ring::<Fp<101>, Lex, 1>::new(["x"]).variables();
/// let _ = F4::new().truncated(&system, 3).unwrap().quotient_ring();
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TruncatedBasis<R: PolynomialRing> {
    pub(super) polynomials: Vec<Polynomial<R>>,
    pub(super) degree: u64,
    pub(super) statistics: Statistics,
}

impl<R: PolynomialRing> TruncatedBasis<R> {
    /// Monic, interreduced members of the ideal, ascending by leading monomial.
    pub fn polynomials(&self) -> &[Polynomial<R>] {
        &self.polynomials
    }

    /// The degree of the truncation.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// How it was found, and how sure it is.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// A run that did not end, with what it had found.
///
/// ```
/// use escalier::{Budget, Options, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let options = Options::new().budget(Budget::new().max_degree(3));
/// let stopped = F4::new().options(options).run_or_partial(&system).unwrap_err();
/// assert_eq!(F4::new().run(stopped.polynomials())?, F4::new().run(&system)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
pub struct Interrupted<R: PolynomialRing> {
    error: Error,
    polynomials: Box<[Polynomial<R>]>,
    statistics: Box<Statistics>,
}

impl<R: PolynomialRing> Interrupted<R> {
    /// Runs `work` on `system`, in a session that keeps what it finds.
    pub(crate) fn catch<T>(
        system: &[Polynomial<R>],
        options: &Options,
        work: impl FnOnce(&Session) -> Result<T>,
    ) -> Result<T, Self> {
        let unstarted = |error: Error| Self { error, polynomials: system.into(), statistics: Box::default() };
        let ring = common_ring(system).map_err(unstarted)?;
        let session = Session::new(ring.names(), options).keeping_partial();
        work(&session).map_err(|error| {
            let found = session.take_partial().map(|found| Backend::new(ring.field()).export_unsorted(ring, &found));
            let polynomials = [system, &found.unwrap_or_default()].concat().into();
            Self { error, polynomials, statistics: session.statistics().into() }
        })
    }

    /// Why the run ended.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The inputs, and then the members of the ideal that were found. They generate the ideal, so a later run can
    /// start from them. A run modulo primes finds none over the rationals, and the textbook algorithms keep none.
    pub fn polynomials(&self) -> &[Polynomial<R>] {
        &self.polynomials
    }

    /// How far the run came.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

impl<R: PolynomialRing> From<Interrupted<R>> for Error {
    fn from(interrupted: Interrupted<R>) -> Self {
        interrupted.error
    }
}
