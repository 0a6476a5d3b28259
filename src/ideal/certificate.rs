//! Proofs of membership and of inconsistency that anyone can check by multiplying out.

use super::Ideal;
use super::cofactors::cofactors;
use crate::control::{Error, Result};
use crate::order::{AnyOrder, ErasedOrder};
use crate::polynomial::{DynamicRing, Polynomial, PolynomialRing, check_ring};
use crate::run::Session;
use std::slice::from_ref;

/// A proof that a system has no solution in any extension of its field: 1 as a combination of its polynomials.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x*y - 1, y - 5, x")?);
/// let certificate = ideal.certificate()?.expect("there is no solution");
/// let products = certificate.cofactors().iter().zip(ideal.generators()).map(|(a, f)| a * f);
/// assert_eq!(ring.sum(products), ring.one());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate<R: PolynomialRing> {
    cofactors: Vec<Polynomial<R>>,
}

impl<R: PolynomialRing> Certificate<R> {
    /// One for each generator. The sum of their products with the generators is 1.
    pub fn cofactors(&self) -> &[Polynomial<R>] {
        &self.cofactors
    }

    /// The indices of the generators that the proof uses, which are inconsistent by themselves.
    pub fn core(&self) -> Vec<usize> {
        (0..self.cofactors.len()).filter(|&index| !self.cofactors[index].is_zero()).collect()
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// One cofactor for each generator, such that the products add up to `member`; or `None` if it is no member.
    ///
    /// They come from Buchberger's algorithm, are checked by multiplying out, and can be far larger than a basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert_eq!(ring.ideal([&x - 1]).cofactors(&(&x * &y - &y))?, Some(vec![y]));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn cofactors(&self, member: &Polynomial<R>) -> Result<Option<Vec<Polynomial<R>>>> {
        let _call = self.session.enter();
        Ok(self.express(&self.generators, from_ref(member))?.remove(0))
    }

    /// The [`cofactors`](Self::cofactors) of each polynomial of the reduced basis.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("2x - 2")?);
    /// assert_eq!(ideal.basis_cofactors()?, [[ring.parse("1/2")?]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn basis_cofactors(&self) -> Result<Vec<Vec<Polynomial<R>>>> {
        let _call = self.session.enter();
        let found = self.express(&self.generators, self.groebner_basis()?.polynomials())?;
        found
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Error::CheckFailed("the basis is not in the ideal".into()))
    }

    /// A proof that the system is inconsistent, or `None` if it has a solution over the algebraic closure.
    ///
    /// No generator of its core can be left out, unless showing that takes much work.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
    /// let proof = ring.ideal(ring.parse_system("x*y - 1, y^2 - 4, x")?).certificate()?.unwrap();
    /// assert_eq!(proof.core(), [0, 2]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn certificate(&self) -> Result<Option<Certificate<R>>> {
        let _call = self.session.enter();
        if !self.variety()?.outline().supports.is_unit() {
            return Ok(None);
        }
        let mut generators = self.generators.clone();
        let one = [self.ring.one()];
        for index in (0..generators.len()).rev() {
            let left_out = std::mem::replace(&mut generators[index], self.ring.zero());
            if !self.looks_inconsistent(&generators)? {
                generators[index] = left_out;
            }
        }
        let found = match self.express(&generators, &one)?.remove(0) {
            None => self.express(&self.generators, &one)?.remove(0),
            found => found,
        };
        Ok(found.map(|cofactors| Certificate { cofactors }))
    }

    /// A bounded test, which over the rationals asks only one prime, unless the options are exact.
    fn looks_inconsistent(&self, system: &[Polynomial<R>]) -> Result<bool> {
        // The test only shortens the proof, and so adds nothing to this ideal's statistics.
        let aside = Session::new(self.ring.names(), &self.session.options);
        let order = ErasedOrder::DEGREVLEX;
        self.backend.solver.looks_inconsistent(self.import(system, &order)?, &order, &aside)
    }

    /// The cofactors of each target, found in degrevlex, where they are smallest.
    fn express(
        &self,
        generators: &[Polynomial<R>],
        targets: &[Polynomial<R>],
    ) -> Result<Vec<Option<Vec<Polynomial<R>>>>> {
        check_ring(&self.ring, generators).and(check_ring(&self.ring, targets))?;
        let graded = DynamicRing::unchecked(self.ring.field().clone(), AnyOrder::DegRevLex, self.ring.names().to_vec());
        let found =
            cofactors(&graded, &self.backend, &moved(generators, &graded)?, &moved(targets, &graded)?, &self.session)?;
        found
            .into_iter()
            .map(|cofactors| cofactors.map(|cofactors| moved(&cofactors, &self.ring)).transpose())
            .collect()
    }
}

fn moved<R: PolynomialRing, S: PolynomialRing<Field = R::Field>>(
    system: &[Polynomial<R>],
    target: &S,
) -> Result<Vec<Polynomial<S>>> {
    system.iter().map(|f| f.to_ring(target)).collect()
}
