//! Ideals: the questions that users ask, each choosing its algorithm.

mod certificate;
mod operations;
mod parametrization;
mod real;
mod search;
mod solve;
mod variety;

pub use certificate::Certificate;
pub use parametrization::Component;
pub use real::Interval;
pub use search::{Guesses, Search};

use crate::basis::{
    Algorithm, Buchberger, GroebnerBasis, Interrupted, Options, Session, SignatureBased, Statistics, route, textbook,
    walk,
};
use crate::control::Result;
use crate::field::Domain;
use crate::monomial::{HilbertSeries, MonomialRepr};
use crate::order::{ErasedOrder, TermOrder};
use crate::polynomial::{Element, Indexed, Polynomial, PolynomialRing, Ring, check_ring};
use std::fmt;
use std::sync::{Arc, OnceLock};
use variety::Variety;

/// An ideal, given by generators. It computes a basis when a question needs one, and keeps it.
///
/// Every method that returns a `Result` may fail with [`Error::RingMismatch`](crate::Error::RingMismatch) if a
/// polynomial belongs to another ring, [`Error::ExponentOverflow`](crate::Error::ExponentOverflow), and
/// [`Error::Stopped`](crate::Error::Stopped); and as the chosen [`Algorithm`] does. A question costs at least one
/// Gröbner basis.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, Lex, 2>::new(["x", "y"]);
/// let [x, y] = ring.variables();
/// let ideal = ring.ideal([&x * &x + &y * &y - 25, x - y - 1]);
/// assert_eq!(ideal.solve()?, [[4, 3], [-3, -4]].map(|point| point.map(Fp::from)));
/// assert_eq!(ideal.groebner_basis()?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct Ideal<R: PolynomialRing> {
    ring: R,
    generators: Vec<Polynomial<R>>,
    /// The work behind the generators.
    origin: Statistics,
    session: Session,
    /// The basis in the ring's order if that is graded, and else in degrevlex.
    variety: OnceLock<Variety<R::Field>>,
    basis: OnceLock<GroebnerBasis<R>>,
}

impl<K: Domain, O: TermOrder, const N: usize, M: MonomialRepr> Ring<K, O, N, M> {
    /// The ideal of these polynomials.
    pub fn ideal(&self, generators: impl IntoIterator<Item = Polynomial<Self>>) -> Ideal<Self> {
        Ideal::new(self, generators)
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// The same as [`Ring::ideal`], for code that is generic over the ring.
    pub fn new(ring: &R, generators: impl IntoIterator<Item = Polynomial<R>>) -> Self {
        Self::after(ring, generators.into_iter().collect(), &Options::new(), Statistics::default())
    }

    fn after(ring: &R, generators: Vec<Polynomial<R>>, options: &Options, origin: Statistics) -> Self {
        let session = Session::new(ring, options).kept().inherit(&origin);
        Self { origin, ..Self::in_session(ring, generators, session) }
    }

    fn in_session(ring: &R, generators: Vec<Polynomial<R>>, session: Session) -> Self {
        let (origin, variety, basis) = Default::default();
        Self { ring: ring.clone(), generators, origin, session, variety, basis }
    }

    /// An ideal of `ring` that was computed from this one, and so has its options and history.
    fn derived<S: PolynomialRing>(&self, ring: &S, generators: Vec<Polynomial<S>>) -> Ideal<S> {
        Ideal::after(ring, generators, &self.session.options, self.statistics())
    }

    /// Replaces the options, and forgets any basis. Ideals that are made from this one take them over.
    pub fn options(self, options: Options) -> Self {
        Self::after(&self.ring, self.generators, &options, self.origin)
    }

    /// The ring.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The generators.
    pub fn generators(&self) -> &[Polynomial<R>] {
        &self.generators
    }

    /// The work that has gone into this ideal and its answers so far, and how sure they are. Clones share it.
    pub fn statistics(&self) -> Statistics {
        self.session.statistics()
    }

    /// The reduced Gröbner basis in the ring's order, by the options' [`Algorithm`].
    ///
    /// By default an order that is not graded is tried directly while that stays small. Otherwise a degrevlex basis
    /// is converted: by a Krylov sequence or FGLM for finitely many solutions, by the walk for two equations in lex,
    /// and else by a Hilbert-driven run.
    pub fn groebner_basis(&self) -> Result<GroebnerBasis<R>> {
        let _call = self.session.enter();
        if let Some(basis) = self.basis.get() {
            return Ok(basis.clone());
        }
        let (ring, session, order) = (&self.ring, &self.session, ErasedOrder::new(self.ring.order()));
        check_ring(ring, &self.generators)?;
        let found = |rows: Arc<Indexed<Element<R>>>| GroebnerBasis::new(ring, rows, session);
        let basis = match session.options.algorithm {
            Algorithm::Buchberger => Buchberger::new().run_in(ring, &self.generators, session)?,
            Algorithm::Signature => SignatureBased::run_in(ring, &self.generators, session)?,
            Algorithm::TextbookF4 => textbook::f4_in(ring, &self.generators, session)?,
            Algorithm::Macaulay => textbook::lazard_in(ring, &self.generators, session)?,
            Algorithm::F4 => found(route::basis(ring.field(), &self.rows()?, &order, session)?.into()),
            _ if order.is_graded(ring.variable_count()) => found(self.variety()?.basis.clone()),
            Algorithm::Walk => found(
                walk::walk(ring.field(), &self.variety()?.basis, &ErasedOrder::DEGREVLEX, &order, session)?.into(),
            ),
            Algorithm::Auto => match route::direct(ring.field(), &self.rows()?, &order, session)? {
                Some(rows) => found(rows.into()),
                None => found(self.variety()?.basis_in(&order)?.into()),
            },
        };
        Ok(self.basis.get_or_init(|| basis).clone())
    }

    /// Like [`groebner_basis`](Self::groebner_basis), but a failure comes with what was found so far.
    pub fn groebner_basis_or_partial(&self) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        let _call = self.session.enter();
        if self.generators.is_empty()
            && let Ok(zero) = self.groebner_basis()
        {
            return Ok(zero);
        }
        Interrupted::catch(&self.generators, &self.session.options, |_, session| {
            let attempt = Self { session: session.clone().inherit(&self.statistics()), ..self.clone() };
            attempt.variety.get().inspect(|variety| session.offer_partial(|| (*variety.basis).clone()));
            let basis = attempt.groebner_basis()?;
            self.session.doubt(basis.statistics().certainty, 0);
            Ok(self.basis.get_or_init(|| basis).clone())
        })
    }

