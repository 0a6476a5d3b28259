//! Moving polynomials between rings, by the names of their variables.

use super::{Polynomial, PolynomialRing};
use crate::control::{Error, Result};
use crate::monomial::Exponents;

pub(crate) fn check_variable<R: PolynomialRing>(ring: &R, variable: usize) -> Result<()> {
    if variable < ring.variable_count() {
        Ok(())
    } else {
        Err(Error::InvalidArgument(format!("there is no variable number {variable}")))
    }
}

impl<R: PolynomialRing> Polynomial<R> {
    /// The same polynomial in a ring over the same field, whose variables may be more, fewer or in another sequence.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] for another field, and [`Error::InvalidArgument`] if `target` lacks a variable that occurs.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let f = Ring::<Rational, Lex, 3>::new(["t", "x", "y"]).parse("x - y^2")?;
    /// assert_eq!(f.move_to(&Ring::<Rational, Lex, 2>::new(["y", "x"]))?.to_string(), "-y^2+x");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn move_to<S: PolynomialRing<Field = R::Field>>(&self, target: &S) -> Result<Polynomial<S>> {
        if target.field() != self.ring.field() {
            return Err(Error::RingMismatch);
        }
        let mut sources = vec![None; target.variable_count()];
        for variable in self.occurring_variables() {
            sources[target.index_of(&self.ring.names()[variable])?] = Some(variable);
        }
        Ok(self.map_exponents(target, |monomial, place| sources[place].map_or(0, |source| monomial.exponent(source))))
    }

    /// The indices of the variables that occur, ascending.
    pub fn occurring_variables(&self) -> Vec<usize> {
        let occurs = |&variable: &usize| self.support().any(|monomial| monomial.exponent(variable) > 0);
        (0..self.ring.variable_count()).filter(occurs).collect()
    }
}
