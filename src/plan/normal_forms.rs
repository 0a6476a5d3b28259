//! Normal forms. One matrix takes a step for each degree, so high powers are first brought down by squaring.

use super::Planner;
use super::thresholds::{HIGH_POWER, HIGH_POWER_PER_LEAD, SQUARED_TERMS};
use crate::circuit::{check_height, collect_like_terms};
use crate::control::Result;
use crate::convert::ReducedBasis;
use crate::field::Domain;
use crate::monomial::{Exponents, MAX_EXPONENT};
use crate::polynomial::{Indexed, Numbering, Terms};

/// Exponents and coefficients, in any order.
type Sparse<E> = Vec<(Vec<u32>, E)>;

impl<D: Domain> Planner<'_, D> {
    pub fn normal_forms(&self, basis: &ReducedBasis<D>, targets: &Indexed<D::Element>) -> Result<Indexed<D::Element>> {
        let highest = targets.supports.monomials().map(Exponents::degree).max().unwrap_or(0);
        if highest < HIGH_POWER {
            return basis.normal_forms(targets, self.session);
        }
        let highest_lead = basis.supports().leads().map(Exponents::degree).max().unwrap_or(0);
        // Each power costs as much as several degrees do, so a dense polynomial is no case for it.
        let terms = targets.supports.term_count() as u64;
        let high = HIGH_POWER.max(HIGH_POWER_PER_LEAD * highest_lead.max(terms));
        if highest < high {
            return basis.normal_forms(targets, self.session);
        }
        let mut lowered: Vec<Sparse<D::Element>> = vec![Vec::new(); targets.len()];
        for (polynomial, terms) in lowered.iter_mut().enumerate() {
            for (index, coefficient) in targets.terms(polynomial) {
                let monomial = targets.supports.monomial(index);
                let reduced = if monomial.degree() >= high { self.by_squaring(basis, monomial)? } else { None };
                match reduced {
                    Some(reduced) => terms
                        .extend(reduced.into_iter().map(|(own, value)| (own, self.field.product(&value, coefficient)))),
                    None => terms.push((monomial.to_vec(), coefficient.clone())),
                }
            }
        }
        self.reduce_sparse(basis, lowered)
    }

    /// `None` if the squares grow too long, or a variable's exponent too high.
    fn by_squaring(&self, basis: &ReducedBasis<D>, monomial: &[u32]) -> Result<Option<Sparse<D::Element>>> {
        let mut power: Sparse<D::Element> = vec![(vec![0; monomial.len()], self.field.one_element())];
        for bit in (0..=monomial.iter().fold(1, |all, exponent| all | exponent).ilog2()).rev() {
            let is_too_high = power.iter().flat_map(|term| &term.0).any(|&exponent| exponent > MAX_EXPONENT / 2);
            if power.len() > SQUARED_TERMS || is_too_high {
                return Ok(None);
            }
            let mut square = Vec::with_capacity(power.len().pow(2));
            for (a, first) in &power {
                self.session.budget().check()?;
                check_height(self.field, first, 2)?;
                for (b, second) in &power {
                    let exponents = a.iter().zip(b).zip(monomial).map(|((a, b), own)| a + b + (own >> bit & 1));
                    square.push((exponents.collect(), self.field.product(first, second)));
                }
            }
            let reduced = self.reduce_sparse(basis, vec![square])?;
            power = reduced
                .terms(0)
                .map(|(index, value)| (reduced.supports.monomial(index).to_vec(), value.clone()))
                .collect();
        }
        Ok(Some(power))
    }

    fn reduce_sparse(
        &self,
        basis: &ReducedBasis<D>,
        polynomials: Vec<Sparse<D::Element>>,
    ) -> Result<Indexed<D::Element>> {
        let mut numbering = Numbering::default();
        let mut all = Vec::with_capacity(polynomials.len());
        for polynomial in polynomials {
            let mut terms: Vec<(u32, D::Element)> =
                polynomial.into_iter().map(|(monomial, value)| (numbering.number(&monomial), value)).collect();
            collect_like_terms(self.field, &mut terms);
            let (indices, coefficients) = terms.into_iter().unzip();
            all.push(Terms { indices, coefficients });
        }
        let targets = Indexed::sorted(basis.supports().variables, basis.order(), &numbering.monomials(), all);
        basis.normal_forms(&targets, self.session)
    }
}
