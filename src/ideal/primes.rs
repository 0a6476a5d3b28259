//! The prime components of an ideal with finitely many solutions: one for each factor of a parametrisation.

use super::{Component, Ideal};
use crate::control::{Error, Result};
use crate::polynomial::{Element, Polynomial, PolynomialRing};

/// A set of solutions that are conjugate over the field, and so cannot be told apart by its polynomials.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let components = ring.ideal(ring.parse_system("x - y^2, (y - 1)*(y^2 - 2)^3")?).prime_components()?;
/// assert_eq!(components[1].ideal().to_string(), "(y^2-2, x-2)");
/// assert_eq!((components[1].degree(), components[1].multiplicity()), (2, 3));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PrimeComponent<R: PolynomialRing> {
    ideal: Ideal<R>,
    degree: usize,
    multiplicity: usize,
}

impl<R: PolynomialRing> PrimeComponent<R> {
    /// The prime ideal. Its generators are its reduced basis.
    pub fn ideal(&self) -> &Ideal<R> {
        &self.ideal
    }

    /// The number of its solutions over the algebraic closure.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// How often each of them counts.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// The prime ideals that contain this one, by ascending degree. Their degrees times their multiplicities add up to
    /// ours. It fails as [`parametrize`](Self::parametrize) and [`UnivariateRing::factor`](crate::UnivariateRing::factor) do.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
    /// let components = ring.ideal(ring.parse_system("y - x^2, y")?).prime_components()?;
    /// assert_eq!((components.len(), components[0].multiplicity()), (1, 2));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn prime_components(&self) -> Result<Vec<PrimeComponent<R>>> {
        let _call = self.session.enter();
        let parts = self.parametrize()?;
        let is_radical = parts.iter().map(Component::degree).sum::<usize>() == self.finite_degree()?;
        let univariate = self.session.univariate(self.ring.field());
        let mut components = Vec::new();
        for part in &parts {
            let factors = univariate.factor(part.minimal_polynomial())?;
            for (factor, _) in &factors {
                // Among our solutions, these vanish exactly on the component.
                let mut equations = Vec::new();
                if factors.len() > 1 || parts.len() > 1 {
                    equations.push(self.value_at(factor, part.parameter())?);
                }
                if parts.len() > 1 {
                    for (variable, coordinate) in self.ring.variable_list().into_iter().zip(part.numerators()) {
                        equations.push(
                            variable * self.value_at(part.denominator(), part.parameter())?
                                - self.value_at(coordinate, part.parameter())?,
                        );
                    }
                }
                let mut prime = self.with(&equations);
                let mut length = factor.len() - 1;
                if !is_radical {
                    prime = prime.radical()?;
                    length = self.length_at(equations)?;
                }
                let basis = prime.groebner_basis()?;
                self.session.doubt(prime.statistics().certainty, 0);
                let ideal = self.derived(&self.ring, basis.polynomials().to_vec());
                components.push(PrimeComponent {
                    ideal,
                    degree: factor.len() - 1,
                    multiplicity: length / (factor.len() - 1),
                });
            }
        }
        components.sort_by_key(|component| component.degree);
        Ok(components)
    }

    fn finite_degree(&self) -> Result<usize> {
        let degree = self.hilbert_series()?.degree().to_natural().and_then(|degree| usize::try_from(degree).ok());
        degree.ok_or_else(|| Error::Limit("the degree is too high".into()))
    }

    fn with(&self, equations: &[Polynomial<R>]) -> Self {
        self.derived(&self.ring, [&self.generators[..], equations].concat())
    }

    /// A polynomial in one variable at `argument`, modulo the ideal.
    fn value_at(&self, polynomial: &[Element<R>], argument: &Polynomial<R>) -> Result<Polynomial<R>> {
        polynomial.iter().try_rfold(self.ring.zero(), |high, low| {
            self.reduce(high.checked_mul(argument)? + self.ring.constant(low.clone()))
        })
    }

    /// The solutions at which the `equations` hold, with multiplicities. A high power of each is zero there, and once
    /// squaring them adds nothing, they are that high (Nakayama's lemma).
    fn length_at(&self, mut equations: Vec<Polynomial<R>>) -> Result<usize> {
        let mut length = 0;
        loop {
            let next = self.with(&equations).finite_degree()?;
            if next == length {
                return Ok(length);
            }
            length = next;
            for equation in &mut equations {
                *equation = self.reduce(equation.mul_within(equation, self.session.budget())?)?;
            }
        }
    }
}
