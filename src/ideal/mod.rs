//! Ideals: the questions that users ask. The planner chooses how each is answered.

mod certificate;
mod cofactors;
mod complex;
mod journal;
mod operations;
mod parametrization;
mod primes;
mod real;
mod search;
mod solve;

pub use certificate::Certificate;
pub use complex::ComplexBox;
pub use journal::Journal;
pub use parametrization::Component;
pub use primes::PrimeComponent;
pub use real::Interval;
pub use search::Guesses;
pub(crate) use solve::{field_equation_degree, sort_points};

use crate::basis::{GroebnerBasis, Interrupted};
use crate::control::Result;
use crate::field::Domain;
use crate::monomial::{HilbertSeries, MonomialRepr};
use crate::order::{ErasedOrder, TermOrder};
use crate::plan::{Method, Refutations};
use crate::polynomial::{Element, Polynomial, PolynomialRing, Ring, check_ring};
use crate::run::{Algorithm, Options, Session, Statistics};
use crate::solver::{Backend, Polynomials, SharedVariety};
use crate::textbook;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An ideal, given by generators. It computes a basis when a question needs one, and keeps it.
///
/// Every method that returns a `Result` may fail with [`Error::RingMismatch`](crate::Error::RingMismatch) if a
/// polynomial belongs to another ring, [`Error::ExponentOverflow`](crate::Error::ExponentOverflow), and
/// [`Error::Stopped`](crate::Error::Stopped); and as the chosen [`Algorithm`] does. Most questions cost at least one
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
    backend: Backend<Element<R>>,
    /// The basis that questions are answered from: in a graded order, unless an algorithm was named.
    variety: OnceLock<SharedVariety>,
    basis: OnceLock<GroebnerBasis<R>>,
    components: OnceLock<Vec<Component<R>>>,
    /// It depends on the generators alone, so it outlives the options.
    refutations: Arc<Refutations>,
}

impl<K: Domain, O: TermOrder, const N: usize, M: MonomialRepr> Ring<K, O, N, M> {
    /// The ideal of these polynomials.
    pub fn ideal(&self, generators: impl IntoIterator<Item = Polynomial<Self>>) -> Ideal<Self> {
        Ideal::new(self, generators)
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// The same as [`Ring::ideal`], for code that is generic over the ring.
    ///
    /// ```
    /// use escalier::{Ideal, prelude::*};
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(Ideal::new(&ring, [x, y]).to_string(), "(x, y)");
    /// ```
    pub fn new(ring: &R, generators: impl IntoIterator<Item = Polynomial<R>>) -> Self {
        Self::after(ring, generators.into_iter().collect(), &Options::new(), Statistics::default())
    }

    fn after(ring: &R, generators: Vec<Polynomial<R>>, options: &Options, origin: Statistics) -> Self {
        let session = Session::new(ring.names(), options).kept().inherit(&origin);
        Self { origin, ..Self::in_session(ring, generators, session) }
    }

    pub(crate) fn in_session(ring: &R, generators: Vec<Polynomial<R>>, session: Session) -> Self {
        Self {
            ring: ring.clone(),
            generators,
            origin: Statistics::default(),
            session,
            backend: Backend::new(ring.field()),
            variety: OnceLock::new(),
            basis: OnceLock::new(),
            components: OnceLock::new(),
            refutations: Arc::default(),
        }
    }

    /// An ideal of `ring` that was computed from this one, and so has its options and history.
    fn derived<S: PolynomialRing>(&self, ring: &S, generators: Vec<Polynomial<S>>) -> Ideal<S> {
        Ideal::after(ring, generators, &self.session.options, self.statistics())
    }

    /// Replaces the options, and forgets any basis. Ideals that are made from this one take them over.
    ///
    /// ```
    /// use escalier::{Certainty, Options, prelude::*};
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// let basis = ideal.options(Options::new().exact(true)).groebner_basis()?;
    /// assert_eq!(basis.statistics().certainty, Certainty::Exact);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { refutations: self.refutations, ..Self::after(&self.ring, self.generators, &options, self.origin) }
    }

