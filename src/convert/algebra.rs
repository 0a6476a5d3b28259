//! A quotient ring as a vector space, with the staircase as its basis.

use super::staircase::Origin;
use super::{ReducedBasis, Staircase};
use crate::control::Result;
use crate::field::Domain;
use crate::polynomial::{Indexed, Terms, slices};
use crate::run::Session;
use crate::univariate::UnivariateRing;

/// An *element* of it is given as an [`Indexed`] of one polynomial.
pub(crate) struct Algebra<'a, D: Domain> {
    pub field: &'a D,
    pub basis: &'a ReducedBasis<D>,
    pub session: &'a Session,
    staircase: &'a Staircase,
}

/// The normal forms of some polynomials. Those that the staircase or the basis shows are not copied.
pub(crate) struct Forms<'a, D: Domain> {
    algebra: &'a Algebra<'a, D>,
    sources: Vec<Origin>,
    reduced: Indexed<D::Element>,
    reduced_stairs: Vec<u32>,
}

/// The exponents of 1, and then of each variable.
fn one_and_variables(count: usize) -> Vec<Vec<u32>> {
    let mut monomials = vec![vec![0; count]; count + 1];
    for (variable, monomial) in monomials[1..].iter_mut().enumerate() {
        monomial[variable] = 1;
    }
    monomials
}

impl<'a, D: Domain> Algebra<'a, D> {
    /// The quotient by a basis. It fails if that is infinite, or past the limit.
    pub fn new(basis: &'a ReducedBasis<D>, session: &'a Session) -> Result<Self> {
        Ok(Self { field: &basis.field, basis, session, staircase: basis.outline.staircase(session.budget())? })
    }

    /// The dimension as a vector space.
    pub fn degree(&self) -> usize {
        self.staircase.monomials.len()
    }

    pub fn variables(&self) -> usize {
        self.basis.supports().variables
    }

    pub fn univariate(&self) -> UnivariateRing<D> {
        self.session.univariate(self.field)
    }

    /// One variable as an element.
    pub fn variable(&self, variable: usize) -> Indexed<D::Element> {
        let power = vec![self.field.zero_element(), self.field.one_element()];
        Indexed::univariate(self.field, self.variables(), variable, vec![power])
    }

    /// The element with these coefficients of the variables.
    pub fn linear_form(&self, coefficients: &[i64]) -> Indexed<D::Element> {
        Indexed::linear_form(self.field, coefficients, self.basis.order())
    }

    /// The element with these coordinates.
    pub fn element(&self, coordinates: Vec<D::Element>) -> Indexed<D::Element> {
        self.combination(&self.staircase.monomials, coordinates)
    }

    fn combination(&self, monomials: &[Vec<u32>], coefficients: Vec<D::Element>) -> Indexed<D::Element> {
        let terms = Terms::from_dense(self.field, coefficients);
        Indexed::sorted(self.variables(), self.basis.order(), &slices(monomials), vec![terms])
    }

    /// The products of `element` with each monomial of the staircase: the columns of its multiplication matrix.
    pub fn multiplication(&self, element: &Indexed<D::Element>) -> Result<Forms<'_, D>> {
        self.products(element, &self.staircase.monomials)
    }

    /// The normal forms of 1 and then of each variable.
    pub fn one_and_variables(&self) -> Result<Forms<'_, D>> {
        let monomials = one_and_variables(self.variables());
        self.products(&self.combination(&monomials[..1], vec![self.field.one_element()]), &monomials)
    }

    fn products(&self, element: &Indexed<D::Element>, multipliers: &[Vec<u32>]) -> Result<Forms<'_, D>> {
        let coefficients = &element.coefficients[0];
        let is_monomial = *coefficients == [self.field.one_element()];
        let products = self.staircase.products(&element.supports, is_monomial, multipliers, self.session.budget())?;
        let mut unreduced = Vec::with_capacity(products.unreduced.len());
        for indices in products.unreduced {
            unreduced.push(Terms { indices, coefficients: coefficients.clone() });
        }
        let mut reduced =
            Indexed::sorted(self.variables(), self.basis.order(), &products.monomials.monomials(), unreduced);
        if reduced.len() > 0 {
            reduced = self.basis.normal_forms(&reduced, self.session)?;
        }
        let reduced_stairs = self.staircase.stairs_of(&reduced.supports);
        Ok(Forms { algebra: self, sources: products.sources, reduced, reduced_stairs })
    }
}

impl<D: Domain> Forms<'_, D> {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// The number of nonzero coordinates of one of the normal forms.
    pub fn term_count(&self, index: usize) -> usize {
        match self.sources[index] {
            Origin::Stair(_) => 1,
            Origin::Tail(polynomial) => self.algebra.basis.polynomials.coefficients[polynomial].len() - 1,
            Origin::Reduced(polynomial) => self.reduced.coefficients[polynomial].len(),
        }
    }

    /// The nonzero coordinates of one of the normal forms.
    pub fn sparse(&self, index: usize) -> Terms<D::Element> {
        let Algebra { field, basis, staircase, .. } = self.algebra;
        let count = self.term_count(index);
        let mut terms = Terms { indices: Vec::with_capacity(count), coefficients: Vec::with_capacity(count) };
        match self.sources[index] {
            Origin::Stair(stair) => terms.push(stair, field.one_element()),
            Origin::Tail(polynomial) => {
                for (monomial, coefficient) in basis.polynomials.terms(polynomial).skip(1) {
                    terms.push(staircase.tail_stairs[monomial as usize], field.negative(coefficient));
                }
            }
            Origin::Reduced(polynomial) => {
                for (monomial, coefficient) in self.reduced.terms(polynomial) {
                    terms.push(self.reduced_stairs[monomial as usize], coefficient.clone());
                }
            }
        }
        terms
    }

    /// All coordinates of one of the normal forms.
    pub fn dense(&self, index: usize) -> Vec<D::Element> {
        let mut dense = vec![self.algebra.field.zero_element(); self.algebra.degree()];
        let terms = self.sparse(index);
        for (stair, coefficient) in terms.indices.into_iter().zip(terms.coefficients) {
            dense[stair as usize] = coefficient;
        }
        dense
    }

    /// The combination of the normal forms with these factors. For a multiplication, it applies its matrix.
    pub fn combine(&self, factors: &[D::Element]) -> Vec<D::Element> {
        let Algebra { field, basis, staircase, .. } = self.algebra;
        let mut sum = vec![field.zero_element(); self.algebra.degree()];
        for (source, factor) in self.sources.iter().zip(factors) {
            if field.vanishes(factor) {
                continue;
            }
            match *source {
                Origin::Stair(stair) => sum[stair as usize] = field.sum(&sum[stair as usize], factor),
                Origin::Tail(polynomial) => {
                    let tail = basis.polynomials.terms(polynomial).skip(1);
                    self.add_terms(&mut sum, tail, &staircase.tail_stairs, &field.negative(factor));
                }
                Origin::Reduced(polynomial) => {
                    self.add_terms(&mut sum, self.reduced.terms(polynomial), &self.reduced_stairs, factor);
                }
            }
        }
        sum
    }

    fn add_terms<'t>(
        &self,
        sum: &mut [D::Element],
        terms: impl Iterator<Item = (u32, &'t D::Element)>,
        stairs: &[u32],
        factor: &D::Element,
    ) {
        let field = self.algebra.field;
        for (monomial, coefficient) in terms {
            let entry = &mut sum[stairs[monomial as usize] as usize];
            *entry = field.sum(entry, &field.product(coefficient, factor));
        }
    }
}
