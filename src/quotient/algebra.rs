//! A quotient ring as a vector space, whatever the type of its ring.

use super::QBGenerator;
use crate::basis::{Session, f4};
use crate::control::{Error, Result};
use crate::field::{Domain, Rational};
use crate::linear::Sparse;
use crate::monomial::{ExponentVec, Exponents};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Row};
use std::collections::HashMap;
use std::sync::Arc;

/// The most monomials of a staircase, and the most exponents in all of them.
const MAX_STAIRCASE: usize = 1 << 22;
const MAX_EXPONENTS: usize = 1 << 27;

/// All that depends only on the monomials of a basis, and so is shared among its images modulo primes.
#[derive(Debug)]
pub(crate) struct Staircase {
    /// Ascending.
    pub monomials: Vec<Vec<u32>>,
    places: HashMap<Vec<u32>, Place>,
    /// The index in the staircase of each of the basis's monomials that is no lead.
    tail_places: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Stair(u32),
    /// The lead of this polynomial of the basis.
    Lead(usize),
    /// Elsewhere: this row of a list of normal forms.
    Reduced(usize),
}

#[derive(Clone)]
pub(crate) struct Algebra<D: Domain> {
    pub field: D,
    pub basis: Arc<Indexed<D::Element>>,
    pub order: ErasedOrder,
    pub session: Session,
    pub staircase: Arc<Staircase>,
}

/// The normal forms of some polynomials. Those that the staircase or the basis shows are not copied.
pub(crate) struct Forms<'a, D: Domain> {
    algebra: &'a Algebra<D>,
    places: Vec<Place>,
    reduced: Indexed<D::Element>,
    reduced_places: Vec<u32>,
}

impl<D: Domain> Algebra<D> {
    /// The quotient by a reduced basis. It fails if that is infinite, or past the limit.
    pub fn new(field: &D, basis: Arc<Indexed<D::Element>>, order: &ErasedOrder, session: &Session) -> Result<Self> {
        let series = basis.hilbert_series(session.budget())?;
        if let Some(dimension @ 1..) = series.dimension() {
            return Err(Error::PositiveDimension { dimension, is_lower_bound: false });
        }
        let limit = MAX_STAIRCASE.min(MAX_EXPONENTS / basis.variables.max(1));
        if series.degree() > Rational::from(limit) {
            return Err(Error::Limit(format!(
                "the quotient ring has degree {}, and the most is {limit}",
                series.degree()
            )));
        }
        let mut places: HashMap<Vec<u32>, Place> =
            basis.leads().enumerate().map(|(row, lead)| (lead.to_vec(), Place::Lead(row))).collect();
        let (mut generator, mut monomials) =
            (QBGenerator::<ErasedOrder, ExponentVec>::new(order.clone(), basis.variables)?, Vec::new());
        while let Some(corner) = generator.smallest_corner() {
            session.budget().check()?;
            let exponents = corner.to_exponents().into_owned();
            if places.contains_key(&exponents) {
                generator.avoid(&corner)?;
            } else {
                generator.accept(&corner)?;
                places.insert(exponents.clone(), Place::Stair(monomials.len() as u32));
                monomials.push(exponents);
            }
        }
        let mut staircase = Staircase { monomials, places, tail_places: Vec::new() };
        staircase.tail_places = staircase.places_of(&basis);
        Ok(Self {
            field: field.clone(),
            basis,
            order: order.clone(),
            session: session.clone(),
            staircase: staircase.into(),
        })
    }

    /// The quotient by a basis with the very same list of monomials, over another field.
    pub fn with_basis<F: Domain>(&self, field: &F, basis: Indexed<F::Element>, session: &Session) -> Algebra<F> {
        Algebra {
            field: field.clone(),
            basis: basis.into(),
            order: self.order.clone(),
            session: session.clone(),
            staircase: self.staircase.clone(),
        }
    }

    /// The dimension as a vector space.
    pub fn degree(&self) -> usize {
        self.staircase.monomials.len()
    }

    pub fn variables(&self) -> usize {
        self.basis.variables
    }

    /// One variable as a polynomial.
    pub fn variable(&self, variable: usize) -> Indexed<D::Element> {
        Indexed::univariate(
            &self.field,
            self.variables(),
            variable,
            &[vec![self.field.zero_element(), self.field.one_element()]],
        )
    }

