//! The roots of a polynomial with few terms and huge exponents, and n-th roots.

use super::UnivariateRing;
use super::geometric::prime_factors;
use crate::control::{Error, Result, check_degree_fits};
use crate::field::{Domain, Finite, Rational, large_power, may_be_finite};
use crate::kernel::integer;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_integer::Integer;
use num_traits::Signed;

/// The most roots of one number.
const MAX_ROOTS: u64 = 1 << 24;
/// What finding roots holds at its peak, in field elements for each degree. It was measured.
const ELEMENTS_PER_DEGREE: f64 = 100.0;

/// Exponents that ascend, and their nonzero coefficients.
pub(crate) type SparseTerms<E> = Vec<(u64, E)>;

pub(crate) enum Roots<E> {
    These(Vec<E>),
    /// Every element of the field.
    All,
}

impl<D: Domain> UnivariateRing<D> {
    /// About the memory that finding the roots of a polynomial of this degree takes.
    pub(crate) fn bytes_for_roots(&self, degree: f64) -> f64 {
        let limbs = self.finite.as_ref().map_or(1, Finite::length);
        degree * ELEMENTS_PER_DEGREE * (limbs * size_of::<u64>()) as f64
    }

    /// Refuses a degree whose roots cannot be found within the memory.
    pub(crate) fn check_degree(&self, degree: f64) -> Result<()> {
        self.step(degree as usize, 0, 0)?;
        check_degree_fits(degree, self.bytes_for_roots(degree), &self.budget)
    }

    pub(crate) fn to_dense(&self, terms: &[(u64, D::Element)]) -> Result<Vec<D::Element>> {
        let Some(&(degree, _)) = terms.last() else { return Ok(Vec::new()) };
        self.check_degree(degree as f64)?;
        let mut dense = vec![self.field.zero_element(); degree as usize + 1];
        for (exponent, coefficient) in terms {
            dense[*exponent as usize] = coefficient.clone();
        }
        Ok(dense)
    }

    /// The polynomial is x^m·g(x^k), so only g need be dense.
    pub(crate) fn sparse_roots(&self, mut terms: SparseTerms<D::Element>) -> Result<Roots<D::Element>> {
        let Some(&(lowest, _)) = terms.first() else { return Ok(Roots::All) };
        let mut roots = if lowest > 0 { vec![self.field.zero_element()] } else { Vec::new() };
        let stride = terms.iter().fold(0, |stride, term| (term.0 - lowest).gcd(&stride));
        if stride == 0 {
            return Ok(Roots::These(roots));
        }
        for (exponent, _) in &mut terms {
            *exponent = (*exponent - lowest) / stride;
        }
        for power in self.roots(&self.to_dense(&terms)?)? {
            roots.extend(self.nth_roots(&power, stride)?);
        }
        Ok(Roots::These(roots))
    }

    /// The distinct x with x^n = `value`, for a positive n.
    pub(crate) fn nth_roots(&self, value: &D::Element, n: u64) -> Result<Vec<D::Element>> {
        if n == 1 || self.field.vanishes(value) {
            return Ok(vec![value.clone()]);
        }
        if let Some(view) = self.field.as_rationals() {
            return Ok(rational_nth_roots(&(view.to)(value), n).into_iter().map(view.from).collect());
        }
        let finite = self.require_finite()?;
        if const { may_be_finite::<D>() } { self.nth_roots_in(finite, value, n) } else { Ok(Vec::new()) }
    }

    /// With g = gcd(n, q − 1), the n-th powers are the g-th powers. Among those, the power n/g has an inverse.
    fn nth_roots_in(&self, finite: &Finite<D::Element>, value: &D::Element, n: u64) -> Result<Vec<D::Element>> {
        let field = &self.field;
        let group_order = finite.size() - 1u8;
        let count = (&group_order % n).gcd(&n);
        let powers = group_order / count;
        if count > 1 && large_power(field, value, &powers) != field.one_element() {
            return Ok(Vec::new());
        }
        if count > MAX_ROOTS {
            return Err(Error::Limit(format!("a number has {count} roots, and at most {MAX_ROOTS} are listed")));
        }
        let exponent = integer::invert(&UBig::from(n / count), &powers).expect("their gcd was taken out");
        let mut root = large_power(field, value, &exponent);
        if count == 1 {
            return Ok(vec![root]);
        }
        for prime in prime_factors(count) {
            let mut binomial = self.monomial(prime as usize);
            binomial[0] = field.negative(&root);
            root = self.split(binomial, finite, 1)?.remove(0);
        }
        let units = self.subgroup(count as usize, finite).points(0..count as usize);
        Ok(units.iter().map(|unit| field.product(unit, &root)).collect())
    }
}

fn rational_nth_roots(value: &Rational, n: u64) -> Vec<Rational> {
    let exact_root = |number: &UBig| {
        if n >= number.bit_len() as u64 {
            return number.is_one().then_some(UBig::ONE);
        }
        let root = number.nth_root(n as usize);
        (root.pow(n as usize) == *number).then_some(root)
    };
    let (Some(above), Some(denominator)) =
        (exact_root(&(&value.numerator).unsigned_abs()), exact_root(&value.denominator))
    else {
        return Vec::new();
    };
    let root = Rational { numerator: IBig::from(above), denominator };
    match (n.is_odd(), value.is_negative()) {
        (true, false) => vec![root],
        (true, true) => vec![-root],
        (false, false) => vec![-&root, root],
        (false, true) => Vec::new(),
    }
}
