//! The reduced Gröbner basis of an ideal.

use crate::control::Result;
use crate::field::{Domain, FunctionField, denominators};
use crate::monomial::{HilbertSeries, MonomialRepr};
use crate::order::ErasedOrder;
use crate::plan::{Conversion, Method};
use crate::polynomial::{DynamicRing, Element, Polynomial, PolynomialRing, Supports, check_ring, common_ring};
use crate::run::{Options, Session, Statistics};
use crate::solver::{Backend, SharedVariety};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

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
    pub(crate) backend: Backend<Element<R>>,
    pub(crate) variety: SharedVariety,
    polynomials: Arc<OnceLock<Vec<Polynomial<R>>>>,
    statistics: Statistics,
    options: Options,
}

impl<R: PolynomialRing> GroebnerBasis<R> {
    pub(crate) fn new(ring: &R, backend: Backend<Element<R>>, variety: SharedVariety, session: &Session) -> Self {
        Self {
            ring: ring.clone(),
            backend,
            variety,
            polynomials: Arc::default(),
            statistics: session.statistics(),
            options: session.options.clone(),
        }
    }

    /// The basis of `system`, which belongs to one ring and is not empty.
    pub(super) fn compute(system: &[Polynomial<R>], method: Method, session: &Session) -> Result<Self> {
        let ring = system[0].ring();
        let order = ErasedOrder::new(ring.order());
        let backend = Backend::new(ring.field());
        let variety = backend.solver.basis(backend.import(ring, system, &order), &order, method, None, session)?;
        Ok(Self::new(ring, backend, variety, session))
    }

    pub(super) fn run(system: &[Polynomial<R>], method: Method, options: &Options) -> Result<Self> {
        Self::compute(system, method, &Session::new(common_ring(system)?.names(), options))
    }

    /// For polynomials that are known to be a reduced basis.
    pub(crate) fn of_reduced(ring: &R, polynomials: &[Polynomial<R>], session: &Session) -> Self {
        let order = ErasedOrder::new(ring.order());
        let backend = Backend::new(ring.field());
        let variety = backend.solver.adopt(backend.import(ring, polynomials, &order), &order);
        Self::new(ring, backend, variety, session)
    }

    /// A session for further work on this basis.
    pub(crate) fn session(&self) -> Session {
        Session::new(self.ring.names(), &self.options).inherit(&self.statistics)
    }

    pub(crate) fn supports(&self) -> &Supports {
        &self.variety.outline().supports
    }

    /// The basis in the order of `target`, which must differ from our ring only in that and in its monomials.
    pub(crate) fn convert<S: PolynomialRing<Field = R::Field>>(
        &self,
        target: &S,
        conversion: Conversion,
        session: &Session,
    ) -> Result<GroebnerBasis<S>> {
        self.ring.zero().to_ring(target)?;
        let variety =
            self.backend.solver.convert(&self.variety, &ErasedOrder::new(target.order()), conversion, session)?;
        Ok(GroebnerBasis::new(target, self.backend.clone(), variety, session))
    }

