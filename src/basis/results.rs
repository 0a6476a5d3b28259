//! What the algorithms return.

use super::{Options, Session, f4, walk};
use crate::control::{Error, Result};
use crate::monomial::{HilbertSeries, MonomialRepr};
use crate::order::ErasedOrder;
use crate::polynomial::{Element, Indexed, Polynomial, PolynomialRing, check_ring, common_ring};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

/// How sure a result is; a greater value is less sure. With [`Options::exact`] nothing adds doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// No randomised step decided it.
    #[default]
    Exact,
    /// Randomised elimination was used: it is wrong with probability at most 2^−64.
    Randomized,
    /// It was lifted from primes, and agrees with a fresh run modulo a random 31-bit prime. A wrong result passes
    /// only if that prime is unlucky or divides every error: for b such primes, with probability b·2^−25 at each
    /// comparison, besides the 2^−64 of elimination.
    Lifted,
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Randomized => "randomized",
            Self::Lifted => "lifted",
        })
    }
}

/// Figures of the work behind a result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The rounds of all runs.
    pub rounds: usize,
    /// The highest step degree. For Lazard's algorithm it is the solving degree.
    pub highest_degree: u64,
    /// The primes that a lift to the rationals used.
    pub primes: usize,
    /// How sure the result is.
    pub certainty: Certainty,
}

impl Statistics {
    pub(crate) fn merge(&mut self, other: &Self) {
        (self.rounds, self.primes) = (self.rounds + other.rounds, self.primes + other.primes);
        self.highest_degree = self.highest_degree.max(other.highest_degree);
        self.certainty = self.certainty.max(other.certainty);
    }
}

/// The reduced Gröbner basis of an ideal: monic polynomials that ascend by leading monomial.
///
/// It is unique, so two are equal exactly when their ideals are. The zero ideal's is empty. Clones share their
/// data. Its methods run with the options that it was computed with.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
/// let basis = F4::new().run(&ring.parse_system("x^2 + x + 1, x*y - x")?)?;
/// assert_eq!(basis.polynomials(), ring.parse_system("y - 1, x^2 + x + 1")?);
/// assert!(basis.contains(&ring.parse("x^3 - y")?)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct GroebnerBasis<R: PolynomialRing> {
    ring: R,
    pub(crate) rows: Arc<Indexed<Element<R>>>,
    polynomials: Arc<OnceLock<Vec<Polynomial<R>>>>,
    statistics: Statistics,
    options: Options,
}

impl<R: PolynomialRing> GroebnerBasis<R> {
    pub(crate) fn new(ring: &R, rows: impl Into<Arc<Indexed<Element<R>>>>, session: &Session) -> Self {
        let (statistics, options) = (session.statistics(), session.options.clone());
        Self { ring: ring.clone(), rows: rows.into(), polynomials: Arc::default(), statistics, options }
    }

    /// A session for further work on this basis.
    pub(crate) fn session(&self) -> Session {
        Session::new(&self.ring, &self.options).inherit(&self.statistics)
    }

    /// The same basis, with other options for its methods.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The ring.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The polynomials. They are built on the first call, and take several times the memory of the basis.
    pub fn polynomials(&self) -> &[Polynomial<R>] {
        self.polynomials.get_or_init(|| self.rows.to_polynomials(&self.ring))
    }

