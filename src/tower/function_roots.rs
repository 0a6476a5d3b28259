//! The roots of a polynomial that are rational functions of the parameters.
//!
//! Give the parameters random values, and find the roots in the base. Then set one parameter free after another:
//! Newton's iteration gives the root as a power series in it, and times the leading coefficient a true root is a
//! polynomial. Each step is checked, so randomness only affects the time.

use super::{AnyElement, AnyField, Enlarged, FunctionField, RationalFunction};
use crate::control::{Budget, Result, Rng};
use crate::field::Domain;
use crate::multivariate::{Sparse, SparseRing};
use crate::univariate::UnivariateRing;

type Functions = FunctionField<AnyField>;
type Function = RationalFunction<AnyElement>;
type Whole = Sparse<AnyElement>;

/// The distinct roots of a monic polynomial.
pub(super) fn roots(field: &Functions, polynomial: &[Function], budget: &Budget) -> Result<Vec<Function>> {
    if polynomial.len() <= 2 {
        return Ok(polynomial[..polynomial.len() - 1].iter().map(|constant| field.negative(constant)).collect());
    }
    let ring = SparseRing::new(field.base(), budget);
    let unknown = field.parameters().len();
    let joined = Sparse::of_coefficients(
        unknown,
        &cleared(&ring, polynomial)?.iter().map(|own| own.resized(unknown + 1)).collect::<Vec<Whole>>(),
    );
    let derivative = ring.derivative(&joined, unknown);
    if derivative.is_zero() {
        return inseparable_roots(field, polynomial, budget);
    }
    let split = |whole: &Whole| Vec::from_iter(whole.coefficients_in(unknown).iter().map(|own| own.resized(unknown)));
    let common = ring.gcd(&joined, &derivative)?;
    let mut found = simple_roots(field, &split(&common.cofactors[0]), budget)?;
    // In a positive characteristic, a factor may divide the derivative as often as it does the polynomial.
    if field.base().as_finite().is_some() {
        let repeated: Vec<Function> = split(&common.divisor).into_iter().map(|own| field.whole(own)).collect();
        for root in roots(field, &UnivariateRing::new(field.clone()).monic(&repeated), budget)? {
            found.extend((!found.contains(&root)).then_some(root));
        }
    }
    Ok(found)
}

/// The coefficients times their common denominator.
fn cleared(ring: &SparseRing<AnyField>, polynomial: &[Function]) -> Result<Vec<Whole>> {
    let mut common = polynomial[0].parts()[1].clone();
    for coefficient in polynomial {
        let [_, missing] = ring.gcd(&common, &coefficient.parts()[1])?.cofactors;
        common = ring.multiply(&common, &missing)?;
    }
    let scaled = |[above, below]: &[Whole; 2]| ring.multiply(above, &ring.quotient(&common, below)?);
    polynomial.iter().map(|coefficient| scaled(coefficient.parts())).collect()
}

/// For a polynomial in y^p. A function is a p-th power if all its exponents are multiples of p.
fn inseparable_roots(field: &Functions, polynomial: &[Function], budget: &Budget) -> Result<Vec<Function>> {
    let finite = crate::field::require_finite(field.base(), "finding the roots of an inseparable polynomial")?;
    let prime = u32::try_from(&finite.prime).expect("the characteristic is at most the degree");
    let mut found = roots(field, &Vec::from_iter(polynomial.iter().step_by(prime as usize).cloned()), budget)?;
    found.retain(|power| power.parts().iter().flat_map(|part| &part.exponents).all(|exponent| exponent % prime == 0));
    let root = |power: &Function| power.parts().each_ref().map(|part| field.ring().frobenius_root(part, &finite));
    Ok(found.iter().map(root).map(RationalFunction::reduced).collect())
}

