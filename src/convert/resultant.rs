//! The resultant of two polynomials in their first variable, which is a polynomial in all the others.
//!
//! The others become powers of one variable, far enough apart that no two monomials meet (Kronecker). The resultant
//! is then interpolated. If one input is monic and the resultant is square-free, it generates the elimination ideal.

use crate::control::Result;
use crate::field::Domain;
use crate::monomial::Exponents;
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Supports, Terms, slices};
use crate::run::Session;
use crate::run::observe::Phase;
use crate::univariate::{Progression, resultants};

/// The points whose resultants share their inversions.
const BATCH: usize = 128;

/// The sizes of the resultant of two nonzero polynomials.
pub(crate) struct Resultant {
    /// Of both inputs, in the first variable.
    degrees: [usize; 2],
    /// For each variable, the power that it becomes; and lastly the number of coefficients.
    strides: Vec<usize>,
}

impl Resultant {
    /// `None` unless both have the first variable, one is monic in it, and there are at most `most_points` coefficients.
    pub fn new(system: &Supports, most_points: usize) -> Option<Self> {
        let monomials = |polynomial: usize| system.indices[polynomial].iter().map(|&index| system.monomial(index));
        let degree = |polynomial: usize, variable: usize| {
            monomials(polynomial).map(|monomial| monomial[variable] as usize).max()
        };
        if system.len() != 2 {
            return None;
        }
        let degrees = [degree(0, 0)?, degree(1, 0)?];
        let is_monic = |polynomial: usize| {
            monomials(polynomial)
                .all(|monomial| (monomial[0] as usize) < degrees[polynomial] || monomial[1..].degree() == 0)
        };
        let mut strides: Vec<usize> = vec![0, 1];
        for variable in 1..system.variables {
            let bound = degrees[0]
                .checked_mul(degree(1, variable)?)?
                .checked_add(degrees[1].checked_mul(degree(0, variable)?)?)?;
            strides.push(strides[variable].checked_mul(bound + 1)?);
        }
        let fits = strides[system.variables] <= most_points && degrees[0] + degrees[1] <= most_points;
        (fits && !degrees.contains(&0) && (is_monic(0) || is_monic(1))).then_some(Self { degrees, strides })
    }

    /// A finite field must have more than one element more.
    pub fn points(&self) -> usize {
        self.strides[self.strides.len() - 1]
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
        let progression = Progression::new(&ring, self.points());
        let power_of = |monomial: &[u32]| {
            monomial.iter().zip(&self.strides).map(|(&e, &stride)| u64::from(e) * stride as u64).sum()
        };
        // From one point to the next, each term is multiplied by a constant.
        let ratios: Vec<D::Element> =
            system.supports.monomials().map(|monomial| field.power(&progression.ratio, power_of(monomial))).collect();
        let mut terms = system.clone();
        let mut values = Vec::with_capacity(self.points());
        while values.len() < self.points() {
            session.step(Phase::Eliminant, values.len(), self.points())?;
            let mut next = |polynomial: usize| {
                let mut dense = vec![field.zero_element(); self.degrees[polynomial] + 1];
                for (&index, term) in
                    system.supports.indices[polynomial].iter().zip(&mut terms.coefficients[polynomial])
                {
                    let sum = &mut dense[system.supports.monomial(index)[0] as usize];
                    *sum = field.sum(sum, term);
                    *term = field.product(term, &ratios[index as usize]);
                }
                dense
            };
            let pairs = (0..BATCH.min(self.points() - values.len())).map(|_| [next(0), next(1)]).collect();
            values.extend(resultants(field, pairs, session.budget())?);
        }
        let dense = progression.interpolator().polynomial(values);
        let mut terms = Terms::from_dense(field, dense.clone());
        let Some(&lowest) = terms.indices.first() else { return Ok(None) };
        let monomials: Vec<Vec<u32>> = terms.indices.iter().map(|&power| self.monomial(power as usize)).collect();
        if is_tested {
            // A square factor is a monomial, or else stays one after the substitution.
            let has_square_variable =
                (0..system.variables()).any(|variable| monomials.iter().all(|monomial| monomial[variable] > 1));
            let rest = &dense[lowest as usize..];
            if has_square_variable || ring.gcd(rest, &ring.derivative(rest))?.len() > 1 {
                return Ok(None);
            }
        }
        terms.indices = (0..monomials.len() as u32).collect();
        let mut resultant = Indexed::sorted(system.variables(), order, &slices(&monomials), vec![terms]);
        let coefficients = &mut resultant.coefficients[0];
        *coefficients = ring.scale(coefficients, &field.reciprocal(&coefficients[0]).expect("terms are not zero"));
        Ok(Some(resultant))
    }

    fn monomial(&self, power: usize) -> Vec<u32> {
        let exponents = self.strides[1..].windows(2).map(|strides| (power % strides[1] / strides[0]) as u32);
        std::iter::once(0).chain(exponents).collect()
    }
}
