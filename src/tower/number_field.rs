//! Number fields, and factors over them (Trager, 1976).
//!
//! The *norm* of a polynomial is the product of its conjugates, and lies over the base. If it is square-free, each of
//! its factors there has exactly one factor of the polynomial. A shift by a multiple of the root makes it so.

use super::{AnyElement, AnyView, Value};
use crate::control::{Budget, Result};
use crate::extension::ExtensionField;
use crate::field::write::write_dense;
use crate::field::{Domain, Tower, bits_of_power};
use crate::multivariate::{Sparse, SparseRing};
use crate::univariate::UnivariateRing;
use dashu_int::UBig;
use std::any::Any;
use std::sync::Arc;

/// Euclid's fractions swell here, so the square-free part is taken only once this many shifts have failed.
const HOPEFUL_SHIFTS: i64 = 3;

type Dense<B> = Vec<Vec<<B as Domain>::Element>>;

impl<B: Domain> ExtensionField<B> {
    /// The resultant of the modulus and the polynomial, in the root.
    fn norm(&self, polynomial: &Dense<B>, budget: &Budget) -> Result<Vec<B::Element>> {
        let base = self.base();
        let sparse = |polynomial: &[Vec<B::Element>]| {
            let mut sparse = Sparse::zero(2);
            for (power, coordinates) in polynomial.iter().enumerate().rev() {
                for (index, coordinate) in coordinates.iter().enumerate().rev().filter(|term| !base.vanishes(term.1)) {
                    sparse.push(&[power as u32, index as u32], coordinate.clone());
                }
            }
            sparse
        };
        let norm =
            SparseRing::new(base, budget).resultant([&sparse(&[self.modulus().to_vec()]), &sparse(polynomial)], 1)?;
        let constant =
            |own: Sparse<B::Element>| own.coefficients.into_iter().next().unwrap_or_else(|| base.zero_element());
        Ok(norm.coefficients_in(0).into_iter().map(constant).collect())
    }
}

impl<B: Domain> Tower<Vec<B::Element>> for ExtensionField<B> {
    fn characteristic(&self) -> UBig {
        UBig::ZERO
    }

    fn factors(&self, polynomial: &[Vec<B::Element>], only_linear: bool, budget: &Budget) -> Result<Vec<Dense<B>>> {
        let ring = UnivariateRing::new(self.clone()).budget(budget.clone());
        let below = UnivariateRing::new(self.base().clone()).budget(budget.clone());
        let (_, root) = self.named_elements().pop().expect("the root has a name");
        let mut polynomial = polynomial.to_vec();
        for shift in 0.. {
            if shift == HOPEFUL_SHIFTS {
                polynomial = ring.square_free_part(&polynomial)?;
            }
            if polynomial.len() <= 2 {
                break;
            }
            let step = self.product(&root, &self.integer(shift));
            let moved = ring.shifted(&polynomial, &step)?;
            let norm = below.monic(&self.norm(&moved, budget)?);
            if below.gcd(&norm, &below.derivative(&norm))?.len() > 1 {
                continue;
            }
            let mut factors = Vec::new();
            for factor in below.distinct_factors(&norm, false)? {
                if factor.len() == norm.len() && !only_linear {
                    return Ok(vec![polynomial]);
                }
                if factor.len() == self.modulus().len() || !only_linear {
                    let factor: Dense<B> =
                        factor.into_iter().map(|coefficient| below.trim(vec![coefficient])).collect();
                    factors.push(ring.shifted(&ring.gcd(&moved, &factor)?, &self.negative(&step))?);
                }
            }
            return Ok(factors);
        }
        Ok(Vec::from_iter((polynomial.len() == 2).then_some(polynomial)))
    }

    fn line(&self) -> Option<String> {
        self.base().as_rationals()?;
        let mut modulus = String::new();
        write_dense(self.base(), self.modulus(), self.name(), &mut modulus);
        Some(format!("0[{}]/({modulus})", self.name()))
    }

    fn bits_of_power(&self, base: &Vec<B::Element>, exponent: f64) -> [f64; 2] {
        let growth = |coordinates: &[B::Element]| {
            let nonzero = coordinates.iter().filter(|coordinate| !self.base().vanishes(coordinate));
            let highest =
                nonzero.clone().map(|coordinate| bits_of_power(self.base(), coordinate, 1.0)).fold(0.0, f64::max);
            highest + (nonzero.count().max(1) as f64).log2()
        };
        let tail = &self.modulus()[..self.modulus().len() - 1];
        let degree = base.len().saturating_sub(1) as f64;
        // Each power of the root above the modulus is reduced once.
        let reductions = (degree * exponent + 1.0 - tail.len() as f64).max(0.0);
        let coordinates = (degree * exponent + 1.0).min(tail.len() as f64);
        [(exponent * growth(base) + reductions * growth(tail)) * coordinates, 0.0]
    }

    fn any_view(&self) -> Option<Box<dyn Any>> {
        let AnyView { field, to, from } = AnyView::of(self.base())?;
        let field = field.extended(self.name(), self.modulus().iter().map(&*to).collect());
        let view: AnyView<Vec<B::Element>> = AnyView {
            field,
            to: Arc::new(move |coordinates| AnyElement(Value::Nested(coordinates.iter().map(&*to).collect()))),
            from: Arc::new(move |element| element.coordinates().iter().map(&*from).collect()),
        };
        Some(Box::new(view))
    }
}

impl AnyElement {
    /// For an element of a number field.
    pub(crate) fn coordinates(&self) -> &[Self] {
        let Value::Nested(coordinates) = &self.0 else { unreachable!("the field is a number field") };
        coordinates
    }
}