    /// The products of `element`, a single polynomial, with each monomial of the staircase.
    pub fn multiplication(&self, element: &Indexed<D::Element>) -> Result<Forms<'_, D>> {
        self.products(element, self.staircase.monomials.iter().map(Vec::as_slice))
    }

    /// The normal forms of 1 and of each variable.
    pub fn one_and_variables(&self) -> Result<Vec<Sparse<D::Element>>> {
        let count = self.variables();
        let monomials: Vec<Vec<u32>> =
            (0..=count).map(|index| (1..=count).map(|variable| (variable == index).into()).collect()).collect();
        let one = Indexed::sorted(count, &self.order, &monomials[..1], vec![vec![(0, self.field.one_element())]]);
        let forms = self.products(&one, monomials.iter().map(Vec::as_slice))?;
        Ok((0..=count).map(|index| forms.get(index)).collect())
    }

    /// The products of `element`, a single polynomial whose exponents leave room, with some monomials.
    pub fn products<'m>(
        &self,
        element: &Indexed<D::Element>,
        multipliers: impl Iterator<Item = &'m [u32]>,
    ) -> Result<Forms<'_, D>> {
        let (row, mut places) = (&element.rows[0], Vec::new());
        let is_monomial = row.coefficients == [self.field.one_element()];
        let (mut numbers, mut rows) = (HashMap::<Vec<u32>, u32>::new(), Vec::new());
        for multiplier in multipliers {
            let times =
                |index: u32| element.monomial(index).iter().zip(multiplier).map(|(a, b)| a + b).collect::<Vec<u32>>();
            let known = is_monomial.then(|| self.staircase.places.get(&times(row.monomials[0]))).flatten();
            places.push(known.copied().unwrap_or(Place::Reduced(rows.len())));
            if known.is_none() {
                self.session.budget().check()?;
                let mut number = |index: u32| {
                    let next = numbers.len() as u32;
                    *numbers.entry(times(index)).or_insert(next)
                };
                rows.push(row.terms().map(|(index, coefficient)| (number(index), coefficient.clone())).collect());
            }
        }
        let mut monomials = vec![Vec::new(); numbers.len()];
        numbers.into_iter().for_each(|(monomial, number)| monomials[number as usize] = monomial);
        let mut reduced = Indexed::sorted(self.variables(), &self.order, &monomials, rows);
        if !reduced.rows.is_empty() {
            reduced = f4::normal_forms(&self.field, &self.basis, &reduced, &self.order, &self.session)?;
        }
        Ok(Forms { algebra: self, places, reduced_places: self.staircase.places_of(&reduced), reduced })
    }

    pub fn dense(&self, vector: Sparse<D::Element>) -> Vec<D::Element> {
        let mut dense = vec![self.field.zero_element(); self.degree()];
        vector.into_iter().for_each(|(index, value)| dense[index as usize] = value);
        dense
    }

    /// The polynomial with these coordinates.
    pub fn element(&self, coordinates: Vec<D::Element>) -> Indexed<D::Element> {
        let terms = (0..).zip(coordinates).filter(|term| !self.field.vanishes(&term.1)).collect();
        Indexed::sorted(self.variables(), &self.order, &self.staircase.monomials, vec![terms])
    }
}

impl Staircase {
    fn places_of<E>(&self, polynomials: &Indexed<E>) -> Vec<u32> {
        let place = |monomial: &[u32]| {
            if let Some(Place::Stair(index)) = self.places.get(monomial) { *index } else { u32::MAX }
        };
        polynomials.monomials().map(place).collect()
    }
}

impl<D: Domain> Forms<'_, D> {
    /// The coordinates of one of the normal forms.
    pub fn get(&self, index: usize) -> Sparse<D::Element> {
        let Algebra { field, basis, staircase, .. } = self.algebra;
        match self.places[index] {
            Place::Stair(place) => vec![(place, field.one_element())],
            Place::Lead(row) => basis.rows[row]
                .terms()
                .skip(1)
                .map(|(m, c)| (staircase.tail_places[m as usize], field.negative(c)))
                .collect(),
            Place::Reduced(row) => {
                self.reduced.rows[row].terms().map(|(m, c)| (self.reduced_places[m as usize], c.clone())).collect()
            }
        }
    }

    /// The combination of the normal forms with these factors. For a multiplication, it applies its matrix.
    pub fn combine(&self, factors: &[D::Element]) -> Vec<D::Element> {
        let Algebra { field, basis, staircase, .. } = self.algebra;
        let mut sum = vec![field.zero_element(); self.algebra.degree()];
        let add = |sum: &mut [D::Element], row: &Row<D::Element>, skip: usize, places: &[u32], factor: &D::Element| {
            for (monomial, coefficient) in row.terms().skip(skip) {
                let entry = &mut sum[places[monomial as usize] as usize];
                *entry = field.sum(entry, &field.product(coefficient, factor));
            }
        };
        for (place, factor) in self.places.iter().zip(factors).filter(|(_, factor)| !field.vanishes(factor)) {
            match *place {
                Place::Stair(place) => sum[place as usize] = field.sum(&sum[place as usize], factor),
                Place::Lead(row) => add(&mut sum, &basis.rows[row], 1, &staircase.tail_places, &field.negative(factor)),
                Place::Reduced(row) => add(&mut sum, &self.reduced.rows[row], 0, &self.reduced_places, factor),
            }
        }
        sum
    }
}