/// For a polynomial that is coprime to its derivative.
fn simple_roots(field: &Functions, polynomial: &[Whole], budget: &Budget) -> Result<Vec<Function>> {
    let Some(enlarged) = Enlarged::new(field.base())? else { return lifted_roots(field, polynomial, budget) };
    let raised: Vec<Whole> = polynomial.iter().map(|own| own.map(|value| enlarged.raise(value))).collect();
    let lower = |root: &Function| {
        Some(RationalFunction::reduced([enlarged.lower(&root.parts()[0])?, enlarged.lower(&root.parts()[1])?]))
    };
    Ok(lifted_roots(&field.over(enlarged.field.clone()), &raised, budget)?.iter().filter_map(lower).collect())
}

/// The same, over a base that has enough points.
fn lifted_roots(field: &Functions, polynomial: &[Whole], budget: &Budget) -> Result<Vec<Function>> {
    let ring = SparseRing::new(field.base(), budget);
    let below = UnivariateRing::new(field.base().clone()).budget(budget.clone());
    let mut rng = Rng::new(0);
    let (point, image) = loop {
        let point = ring.random_point(field.parameters().len(), &mut rng);
        let image = below.trim(polynomial.iter().map(|own| ring.evaluate(own, &point)).collect());
        if image.len() == polynomial.len() && below.gcd(&image, &below.derivative(&image))?.len() == 1 {
            break (point, image);
        }
    };
    let mut found: Vec<Function> = below.roots(&image)?.into_iter().map(|root| field.constant(root)).collect();
    let series = UnivariateRing::new(field.clone()).budget(budget.clone());
    for (parameter, value) in point.iter().enumerate() {
        if found.is_empty() {
            break;
        }
        let coefficients: Vec<Whole> =
            polynomial.iter().map(|own| ring.with_last_at(own, parameter + 1, &point)).collect();
        let step = Step::new(&series, &coefficients, parameter, field.constant(value.clone()))?;
        found = found.into_iter().filter_map(|root| step.lift(root).transpose()).collect::<Result<_>>()?;
    }
    Ok(found)
}

/// Sets one more parameter free.
struct Step<'a> {
    series: &'a UnivariateRing<Functions>,
    polynomial: Vec<Function>,
    /// Its coefficients, as polynomials in `offset`.
    expansions: Vec<Vec<Function>>,
    /// The parameter less its value.
    offset: Function,
}

impl<'a> Step<'a> {
    fn new(
        series: &'a UnivariateRing<Functions>,
        coefficients: &[Whole],
        parameter: usize,
        value: Function,
    ) -> Result<Self> {
        let field = series.field();
        let expand = |own: &Whole| {
            series.shifted(
                &Vec::from_iter(own.coefficients_in(parameter).into_iter().map(|part| field.whole(part))),
                &value,
            )
        };
        Ok(Self {
            series,
            polynomial: coefficients.iter().map(|own| field.whole(own.clone())).collect(),
            expansions: coefficients.iter().map(expand).collect::<Result<_>>()?,
            offset: field.difference(&field.nth_parameter(parameter), &value),
        })
    }

    /// The root that has this one as its value, if it is rational.
    fn lift(&self, root: Function) -> Result<Option<Function>> {
        let ring = self.series;
        let field = ring.field();
        let product = |a: &[Function], b: &[Function], length: usize| {
            let mut product = ring.multiply(&a[..length.min(a.len())], &b[..length.min(b.len())]);
            product.truncate(length);
            product
        };
        let needed = self.expansions.iter().map(Vec::len).max().unwrap_or(0);
        let mut root = vec![root];
        let mut length = 1;
        while length < needed {
            length = needed.min(2 * length);
            let mut value = Vec::new();
            let mut slope = Vec::new();
            for coefficient in self.expansions.iter().rev() {
                ring.bounds().check()?;
                slope = ring.add(&product(&slope, &root, length), &value);
                value = ring.add(&product(&value, &root, length), coefficient);
            }
            let inverse = ring.series_inverse(&slope, length).expect("the root is simple");
            root = ring.subtract(&root, &product(&value, &inverse, length));
        }
        let degree = self.polynomial.len() - 1;
        let scaled = ring.evaluate(&product(&root, &self.expansions[degree], needed), &self.offset);
        let root = crate::field::divide(field, &scaled, &self.polynomial[degree]);
        Ok(field.vanishes(&ring.evaluate(&self.polynomial, &root)).then_some(root))
    }
}