    /// The ring.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// assert_eq!(ring.ideal([]).ring().names(), ["x", "y"]);
    /// ```
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The generators.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([&x + &y]).generators(), [x + y]);
    /// ```
    pub fn generators(&self) -> &[Polynomial<R>] {
        &self.generators
    }

    /// The work that has gone into this ideal and its answers so far, and how sure they are. Clones share it.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// ideal.groebner_basis()?;
    /// assert!(ideal.statistics().primes > 0);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn statistics(&self) -> Statistics {
        self.session.statistics()
    }

    /// The reduced Gröbner basis in the ring's order, by the options' [`Algorithm`].
    ///
    /// By default an order that is not graded is tried directly while that stays small. Otherwise a degrevlex basis
    /// is converted: by a Krylov sequence or FGLM for finitely many solutions, by the walk for two equations in lex,
    /// and else by a Hilbert-driven run.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x*y - 1, x - y")?);
    /// assert_eq!(ideal.groebner_basis()?.polynomials(), ring.parse_system("y^2 - 1, x - y")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn groebner_basis(&self) -> Result<GroebnerBasis<R>> {
        let _call = self.session.enter();
        if let Some(basis) = self.basis.get() {
            return Ok(basis.clone());
        }
        check_ring(&self.ring, &self.generators)?;
        let basis = match self.session.options.algorithm {
            Algorithm::Auto => self.basis_by(Method::Fastest)?,
            Algorithm::Walk => self.basis_by(Method::Walk)?,
            Algorithm::F4 => self.basis_by(Method::F4)?,
            Algorithm::Buchberger => self.basis_by(Method::Buchberger { uses_criteria: true })?,
            Algorithm::Signature => self.basis_by(Method::Signatures)?,
            Algorithm::TextbookF4 => textbook::f4_in(&self.ring, &self.generators, &self.session)?,
            Algorithm::Macaulay => textbook::lazard_in(&self.ring, &self.generators, &self.session)?,
        };
        Ok(self.basis.get_or_init(|| basis).clone())
    }

    /// Like [`groebner_basis`](Self::groebner_basis), but a failure comes with what was found so far.
    ///
    /// ```
    /// use escalier::{Budget, Options, prelude::*};
    ///
    /// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2*y - 1, x*y^2 - x")?);
    /// let ideal = ideal.options(Options::new().budget(Budget::new().max_degree(3)));
    /// let stopped = ideal.groebner_basis_or_partial().unwrap_err();
    /// assert_eq!(ring.ideal(stopped.polynomials().to_vec()).groebner_basis()?.to_string(), "y^2+6,\nx^2+6*y");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn groebner_basis_or_partial(&self) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        let _call = self.session.enter();
        if self.generators.is_empty()
            && let Ok(zero) = self.groebner_basis()
        {
            return Ok(zero);
        }
        Interrupted::catch(&self.generators, &self.session.options, |session| {
            let attempt = Self { session: session.clone().inherit(&self.statistics()), ..self.clone() };
            if let Some(variety) = attempt.variety.get() {
                session.offer_partial(&|| variety.basis());
            }
            let basis = attempt.groebner_basis()?;
            self.session.doubt(basis.statistics().certainty, 0);
            Ok(self.basis.get_or_init(|| basis).clone())
        })
    }

    /// The Hilbert series of the degrevlex leading ideal, which has the ideal's dimension and degree.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// assert_eq!(ideal.hilbert_series()?.degree(), Rational::from(4));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        let _call = self.session.enter();
        self.in_degrevlex()?.outline().hilbert_series(self.session.budget()).cloned()
    }

    /// The dimension of the solutions over the algebraic closure: 0 if they are finitely many, and `None` if there are
    /// none.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([x * y]).dimension()?, Some(1));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn dimension(&self) -> Result<Option<usize>> {
        Ok(self.hilbert_series()?.dimension())
    }

    /// The remainder of `polynomial` by the [basis](Self::groebner_basis).
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// assert_eq!(ideal.normal_form(&ring.parse("x^5")?)?.to_string(), "x");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn normal_form(&self, polynomial: &Polynomial<R>) -> Result<Polynomial<R>> {
        let _call = self.session.enter();
        self.groebner_basis()?.normal_form(polynomial)
    }

    /// Some remainder of `polynomial`, in whichever order is cheapest.
    fn reduce(&self, polynomial: Polynomial<R>) -> Result<Polynomial<R>> {
        let variety = self.variety()?;
        let target = self.import(&[polynomial], &variety.outline().order)?;
        Ok(self.export(&self.backend.solver.normal_forms(variety, target, &self.session)?).remove(0))
    }

    fn basis_by(&self, method: Method) -> Result<GroebnerBasis<R>> {
        let order = ErasedOrder::new(self.ring.order());
        let variety = if self.is_algorithm_named() {
            self.compute(&order, method, None)?
        } else if order.is_graded(self.ring.variable_count()) {
            self.variety()?.clone()
        } else {
            self.compute(&order, method, Some(&|| self.variety().cloned()))?
        };
        Ok(GroebnerBasis::new(&self.ring, self.backend.clone(), variety, &self.session))
    }

    /// Such an algorithm works in the ring's own order, whatever the question. The walk only converts.
    fn is_algorithm_named(&self) -> bool {
        !matches!(self.session.options.algorithm, Algorithm::Auto | Algorithm::Walk)
    }

    fn variety(&self) -> Result<&SharedVariety> {
        if let Some(variety) = self.variety.get() {
            return Ok(variety);
        }
        let variety = if self.is_algorithm_named() {
            self.groebner_basis()?.variety
        } else {
            self.compute(&self.graded_order(), Method::Fastest, None)?
        };
        Ok(self.variety.get_or_init(|| variety))
    }

    fn in_degrevlex(&self) -> Result<SharedVariety> {
        let variety = self.variety()?;
        if variety.outline().order == ErasedOrder::DEGREVLEX {
            return Ok(variety.clone());
        }
        self.compute(&ErasedOrder::DEGREVLEX, Method::Fastest, None)
    }

    /// The ring's order if that is graded, and else degrevlex.
    fn graded_order(&self) -> ErasedOrder {
        let own = ErasedOrder::new(self.ring.order());
        if own.is_graded(self.ring.variable_count()) { own } else { ErasedOrder::DEGREVLEX }
    }

    fn compute(
        &self,
        order: &ErasedOrder,
        method: Method,
        graded: Option<&dyn Fn() -> Result<SharedVariety>>,
    ) -> Result<SharedVariety> {
        self.backend.solver.basis(self.import(&self.generators, order)?, order, method, graded, &self.session)
    }

    fn import(&self, polynomials: &[Polynomial<R>], order: &ErasedOrder) -> Result<Polynomials> {
        check_ring(&self.ring, polynomials)?;
        Ok(self.backend.import(&self.ring, polynomials, order))
    }

    fn export(&self, polynomials: &Polynomials) -> Vec<Polynomial<R>> {
        self.backend.export_unsorted(&self.ring, polynomials)
    }
}

/// The generators in brackets: `(x^2-1, y)`.
impl<R: PolynomialRing> fmt::Display for Ideal<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generators: Vec<String> = self.generators.iter().map(Polynomial::to_string).collect();
        f.pad(&format!("({})", if generators.is_empty() { "0".into() } else { generators.join(", ") }))
    }
}

impl<R: PolynomialRing> fmt::Debug for Ideal<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ideal").field(&self.generators).finish()
    }
}
