//! The quotient ring, as users see it.

use crate::basis::GroebnerBasis;
use crate::control::sorting::sort_by;
use crate::control::{Result, expect_count};
use crate::monomial::{Exponents, MonomialRepr, shifted};
use crate::order::TermOrder;
use crate::plan::Conversion;
use crate::polynomial::{Element, Polynomial, PolynomialRing, check_ring};
use std::collections::HashSet;
use std::fmt;

/// The polynomials modulo an ideal with finitely many solutions: a vector space whose basis is the staircase.
///
/// Its methods run with the options of the Gröbner basis, and fail with [`Error::Stopped`](crate::Error::Stopped)
/// at their bounds. Those that need dense matrices fail with [`Error::Limit`](crate::Error::Limit) above degree
/// D = 32,768, and the two that hold all n multiplication matrices above n·D² = 2^30. A polynomial or a ring that
/// does not fit gives [`Error::RingMismatch`](crate::Error::RingMismatch).
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
/// let quotient = F4::new().run(&ring.parse_system("y^2 + 34x + y + 2, x^2 + x*y + 2y")?)?.quotient_ring()?;
/// let lex = ring.reordered(Lex)?;
/// let converted = quotient.fglm(&lex)?;
/// assert_eq!(converted.groebner_basis().polynomials()[1], lex.parse("x + 3y^2 + 3y + 6")?);
/// assert_eq!(lex.show_monomial(&converted.staircase()[3]), "y^3");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct QuotientRing<R: PolynomialRing> {
    basis: GroebnerBasis<R>,
    staircase: Vec<R::Monomial>,
}

impl<R: PolynomialRing> GroebnerBasis<R> {
    /// The ring modulo this ideal.
    ///
    /// # Errors
    ///
    /// [`Error::PositiveDimension`](crate::Error::PositiveDimension), and [`Error::Limit`](crate::Error::Limit) if
    /// the staircase has more than 2^22 monomials or 2^27 exponents.
    pub fn quotient_ring(&self) -> Result<QuotientRing<R>> {
        let session = self.session();
        let monomials = &self.variety.outline().staircase(session.budget())?.monomials;
        let staircase = monomials.iter().map(|monomial| R::Monomial::from_exponents(&monomial[..])).collect();
        Ok(QuotientRing { basis: self.clone(), staircase })
    }
}

impl<R: PolynomialRing> QuotientRing<R> {
    /// The Gröbner basis.
    pub fn groebner_basis(&self) -> &GroebnerBasis<R> {
        &self.basis
    }

    /// The dimension as a vector space: the number of solutions over the algebraic closure, with multiplicity.
    pub fn degree(&self) -> usize {
        self.staircase.len()
    }

    /// The monomials that no leading monomial divides, ascending.
    pub fn staircase(&self) -> &[R::Monomial] {
        &self.staircase
    }

    /// The products of a variable and a monomial of the staircase that lie outside it, ascending.
    pub fn border(&self) -> Vec<R::Monomial> {
        let products =
            self.staircase.iter().flat_map(|m| (0..m.variable_count()).map(|variable| shifted(m, variable, 1)));
        let products: HashSet<R::Monomial> = products.filter(|product| self.position(product).is_none()).collect();
        let mut border: Vec<R::Monomial> = products.into_iter().collect();
        sort_by(&mut border, |a, b| self.basis.ring().order().compare(a, b));
        border
    }

    pub(super) fn position(&self, monomial: &R::Monomial) -> Option<usize> {
        self.staircase.binary_search_by(|known| self.basis.ring().order().compare(known, monomial)).ok()
    }

    /// The coefficients of the normal form, one for each monomial of the staircase.
    pub fn coordinates(&self, polynomial: &Polynomial<R>) -> Result<Vec<Element<R>>> {
        let reduced = self.basis.normal_form(polynomial)?;
        Ok(self.staircase.iter().map(|monomial| reduced.coefficient(monomial)).collect())
    }

    /// The normal form with these coordinates. It fails unless there is one for each monomial of the staircase.
    pub fn polynomial(&self, coordinates: &[Element<R>]) -> Result<Polynomial<R>> {
        expect_count("coordinates", coordinates.len(), self.degree())?;
        Ok(self.basis.ring().polynomial(self.staircase.iter().cloned().zip(coordinates.iter().cloned())))
    }

    /// The monic f of least degree with f(`element`) in the ideal, lowest coefficient first. It takes O(D³) steps.
    pub fn minimal_polynomial(&self, element: &Polynomial<R>) -> Result<Vec<Element<R>>> {
        let GroebnerBasis { backend, variety, .. } = &self.basis;
        let element = std::slice::from_ref(element);
        check_ring(self.basis.ring(), element)?;
        let element = backend.import(self.basis.ring(), element, &variety.outline().order);
        let minimal = backend.solver.minimal_polynomial(variety, element, &self.basis.session())?;
        Ok(backend.export_vectors(&minimal).remove(0))
    }

    /// The basis and the staircase in the order of `target`, by FGLM, in O(n·D³) steps.
    ///
    /// Over the rationals the result is lifted from primes, unless the options are exact. The rings must differ
    /// only in their orders and representations.
    pub fn fglm<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<QuotientRing<S>> {
        let session = self.basis.session();
        self.basis.convert(target, Conversion::Fglm, &session)?.quotient_ring()
    }
}

impl<R: PolynomialRing> fmt::Debug for QuotientRing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QuotientRing").field("basis", &self.basis).field("degree", &self.degree()).finish()
    }
}
