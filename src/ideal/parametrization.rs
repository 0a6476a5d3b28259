//! The radical of a zero-dimensional ideal, and its solutions as the roots of univariate polynomials.

use super::Ideal;
use crate::control::Result;
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::{Element, Polynomial, PolynomialRing};
use crate::run::Algorithm;
use crate::univariate::UnivariateRing;
use std::fmt;

/// Some solutions over the algebraic closure: one for each root t of a square-free polynomial.
///
/// Variable k is `numerators()[k]` at t, over `denominator()` at t. The denominator is 1, except over
/// the built-in infinite fields: there it is mostly the derivative, which makes all coefficients far shorter (a rational univariate
/// representation). Univariate polynomials are as [`UnivariateRing`](crate::UnivariateRing) takes them.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x - 2y, y^2 + 1")?);
/// let component = &ideal.parametrize()?[0];
/// assert_eq!((component.parameter().to_string(), component.degree()), ("y".into(), 2));
/// assert_eq!(component.numerators()[0], [Fp::new(0), Fp::new(2)]); // x = 2t
/// assert_eq!(component.to_string(), "t = y\n0 = t^2+1\nx = 2*t\ny = t");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Component<R: PolynomialRing> {
    parameter: Polynomial<R>,
    minimal: Vec<Element<R>>,
    numerators: Vec<Vec<Element<R>>>,
    denominator: Vec<Element<R>>,
}

impl<R: PolynomialRing> Component<R> {
    /// The polynomial whose value at a solution is t. It is the last variable or a linear form where possible.
    pub fn parameter(&self) -> &Polynomial<R> {
        &self.parameter
    }

    /// What t is called in print: `t`, with underscores if the ring or its field has that name.
    pub fn name(&self) -> String {
        let ring = self.parameter.ring();
        let constants = ring.field().named_elements();
        let mut name = String::from("t");
        while ring.names().contains(&name) || constants.iter().any(|constant| constant.0 == name) {
            name.push('_');
        }
        name
    }

    /// The monic polynomial whose roots are the values of t.
    pub fn minimal_polynomial(&self) -> &[Element<R>] {
        &self.minimal
    }

    /// One for each variable.
    pub fn numerators(&self) -> &[Vec<Element<R>>] {
        &self.numerators
    }

    /// The denominator of all coordinates, which has no root in common with the minimal polynomial.
    pub fn denominator(&self) -> &[Element<R>] {
        &self.denominator
    }

    /// The number of solutions.
    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }
}

/// A line for t, one for its equation, and one for each variable.
impl<R: PolynomialRing> fmt::Display for Component<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ring = self.parameter.ring();
        let name = self.name();
        let univariate = UnivariateRing::new(ring.field().clone());
        write!(f, "{name} = {}\n0 = {}", self.parameter, univariate.show(&self.minimal, &name))?;
        let denominator = univariate.show(&self.denominator, &name);
        for (variable, numerator) in ring.names().iter().zip(&self.numerators) {
            let numerator = univariate.show(numerator, &name);
            match denominator.as_str() {
                "1" => write!(f, "\n{variable} = {numerator}")?,
                _ => write!(f, "\n{variable} = ({numerator})/({denominator})")?,
            }
        }
        Ok(())
    }
}

impl<R: PolynomialRing> Ideal<R> {
    /// The ideal of all polynomials that vanish on the solutions, which must be finitely many.
    ///
    /// It fails as [`solve`](Self::solve) does, but takes any field of characteristic 0.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let [x, y] = ring.variables();
    /// assert!(ring.ideal([x.pow(2), y.pow(3)]).radical()?.equals(&ring.ideal([x, y]))?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn radical(&self) -> Result<Self> {
        let _call = self.session.enter();
        let basis = self.backend.solver.radical(self.variety()?, &self.session)?;
        Ok(self.derived(&self.ring, self.export(&basis)))
    }

    /// The number of distinct solutions over the algebraic closure. It fails as [`radical`](Self::radical) does.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("(x^2 + 1)^3, y")?);
    /// assert_eq!(ideal.count_solutions_in_closure()?, 2);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn count_solutions_in_closure(&self) -> Result<usize> {
        let _call = self.session.enter();
        self.backend.solver.count_solutions(self.variety()?, &self.session)
    }

    /// Describes every solution over the algebraic closure exactly once.
    ///
    /// There is one component, unless there is no solution, or the field is too small for a polynomial to tell
    /// all solutions apart. It fails as [`radical`](Self::radical) does.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, DegRevLex, 2>::new(["x", "y"]);
    /// let components = ring.ideal(ring.parse_system("(y^2 + 1)^2, x - 2y")?).parametrize()?;
    /// assert_eq!(components[0].minimal_polynomial(), [1, 0, 1].map(Rational::from));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn parametrize(&self) -> Result<Vec<Component<R>>> {
        let _call = self.session.enter();
        if let Some(components) = self.components.get() {
            return Ok(components.clone());
        }
        let mut components = Vec::new();
        // An algorithm that was chosen by name runs first, and the rest starts from its basis.
        let system = match self.session.options.algorithm {
            Algorithm::Auto => self.import(&self.generators, &ErasedOrder::DEGREVLEX)?,
            _ => self.variety()?.basis(),
        };
        for representation in self.backend.solver.representations(system, &|| self.variety().cloned(), &self.session)? {
            let mut dense = self.backend.export_vectors(&representation.dense);
            components.push(Component {
                parameter: self.export(&representation.parameter).remove(0),
                minimal: dense.remove(0),
                denominator: dense.remove(0),
                numerators: dense,
            });
        }
        Ok(self.components.get_or_init(|| components).clone())
    }
}
