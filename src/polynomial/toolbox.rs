//! What can be done with polynomials without a Gröbner basis. Variables are given by their indices, which
//! [`PolynomialRing::index_of`] finds.

use super::{Element, Polynomial, PolynomialRing, check_variable, common_ring};
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::monomial::{Exponents, MonomialRepr};
use crate::multivariate::{Sparse, SparseRing};
use crate::univariate::UnivariateRing;

/// The derivative of each polynomial by each variable: a row for each polynomial.
///
/// It fails if there is no polynomial, or they belong to different rings.
///
/// ```
/// use escalier::{jacobian, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let matrix = jacobian(&ring.parse_system("x^2*y, x + y")?)?;
/// assert_eq!(format!("{matrix:?}"), "[[2*x*y, x^2], [1, 1]]");
/// # Ok::<(), escalier::Error>(())
/// ```
pub fn jacobian<R: PolynomialRing>(system: &[Polynomial<R>]) -> Result<Vec<Vec<Polynomial<R>>>> {
    let variables = common_ring(system)?.variable_count();
    system.iter().map(|polynomial| (0..variables).map(|variable| polynomial.derivative(variable)).collect()).collect()
}

/// A method that takes a variable fails with [`Error::InvalidArgument`] if there is none with that index, and one that
/// takes a second polynomial with [`Error::RingMismatch`]. All but the first two fail with [`Error::Limit`] where they
/// would list the powers of a variable beyond 2^24. Every result is exact: randomness only affects the time.
impl<R: PolynomialRing> Polynomial<R> {
    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Result<Self> {
        check_variable(&self.ring, variable)?;
        self.by_sparse(|ring, own| Ok(ring.derivative(own, variable)))
    }

    /// The highest exponent of a variable, unless the polynomial is zero.
    pub fn degree_in(&self, variable: usize) -> Result<Option<u32>> {
        check_variable(&self.ring, variable)?;
        Ok(self.support().map(|monomial| monomial.exponent(variable)).max())
    }

