//! Elimination of the first variable from two polynomials. If one is monic in it and their resultant is square-free,
//! that generates the elimination ideal.

use crate::control::Result;
use crate::field::Domain;
use crate::monomial::Exponents;
use crate::multivariate::Kronecker;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports};
use crate::run::Session;
use crate::run::observe::Phase;

pub(crate) struct Resultant(Kronecker);

impl Resultant {
    /// `None` unless both have the first variable, one is monic in it, and there are at most `most_points` coefficients.
    pub fn new(system: &Supports, most_points: usize) -> Option<Self> {
        if system.len() != 2 {
            return None;
        }
        let monomials = |polynomial: usize| system.indices[polynomial].iter().map(|&index| system.monomial(index));
        let degrees = [0, 1].map(|polynomial| {
            let degree = |variable: usize| monomials(polynomial).map(|monomial| monomial[variable]).max().unwrap_or(0);
            Vec::from_iter((0..system.variables).map(degree))
        });
        let is_monic = |polynomial: usize| {
            monomials(polynomial).all(|monomial| monomial[0] < degrees[polynomial][0] || monomial[1..].degree() == 0)
        };
        Kronecker::new([&degrees[0], &degrees[1]], 0, most_points).filter(|_| is_monic(0) || is_monic(1)).map(Self)
    }

    /// A finite field must have more than one element more.
    pub fn points(&self) -> usize {
        self.0.points()
    }

    /// The monic resultant. If it is `tested`, then only if it is seen to be square-free.
    pub fn compute<D: Domain>(
        &self,
        field: &D,
        system: &Indexed<D::Element>,
        order: &ErasedOrder,
        is_tested: bool,
        session: &Session,
    ) -> Result<Option<Indexed<D::Element>>> {
        let ring = session.univariate(field);
        let step = |done: usize| session.step(Phase::Eliminant, done, self.points());
        let dense = self.0.dense(&ring, [&system.to_sparse(0), &system.to_sparse(1)], &step)?;
        let Some(lowest) = dense.iter().position(|coefficient| !field.vanishes(coefficient)) else { return Ok(None) };
        let sparse = self.0.sparse(field, &dense);
        if is_tested {
            // A square factor is a monomial, or else stays one after the substitution.
            let has_square_variable =
                (0..system.variables()).any(|variable| sparse.terms().all(|term| term.0[variable] > 1));
            let rest = &dense[lowest..];
            if has_square_variable || ring.gcd(rest, &ring.derivative(rest))?.len() > 1 {
                return Ok(None);
            }
        }
        let mut resultant = Indexed::of_sparse(&sparse, order);
        let coefficients = &mut resultant.coefficients[0];
        *coefficients = ring.scale(coefficients, &field.reciprocal(&coefficients[0]).expect("terms are not zero"));
        Ok(Some(resultant))
    }
}
