//! Solutions as the roots of one square-free polynomial.

use super::Point;
use crate::control::{Error, Result};
use crate::convert::{Algebra, Shape};
use crate::field::Domain;
use crate::order::ErasedOrder;
use crate::polynomial::Indexed;
use crate::run::Session;
use crate::univariate::{Modulus, UnivariateRing};

/// At each root t of `minimal`, variable k is `numerators[k]` over `denominator`, and `parameter` is t.
pub(crate) struct Representation<E> {
    pub parameter: Indexed<E>,
    pub minimal: Vec<E>,
    pub numerators: Vec<Vec<E>>,
    pub denominator: Vec<E>,
}

impl<E: Clone + 'static> Representation<E> {
    /// With the denominator 1.
    pub fn of_shape<D: Domain<Element = E>>(algebra: &Algebra<D>, parameter: Indexed<E>, shape: Shape<E>) -> Self {
        let ring = algebra.univariate();
        let mut numerators = Vec::with_capacity(shape.coordinates.len());
        for coordinate in shape.coordinates {
            numerators.push(ring.trim(coordinate));
        }
        Self { parameter, minimal: shape.minimal, numerators, denominator: ring.one() }
    }

    /// The minimal polynomial, and then each coordinate times its derivative. Over the rationals that makes all
    /// coefficients far shorter (Rouillier, 1999). It is a list in one variable, so that it can be lifted.
    pub fn list_over_derivative<D: Domain<Element = E>>(algebra: &Algebra<D>, shape: &Shape<E>) -> Indexed<E> {
        let ring = algebra.univariate();
        let modulus = Modulus::new(&ring, &shape.minimal);
        let derivative = ring.derivative(&shape.minimal);
        let mut list = vec![shape.minimal.clone()];
        for coordinate in &shape.coordinates {
            list.push(modulus.multiply(coordinate, &derivative));
        }
        Indexed::univariate(algebra.field, 1, 0, list)
    }

    /// From what [`list_over_derivative`](Self::list_over_derivative) gives, for the parameter with the coefficients `form`.
    pub fn of_list<D: Domain<Element = E>>(ring: &UnivariateRing<D>, form: &[i64], list: &Indexed<E>) -> Self {
        let parameter = Indexed::linear_form(ring.field(), form, &ErasedOrder::DEGREVLEX);
        let minimal = list.to_univariate(ring.field(), 0, 0);
        let numerators = (1..list.len()).map(|index| list.to_univariate(ring.field(), index, 0)).collect();
        Self { parameter, denominator: ring.derivative(&minimal), minimal, numerators }
    }

    /// The solutions with coordinates in the field.
    pub fn points<D: Domain<Element = E>>(&self, field: &D, session: &Session) -> Result<Vec<Point<D>>> {
        let ring = session.univariate(field);
        let mut points = Vec::new();
        for root in ring.roots(&self.minimal)? {
            session.budget().check()?;
            let Some(scale) = field.reciprocal(&ring.evaluate(&self.denominator, &root)) else {
                return Err(Error::CheckFailed("a root is multiple".into()));
            };
            let coordinate = |numerator: &Vec<E>| field.product(&ring.evaluate(numerator, &root), &scale);
            points.push(self.numerators.iter().map(coordinate).collect());
        }
        Ok(points)
    }
}
