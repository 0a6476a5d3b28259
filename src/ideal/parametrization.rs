//! The radical of a zero-dimensional ideal, and its solutions as the roots of univariate polynomials.

use super::solve::Point;
use super::{Ideal, Variety};
use crate::basis::{lift, route};
use crate::control::{Error, Result, Rng};
use crate::field::{Domain, PrimeField};
use crate::polynomial::{Element, Indexed, Polynomial, PolynomialRing};
use crate::quotient::{Algebra, Shape};
use crate::univariate::Modulus;

/// Some solutions over the algebraic closure: one for each root t of a square-free polynomial.
///
/// Variable k is `numerators()[k]` at t, over `denominator()` at t. The denominator is 1, except over the
/// rationals: there it is the derivative, which makes all coefficients far shorter (a rational univariate
/// representation). Univariate polynomials are as [`UnivariateRing`](crate::UnivariateRing) takes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Component<R: PolynomialRing> {
    parameter: Polynomial<R>,
    form: Representation<Element<R>>,
}

impl<R: PolynomialRing> Component<R> {
    /// The polynomial whose value at a solution is t. It is the last variable or a linear form where possible.
    pub fn parameter(&self) -> &Polynomial<R> {
        &self.parameter
    }

    /// The monic polynomial whose roots are the values of t.
    pub fn minimal_polynomial(&self) -> &[Element<R>] {
        &self.form.minimal
    }

    /// One for each variable.
    pub fn numerators(&self) -> &[Vec<Element<R>>] {
        &self.form.numerators
    }

    /// The denominator of all coordinates, which has no root in common with the minimal polynomial.
    pub fn denominator(&self) -> &[Element<R>] {
        &self.form.denominator
    }

