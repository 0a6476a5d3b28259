//! The ideal of a finite set of points, by Buchberger and Möller's algorithm (1982).

use crate::basis::GroebnerBasis;
use crate::control::{Error, Result, expect_count};
use crate::convert::fglm::relations;
use crate::field::{Domain, normalized};
use crate::monomial::MonomialRepr;
use crate::order::ErasedOrder;
use crate::polynomial::{Element, Polynomial, PolynomialRing};
use crate::run::{Options, Session};

/// The polynomials that vanish on some points, and interpolation on those points.
///
/// ```
/// use escalier::{Options, PointIdeal, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 1>::new(["x"]);
/// let points = PointIdeal::new(&ring, &[0, 1, 2].map(|x| vec![Rational::from(x)]), &Options::new())?;
/// assert_eq!(points.groebner_basis().to_string(), "x^3-3*x^2+2*x");
/// assert_eq!(points.interpolate(&[0, 1, 4].map(Rational::from))?.to_string(), "x^2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PointIdeal<R: PolynomialRing> {
    basis: GroebnerBasis<R>,
    separators: Vec<Polynomial<R>>,
}

impl<R: PolynomialRing> PointIdeal<R> {
    /// The ideal of D distinct points, in O(n·D³) steps. It is FGLM with values in place of normal forms.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a point is repeated or has the wrong length, [`Error::Limit`] for more than
    /// 32,768 points, and [`Error::Stopped`].
    pub fn new(ring: &R, points: &[Vec<Element<R>>], options: &Options) -> Result<Self> {
        points.iter().try_for_each(|point| expect_count("coordinates", point.len(), ring.variable_count()))?;
        let field = ring.field();
        let order = ErasedOrder::new(ring.order());
        let session = Session::new(ring.names(), options);
        let points: &[Vec<Element<R>>] = &points.iter().map(|point| normalized(field, point)).collect::<Vec<_>>();
        let mut times = |variable: usize, values: &[Element<R>]| {
            Ok(values.iter().zip(points).map(|(v, point)| field.product(v, &point[variable])).collect())
        };
        let mut found = relations(
            field,
            &order,
            ring.variable_count(),
            &vec![field.one_element(); points.len()],
            &mut times,
            &session,
        )?;
        let mut separators = Vec::new();
        for own in 0..points.len() {
            session.budget().check()?;
            let values: Vec<Element<R>> = (0..points.len()).map(|index| field.integer((index == own).into())).collect();
            let coefficients =
                found.mill.append(&values)?.ok_or_else(|| Error::InvalidArgument("a point is repeated".into()))?;
            separators.push(
                ring.polynomial(found.staircase.iter().map(|m| R::Monomial::from_exponents(&m[..])).zip(coefficients)),
            );
        }
        Ok(Self { basis: GroebnerBasis::of_reduced(ring, &found.basis.into_polynomials(ring), &session), separators })
    }

    /// The reduced Gröbner basis.
    pub fn groebner_basis(&self) -> &GroebnerBasis<R> {
        &self.basis
    }

    /// For each point, the normal form that is 1 there and 0 at the others.
    pub fn separators(&self) -> &[Polynomial<R>] {
        &self.separators
    }

    /// The normal form with these values at the points. It fails unless there is one for each.
    pub fn interpolate(&self, values: &[Element<R>]) -> Result<Polynomial<R>> {
        expect_count("values", values.len(), self.separators.len())?;
        Ok(self
            .separators
            .iter()
            .zip(values)
            .fold(self.basis.ring().zero(), |sum, (separator, value)| sum + separator.scale(value)))
    }
}