    /// The coefficient of each power of a variable, lowest first. They are polynomials in the others.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// assert_eq!(ring.parse("x^2*y + x^2 - 3")?.coefficients_in(0)?, ring.parse_system("-3, 0, y + 1")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn coefficients_in(&self, variable: usize) -> Result<Vec<Self>> {
        check_variable(&self.ring, variable)?;
        let own = self.to_sparse();
        own.check_degrees()?;
        Ok(own.coefficients_in(variable).iter().map(|coefficient| Self::of_sparse(&self.ring, coefficient)).collect())
    }

    /// The coefficients, lowest first, as [`UnivariateRing`] takes them. It fails if another variable occurs.
    /// [`PolynomialRing::univariate`] goes back.
    pub fn to_dense(&self, variable: usize) -> Result<Vec<Element<R>>> {
        if let Some(&other) = self.occurring_variables().iter().find(|&&other| other != variable) {
            let name = &self.ring.names()[other];
            return Err(Error::InvalidArgument(format!(
                "the polynomial must be in one variable, but `{name}` occurs too"
            )));
        }
        let constant =
            |own: &Self| own.leading_coefficient().cloned().unwrap_or_else(|| self.ring.field().zero_element());
        Ok(self.coefficients_in(variable)?.iter().map(constant).collect())
    }

    /// The quotient, or `None` if there is a remainder or the divisor is zero.
    pub fn exact_quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        self.same_ring(divisor)?;
        if divisor.is_zero() {
            return Ok(None);
        }
        let own = self.to_sparse();
        if divisor.terms().len() > 1 {
            own.check_degrees()?;
        }
        let quotient = SparseRing::new(self.ring.field(), &Budget::new()).divide(&own, &divisor.to_sparse())?;
        Ok(quotient.map(|quotient| Self::of_sparse(&self.ring, &quotient)))
    }

    /// The monic greatest common divisor, which is zero only if both are.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let [x, y] = Ring::<Rational, Lex, 2>::new(["x", "y"]).variables();
    /// assert_eq!((x.pow(3) - y.pow(3)).gcd(&(x.pow(2) - y.pow(2)))?, x - y);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        self.same_ring(other)?;
        if self.is_zero() || other.is_zero() {
            return Ok((self + other).monic());
        }
        Ok(self.by_sparse(|ring, own| Ok(ring.gcd(own, &other.to_sparse())?.divisor))?.monic())
    }

    /// The monic product of the distinct irreducible factors, or zero.
    ///
    /// It fails with [`Error::UnsupportedField`] if a factor is inseparable and the field is not finite.
    pub fn square_free_part(&self) -> Result<Self> {
        if self.is_zero() {
            return Ok(self.clone());
        }
        Ok(self.by_sparse(|ring, own| ring.square_free_part(own))?.monic())
    }

    /// The determinant of Sylvester's matrix in a variable. It vanishes where both have a root in common, or both
    /// leading coefficients vanish.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let [t, x, y] = Ring::<Rational, Lex, 3>::new(["t", "x", "y"]).variables();
    /// assert_eq!((t.pow(2) - &x).resultant(&(t.pow(3) - &y), 0)?, y.pow(2) - x.pow(3));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn resultant(&self, other: &Self, variable: usize) -> Result<Self> {
        self.same_ring(other).and(check_variable(&self.ring, variable))?;
        self.by_sparse(|ring, own| ring.resultant([own, &other.to_sparse()], variable))
    }

    /// The discriminant in a variable, which must occur.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 4>::new(["x", "a", "b", "c"]);
    /// assert_eq!(ring.parse("a*x^2 + b*x + c")?.discriminant(0)?, ring.parse("b^2 - 4a*c")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn discriminant(&self, variable: usize) -> Result<Self> {
        check_variable(&self.ring, variable)?;
        self.by_sparse(|ring, own| ring.discriminant(own, variable))
    }

    /// The monic irreducible factors of a polynomial in one variable, with their multiplicities. It fails as
    /// [`to_dense`](Self::to_dense) and [`UnivariateRing::factor`] do; that one takes a budget too.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let [x] = Ring::<Rational, Lex, 1>::new(["x"]).variables();
    /// let factors = (2 * x.pow(5) + 8 * x).factor()?;
    /// assert_eq!(format!("{factors:?}"), "[(x, 1), (x^2+2*x+2, 1), (x^2-2*x+2, 1)]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn factor(&self) -> Result<Vec<(Self, usize)>> {
        let variable = self.occurring_variables().first().copied();
        let dense = match variable {
            Some(variable) => self.to_dense(variable)?,
            None => Vec::from_iter(self.leading_coefficient().cloned()),
        };
        let factors = UnivariateRing::new(self.ring.field().clone()).factor(&dense)?;
        let sparse = |(factor, count): (Vec<Element<R>>, usize)| {
            Ok((self.ring.univariate(variable.unwrap_or(0), &factor)?, count))
        };
        factors.into_iter().map(sparse).collect()
    }

    pub(crate) fn to_sparse(&self) -> Sparse<Element<R>> {
        let terms = self.terms().iter().map(|(monomial, coefficient)| (monomial.to_exponents(), coefficient));
        Sparse::sorted(self.ring.variable_count(), &Vec::from_iter(terms))
    }

    pub(crate) fn of_sparse(ring: &R, sparse: &Sparse<Element<R>>) -> Self {
        ring.polynomial(sparse.terms().map(|(monomial, value)| (R::Monomial::from_exponents(monomial), value.clone())))
    }

    fn by_sparse(
        &self,
        work: impl FnOnce(&SparseRing<R::Field>, &Sparse<Element<R>>) -> Result<Sparse<Element<R>>>,
    ) -> Result<Self> {
        Ok(Self::of_sparse(&self.ring, &work(&SparseRing::new(self.ring.field(), &Budget::new()), &self.to_sparse())?))
    }
}