    /// The basis of `system` by [`F4`](crate::F4), for code that knows only `R: PolynomialRing`. It fails as that does.
    ///
    /// ```
    /// use escalier::{GroebnerBasis, Options, Polynomial, prelude::*};
    ///
    /// fn is_consistent<R: PolynomialRing>(system: &[Polynomial<R>]) -> escalier::Result<bool> {
    ///     Ok(!GroebnerBasis::by_f4(system, &Options::new())?[0].is_constant())
    /// }
    /// assert!(is_consistent(&Ring::<Fp<7>, Lex, 1>::new(["x"]).variables())?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn by_f4(system: &[Polynomial<R>], options: &Options) -> Result<Self> {
        Self::run(system, Method::F4, options)
    }

    /// The same basis, with other options for its methods.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The ring.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The polynomials. They are built on the first call, and take several times the memory of the basis.
    pub fn polynomials(&self) -> &[Polynomial<R>] {
        self.polynomials.get_or_init(|| self.backend.export(&self.ring, &self.variety.basis()))
    }

    /// An iterator over the [`polynomials`](Self::polynomials).
    pub fn iter(&self) -> std::slice::Iter<'_, Polynomial<R>> {
        self.polynomials().iter()
    }

    /// The leading monomials, ascending.
    pub fn leading_monomials(&self) -> Vec<R::Monomial> {
        self.supports().leads().map(R::Monomial::from_exponents).collect()
    }

    /// The number of polynomials.
    pub fn len(&self) -> usize {
        self.supports().len()
    }

    /// Whether the ideal is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of terms of all polynomials.
    pub fn term_count(&self) -> usize {
        self.supports().term_count()
    }

    /// Whether the ideal is the whole ring: the system has no solution in any extension of the field.
    pub fn is_unit(&self) -> bool {
        self.supports().is_unit()
    }

    /// Whether there are finitely many solutions over the algebraic closure, which may be none.
    pub fn is_zero_dimensional(&self) -> bool {
        self.supports().unbounded_variables().is_empty()
    }

    /// How the basis was found, and how sure it is.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// With [parameters](FunctionField): polynomials in them that must not vanish, as the coefficients have poles
    /// there. Other values may be special too, where the ideal is smaller than this basis says.
    pub fn denominators(&self) -> Vec<Element<R>> {
        if self.ring.field().as_tower().is_none() {
            return Vec::new();
        }
        denominators(self.ring.field(), self.iter().flat_map(Polynomial::terms).map(|term| &term.1))
    }

    /// The Hilbert series of the leading ideal, with the ideal's dimension. It fails when the budget runs out.
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        let _call = self.options.budget.enter();
        self.variety.outline().hilbert_series(&self.options.budget).cloned()
    }

    /// The remainder of `polynomial`, which is the same for all of its class modulo the ideal.
    ///
    /// It fails as [`normal_forms`](Self::normal_forms) does.
    pub fn normal_form(&self, polynomial: &Polynomial<R>) -> Result<Polynomial<R>> {
        Ok(self.normal_forms(std::slice::from_ref(polynomial))?.remove(0))
    }

    /// The normal forms of many polynomials, from one matrix. The first call prepares the basis, which then takes
    /// up to four times its memory.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`](crate::Error::RingMismatch), [`Error::ExponentOverflow`](crate::Error::ExponentOverflow) and [`Error::Stopped`](crate::Error::Stopped).
    pub fn normal_forms(&self, polynomials: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
        check_ring(&self.ring, polynomials)?;
        let targets = self.backend.import(&self.ring, polynomials, &self.variety.outline().order);
        let remainders = self.backend.solver.normal_forms(&self.variety, targets, &self.session())?;
        Ok(self.backend.export(&self.ring, &remainders))
    }

    /// Whether `polynomial` lies in the ideal. It fails as [`normal_forms`](Self::normal_forms) does.
    pub fn contains(&self, polynomial: &Polynomial<R>) -> Result<bool> {
        Ok(self.normal_form(polynomial)?.is_zero())
    }

    /// The basis in the order of `target`, by the Gröbner walk. The ideal may have any dimension.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`](crate::Error::RingMismatch) unless the rings differ only in their orders, [`Error::InvalidOrder`](crate::Error::InvalidOrder) if an order
    /// is not [built in](crate::TermOrder::as_builtin), and [`Error::Stopped`](crate::Error::Stopped).
    pub fn walk<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<GroebnerBasis<S>> {
        self.convert(target, Conversion::Walk, &self.session())
    }

    /// Writes the polynomials as a system file has them: one a line, with commas between. The zero ideal is `0`.
    pub fn write_to(&self, mut output: impl io::Write) -> io::Result<()> {
        if self.is_empty() {
            return output.write_all(b"0\n");
        }
        self.backend.write(&self.ring, self.variety.basis(), self.options.thread_count(), &mut output)
    }
}

/// A polynomial whose parameters have values in the field `B`.
type Specialized<B, O> = Polynomial<DynamicRing<B, O>>;

impl<B: Domain, R: PolynomialRing<Field = FunctionField<B>>> GroebnerBasis<R> {
    /// The polynomials for a value of each parameter. For general values they are the reduced basis of the system at
    /// those values. It fails as [`FunctionField::substitute`] does.
    pub fn specialize(&self, values: &[B::Element]) -> Result<Vec<Specialized<B, R::Order>>> {
        self.iter().map(|polynomial| polynomial.specialize(values)).collect()
    }
}

impl<R: PolynomialRing> PartialEq for GroebnerBasis<R> {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring && self.variety.basis().equals(&*other.variety.basis())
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

impl<R: PolynomialRing> std::ops::Index<usize> for GroebnerBasis<R> {
    type Output = Polynomial<R>;

    fn index(&self, index: usize) -> &Polynomial<R> {
        &self.polynomials()[index]
    }
}

impl<'a, R: PolynomialRing> IntoIterator for &'a GroebnerBasis<R> {
    type Item = &'a Polynomial<R>;
    type IntoIter = std::slice::Iter<'a, Polynomial<R>>;

    fn into_iter(self) -> Self::IntoIter {
        self.polynomials().iter()
    }
}