    /// The Hilbert series of the degrevlex leading ideal, which has the ideal's dimension and degree.
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        let _call = self.session.enter();
        self.in_degrevlex()?.hilbert_series(self.session.budget())
    }

    fn in_degrevlex(&self) -> Result<Arc<Indexed<Element<R>>>> {
        let (variety, order) = (self.variety()?, ErasedOrder::DEGREVLEX);
        if variety.order == order {
            return Ok(variety.basis.clone());
        }
        Ok(Variety::new(&variety.field, variety.generators.reordered(&order), &order, &self.session)?.basis)
    }

    fn rows(&self) -> Result<Indexed<Element<R>>> {
        check_ring(&self.ring, &self.generators).map(|()| Indexed::new(&self.ring, &self.generators))
    }

    /// The generators in the order that questions are answered in.
    fn graded_rows(&self) -> Result<(Indexed<Element<R>>, ErasedOrder)> {
        let (rows, order) = (self.rows()?, ErasedOrder::new(self.ring.order()));
        Ok(if order.is_graded(rows.variables) {
            (rows, order)
        } else {
            (rows.reordered(&ErasedOrder::DEGREVLEX), ErasedOrder::DEGREVLEX)
        })
    }

    fn variety(&self) -> Result<&Variety<R::Field>> {
        if let Some(variety) = self.variety.get() {
            return Ok(variety);
        }
        let ((generators, order), field, session) = (self.graded_rows()?, self.ring.field(), &self.session);
        let variety = if matches!(session.options.algorithm, Algorithm::Auto | Algorithm::Walk) {
            Variety::new(field, generators, &order, session)?
        } else {
            // An algorithm that was chosen by name works in the ring's own order.
            let order = ErasedOrder::new(self.ring.order());
            Variety {
                field: field.clone(),
                generators: self.rows()?.into(),
                basis: self.groebner_basis()?.rows,
                order,
                session: session.clone(),
            }
        };
        session.offer_partial(|| (*variety.basis).clone());
        Ok(self.variety.get_or_init(|| variety))
    }

    fn polynomials(&self, rows: &Indexed<Element<R>>) -> Vec<Polynomial<R>> {
        rows.reordered(self.ring.order()).to_polynomials(&self.ring)
    }
}

impl<R: PolynomialRing> fmt::Debug for Ideal<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ideal").field(&self.generators).finish()
    }
}