    /// The number of solutions.
    pub fn degree(&self) -> usize {
        self.form.minimal.len() - 1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Representation<E> {
    parameter: Indexed<E>,
    pub minimal: Vec<E>,
    pub numerators: Vec<Vec<E>>,
    pub denominator: Vec<E>,
}

impl<R: PolynomialRing> Ideal<R> {
    /// The ideal of all polynomials that vanish on the solutions, which must be finitely many.
    ///
    /// It fails as [`solve`](Self::solve) does, but takes any field of characteristic 0.
    pub fn radical(&self) -> Result<Self> {
        let _call = self.session.enter();
        let rows = self.variety()?.algebra()?.lifted(radical, &radical)?;
        Ok(self.derived(&self.ring, self.polynomials(&rows)))
    }

    /// The number of distinct solutions over the algebraic closure. It fails as [`radical`](Self::radical) does.
    pub fn count_solutions_in_closure(&self) -> Result<usize> {
        let _call = self.session.enter();
        let algebra = self.variety()?.algebra()?;
        match lift::view(&algebra.field, &self.session) {
            Some(view) => {
                let (prime, image) = lift::some_image(&view, &algebra.basis, &self.session);
                self.session.doubt(crate::Certainty::Lifted, 1);
                let image = algebra.with_basis(&prime, image, &self.session);
                Ok(reduced(&image, Some(&image.basis))?.0.degree())
            }
            None => Ok(reduced(&algebra, Some(&self.variety()?.generators))?.0.degree()),
        }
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
        let component = |form: Representation<Element<R>>| Component {
            parameter: self.polynomials(&form.parameter).remove(0),
            form,
        };
        Ok(self.variety()?.representations()?.into_iter().map(component).collect())
    }
}

/// The basis of the radical. Over a perfect field it is enough to add the square-free part of each variable's
/// minimal polynomial (Seidenberg).
fn radical<D: Domain>(algebra: &Algebra<D>) -> Result<Indexed<D::Element>> {
    let (mut current, ring) = (algebra.clone(), algebra.univariate());
    for variable in (0..algebra.variables()).rev() {
        let minimal = current.minimal_polynomial(&current.variable(variable))?.0;
        let simple = ring.square_free_part(&minimal)?;
        if simple.len() < minimal.len() {
            current = cut(&current, &current.variable(variable), &simple)?;
        }
        if simple.len() > current.degree() {
            break;
        }
    }
    Ok((*current.basis).clone())
}

/// The quotient by `polynomial` at `element`.
fn cut<D: Domain>(
    algebra: &Algebra<D>,
    element: &Indexed<D::Element>,
    polynomial: &[D::Element],
) -> Result<Algebra<D>> {
    let Algebra { field, order, session, .. } = algebra;
    let (matrix, mut value) = (algebra.multiplication(element)?, algebra.dense(Vec::new()));
    for coefficient in polynomial.iter().rev() {
        session.budget().check()?;
        value = matrix.combine(&value);
        value[0] = field.sum(&value[0], coefficient);
    }
    let generators = Indexed::joined(order, &[&algebra.basis, &algebra.element(value)]);
    Algebra::new(field, route::basis(field, &generators, order, &session.worker())?.into(), order, session)
}

/// The quotient by the radical, and its shape in the last variable if that was found on the way.
#[allow(clippy::type_complexity, reason = "a ring and its shape")]
fn reduced<D: Domain>(
    algebra: &Algebra<D>,
    generators: Option<&Indexed<D::Element>>,
) -> Result<(Algebra<D>, Option<Shape<D::Element>>)> {
    if let Some(last) = algebra.variables().checked_sub(1).filter(|_| algebra.degree() > 0)
        && let Some(shape) = algebra.shape(&algebra.variable(last), generators)?
        && algebra.univariate().square_free_part(&shape.minimal)?.len() == shape.minimal.len()
    {
        return Ok((algebra.clone(), Some(shape)));
    }
    Ok((Algebra::new(&algebra.field, radical(algebra)?.into(), &algebra.order, &algebra.session)?, None))
}

/// The coefficients of the linear forms to try: the last variable, and then small random ones of growing size.
fn linear_forms(variables: usize, mut rng: Rng) -> impl Iterator<Item = Vec<i64>> {
    (0..).map(move |attempt: u32| {
        let bound = (1i64 << attempt.min(40)) - 1;
        (1..=variables)
            .map(|v| if v == variables { 1 } else { rng.below(2 * bound as u64 + 1) as i64 - bound })
            .collect()
    })
}

fn linear_form<D: Domain>(algebra: &Algebra<D>, coefficients: &[i64]) -> Indexed<D::Element> {
    let count = algebra.variables();
    let monomials: Vec<Vec<u32>> =
        (0..count).map(|own| (0..count).map(|variable| (variable == own).into()).collect()).collect();
    let terms = (0..)
        .zip(coefficients.iter().map(|&c| algebra.field.integer(c)))
        .filter(|term| !algebra.field.vanishes(&term.1));
    Indexed::sorted(count, &algebra.order, &monomials, vec![terms.collect()])
}

/// The first of `attempts` linear forms that tells the points of a radical ideal apart, and the shape in it.
#[allow(clippy::type_complexity, reason = "a form and its shape")]
fn separate<D: Domain>(
    algebra: &Algebra<D>,
    mut known: Option<Shape<D::Element>>,
    attempts: usize,
    checked: bool,
) -> Result<Option<(Vec<i64>, Shape<D::Element>)>> {
    // The forms do not depend on the seed, so neither does the output.
    for form in linear_forms(algebra.variables(), Rng::new(0)).take(attempts) {
        let compute = || algebra.shape(&linear_form(algebra, &form), checked.then_some(&algebra.basis));
        if let Some(shape) = known.take().map_or_else(compute, |shape| Ok(Some(shape)))? {
            return Ok(Some((form, shape)));
        }
    }
    Ok(None)
}

/// The minimal polynomial, and each coordinate times its derivative.
fn over_derivative<D: Domain>(algebra: &Algebra<D>, shape: Shape<D::Element>) -> Indexed<D::Element> {
    let ring = algebra.univariate();
    let (modulus, derivative) = (Modulus::new(&ring, &shape.minimal), ring.derivative(&shape.minimal));
    let numerators = shape.coordinates.iter().map(|coordinate| modulus.multiply(coordinate, &derivative));
    Indexed::univariate(
        &algebra.field,
        1,
        0,
        &std::iter::once(shape.minimal.clone()).chain(numerators).collect::<Vec<Vec<D::Element>>>(),
    )
}

fn no_form() -> Error {
    Error::CheckFailed("no linear form separates the solutions".into())
}

impl<D: Domain> Variety<D> {
    pub fn representations(&self) -> Result<Vec<Representation<D::Element>>> {
        let algebra = self.algebra()?;
        if algebra.degree() == 0 {
            return Ok(Vec::new());
        }
        if self.field.as_rationals().is_some() {
            return Ok(vec![self.rational_representation(&algebra)?]);
        }
        let represent = |parameter: Indexed<D::Element>, shape: Shape<D::Element>| {
            let numerators =
                shape.coordinates.into_iter().map(|coordinate| algebra.univariate().trim(coordinate)).collect();
            Representation {
                parameter,
                minimal: shape.minimal,
                numerators,
                denominator: vec![self.field.one_element()],
            }
        };
        let (whole, known) = reduced(&algebra, Some(&self.generators))?;
        if let Some((form, shape)) =
            separate(&whole, known, if self.field.as_finite().is_some() { 12 } else { 64 }, true)?
        {
            return Ok(vec![represent(linear_form(&whole, &form), shape)]);
        }
        // In a small field, take random elements. One that does not separate the points may still split them.
        let finite = self.field.as_finite().ok_or_else(no_form)?;
        let (mut pending, mut found, mut rng, ring) = (vec![whole], Vec::new(), Rng::new(0), algebra.univariate());
        while let Some(part) = pending.pop() {
            let element = part.element((0..part.degree()).map(|_| finite.random(&mut rng)).collect());
            if let Some(shape) = part.shape(&element, Some(&part.basis))? {
                found.push(represent(element, shape));
                continue;
            }
            let minimal = part.minimal_polynomial(&element)?.0;
            match ring.roots(&minimal)?.first().filter(|_| minimal.len() > 2) {
                Some(root) => {
                    let factor = [self.field.negative(root), self.field.one_element()];
                    pending.extend([
                        cut(&part, &element, &ring.quotient(&minimal, &factor))?,
                        cut(&part, &element, &factor)?,
                    ]);
                }
                None => pending.push(part),
            }
        }
        Ok(found)
    }

    fn rational_representation(&self, algebra: &Algebra<D>) -> Result<Representation<D::Element>> {
        let (form, rows) = if let Some(view) = lift::view(&self.field, &self.session) {
            // One random prime chooses the form, and shows whether the others need the radical.
            let (prime, image) = lift::some_image(&view, &self.basis, &self.session);
            let (trial, known) = reduced(&algebra.with_basis(&prime, image, &self.session.worker()), None)?;
            let (form, _) = separate(&trial, known, 64, false)?.ok_or_else(no_form)?;
            let modular = |image: &Algebra<PrimeField>| {
                let image = if trial.degree() == image.degree() { image.clone() } else { reduced(image, None)?.0 };
                Ok(over_derivative(
                    &image,
                    image.shape(&linear_form(&image, &form), None)?.ok_or(Error::TraceMismatch)?,
                ))
            };
            let rows = algebra.lifted(|_| Err(no_form()), &modular)?;
            (form, rows)
        } else {
            let (whole, known) = reduced(algebra, None)?;
            let (form, shape) = separate(&whole, known, 64, false)?.ok_or_else(no_form)?;
            (form, over_derivative(&whole, shape))
        };
        let mut numerators: Vec<Vec<D::Element>> =
            (0..rows.rows.len()).map(|row| rows.to_univariate(&self.field, row, 0)).collect();
        let minimal = numerators.remove(0);
        Ok(Representation {
            parameter: linear_form(algebra, &form),
            denominator: algebra.univariate().derivative(&minimal),
            minimal,
            numerators,
        })
    }

    pub fn rational_points(&self) -> Result<Vec<Point<D>>> {
        let (ring, mut points) = (self.algebra()?.univariate(), Vec::new());
        for form in self.representations()? {
            for root in ring.roots(&form.minimal)? {
                self.session.budget().check()?;
                let scale = self
                    .field
                    .reciprocal(&ring.evaluate(&form.denominator, &root))
                    .ok_or_else(|| Error::CheckFailed("a root is multiple".into()))?;
                points.push(
                    form.numerators
                        .iter()
                        .map(|numerator| self.field.product(&ring.evaluate(numerator, &root), &scale))
                        .collect(),
                );
            }
        }
        Ok(points)
    }
}
