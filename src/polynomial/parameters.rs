//! Polynomials whose coefficients have parameters.

use super::{DynamicRing, Polynomial, PolynomialRing};
use crate::control::{Result, expect_count};
use crate::field::{Domain, FunctionField};
use crate::monomial::{ExponentVec, MonomialRepr};

/// The ring with the variables and the order of `R`, over the field `B`.
type Specialized<R, B> = DynamicRing<B, <R as PolynomialRing>::Order>;

fn specialized_ring<B: Domain, R: PolynomialRing<Field = FunctionField<B>>>(ring: &R) -> Specialized<R, B> {
    DynamicRing::unchecked(ring.field().base().clone(), ring.order().clone(), ring.names().to_vec())
}

impl<B: Domain, R: PolynomialRing<Field = FunctionField<B>>> Polynomial<R> {
    /// The polynomial for a value of each parameter. It fails as [`FunctionField::substitute`] does.
    ///
    /// ```
    /// use escalier::{DynamicRing, field::FunctionField, prelude::*};
    ///
    /// let ring = DynamicRing::with(FunctionField::new(Rational::from(0), ["a"])?, Lex, ["x"])?;
    /// assert_eq!(ring.parse("x/a + a - 2")?.specialize(&[2.into()])?.to_string(), "1/2*x");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn specialize(&self, values: &[B::Element]) -> Result<Polynomial<DynamicRing<B, R::Order>>> {
        let field = self.ring.field();
        expect_count("values", values.len(), field.parameters().len())?;
        let terms = self
            .terms()
            .iter()
            .map(|(monomial, c)| Ok((ExponentVec::from_exponents(monomial), field.substitute(c, values)?)));
        Ok(specialized_ring(&self.ring).polynomial(terms.collect::<Result<Vec<(ExponentVec, B::Element)>>>()?))
    }
}