    /// An iterator over the [`polynomials`](Self::polynomials).
    pub fn iter(&self) -> std::slice::Iter<'_, Polynomial<R>> {
        self.polynomials().iter()
    }

    /// The leading monomials, ascending.
    pub fn leading_monomials(&self) -> Vec<R::Monomial> {
        self.rows.leads().map(R::Monomial::from_exponents).collect()
    }

    /// The number of polynomials.
    pub fn len(&self) -> usize {
        self.rows.rows.len()
    }

    /// Whether the ideal is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of terms of all polynomials.
    pub fn term_count(&self) -> usize {
        self.rows.term_count()
    }

    /// Whether the ideal is the whole ring: the system has no solution in any extension of the field.
    pub fn is_unit(&self) -> bool {
        self.rows.is_unit()
    }

    /// Whether there are finitely many solutions over the algebraic closure, which may be none.
    pub fn is_zero_dimensional(&self) -> bool {
        self.rows.unbounded_variables().is_empty()
    }

    /// How the basis was found, and how sure it is.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The Hilbert series of the leading ideal, with the ideal's dimension. It fails when the budget runs out.
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        self.rows.hilbert_series(&self.options.budget)
    }

    /// The remainder of `polynomial`, which is the same for all of its class modulo the ideal.
    ///
    /// It fails as [`normal_forms`](Self::normal_forms) does.
    pub fn normal_form(&self, polynomial: &Polynomial<R>) -> Result<Polynomial<R>> {
        Ok(self.normal_forms(std::slice::from_ref(polynomial))?.remove(0))
    }

    /// The normal forms of many polynomials, from one matrix. Each call reads the whole basis once.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`], [`Error::ExponentOverflow`] and [`Error::Stopped`].
    pub fn normal_forms(&self, polynomials: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
        check_ring(&self.ring, polynomials)?;
        let (targets, order) = (Indexed::new(&self.ring, polynomials), ErasedOrder::new(self.ring.order()));
        Ok(f4::normal_forms(self.ring.field(), &self.rows, &targets, &order, &self.session())?
            .to_polynomials(&self.ring))
    }

    /// Whether `polynomial` lies in the ideal. It fails as [`normal_forms`](Self::normal_forms) does.
    pub fn contains(&self, polynomial: &Polynomial<R>) -> Result<bool> {
        Ok(self.normal_form(polynomial)?.is_zero())
    }

    /// The basis in the order of `target`, by the Gröbner walk. The ideal may have any dimension.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] unless the rings differ only in their orders, [`Error::InvalidOrder`] if an order
    /// is not [built in](crate::TermOrder::as_builtin), and [`Error::Stopped`].
    pub fn walk<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<GroebnerBasis<S>> {
        self.ring.zero().to_ring(target)?;
        let (from, to, session) =
            (ErasedOrder::new(self.ring.order()), ErasedOrder::new(target.order()), self.session());
        Ok(GroebnerBasis::new(target, walk::walk(self.ring.field(), &self.rows, &from, &to, &session)?, &session))
    }

    /// Writes the polynomials as a system file has them: one a line, with commas between. The zero ideal is `0`.
    pub fn write_to(&self, mut output: impl io::Write) -> io::Result<()> {
        if self.is_empty() {
            return output.write_all(b"0\n");
        }
        crate::text::write_rows(
            self.ring.field(),
            self.ring.names(),
            &self.rows,
            self.options.thread_count(),
            &mut output,
        )
    }
}

impl<R: PolynomialRing> PartialEq for GroebnerBasis<R> {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring && self.rows == other.rows
    }
}

impl<R: PolynomialRing> Eq for GroebnerBasis<R> where Element<R>: Eq {}

impl<R: PolynomialRing> fmt::Display for GroebnerBasis<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write_to(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(String::from_utf8_lossy(&text).trim_end())
    }
}

impl<R: PolynomialRing> fmt::Debug for GroebnerBasis<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.polynomials()).finish()
    }
}

impl<'a, R: PolynomialRing> IntoIterator for &'a GroebnerBasis<R> {
    type Item = &'a Polynomial<R>;
    type IntoIter = std::slice::Iter<'a, Polynomial<R>>;

    fn into_iter(self) -> Self::IntoIter {
        self.polynomials().iter()
    }
}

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
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
pub struct Interrupted<R: PolynomialRing> {
    error: Error,
    polynomials: Box<[Polynomial<R>]>,
    statistics: Box<Statistics>,
}

impl<R: PolynomialRing> Interrupted<R> {
    /// Runs `work` on the ring of `system`, in a session that keeps what it finds.
    pub(crate) fn catch<T>(
        system: &[Polynomial<R>],
        options: &Options,
        work: impl FnOnce(&R, &Session) -> Result<T>,
    ) -> Result<T, Self> {
        let unstarted = |error: Error| Self { error, polynomials: system.into(), statistics: Box::default() };
        let ring = common_ring(system).map_err(unstarted)?;
        let session = Session::new(ring, options).keeping_partial();
        work(ring, &session).map_err(|error| {
            let found = session.take_partial().map(|found| found.reordered(ring.order()).to_polynomials(ring));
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
