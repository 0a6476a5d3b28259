//! Gcds and resultants over the rationals, from their images modulo primes (Brown, 1971; Collins, 1971). Bounds on
//! the coefficients tell when there are enough, so nothing is left to chance.

use super::arithmetic::merge;
use super::gcd::word_gcd;
use super::{Common, Kronecker, Sparse, SparseRing};
use crate::control::{Budget, Result};
use crate::field::{Domain, PrimeField, Rational};
use crate::kernel::word;
use crate::univariate::{UnivariateRing, clear_denominators};
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::sync::LazyLock;

/// One prime of this size is enough for most gcds, and its products are still fast.
const PRIME_BOUND: u64 = 1 << 62;
/// Finding a prime takes longer than a small gcd does, so the first few are kept.
const KEPT_PRIMES: usize = 8;

fn primes() -> impl Iterator<Item = PrimeField> {
    fn below(bound: u64) -> impl Iterator<Item = u64> {
        (0..bound).rev().filter(|&number| word::is_prime(number))
    }
    static FIRST: LazyLock<Vec<u64>> = LazyLock::new(|| below(PRIME_BOUND).take(KEPT_PRIMES).collect());
    FIRST.iter().copied().chain(below(FIRST[KEPT_PRIMES - 1])).map(PrimeField::unchecked)
}

/// Integer coefficients, and the denominator that they share.
fn integral(polynomial: &Sparse<Rational>) -> (Sparse<IBig>, UBig) {
    let (coefficients, denominator) = clear_denominators(&polynomial.coefficients);
    (Sparse { variables: polynomial.variables, exponents: polynomial.exponents.clone(), coefficients }, denominator)
}

fn residue(value: &IBig, field: &PrimeField) -> u64 {
    field.integer(value % field.prime() as i64)
}

fn image(polynomial: &Sparse<IBig>, field: &PrimeField) -> Sparse<u64> {
    polynomial.filter_map(|value| Some(residue(value, field)).filter(|&residue| residue != 0))
}

fn sum_of_sizes(polynomial: &Sparse<IBig>) -> UBig {
    polynomial.coefficients.iter().map(UnsignedAbs::unsigned_abs).sum()
}

fn largest_size(polynomial: &Sparse<IBig>) -> UBig {
    polynomial.coefficients.iter().map(UnsignedAbs::unsigned_abs).max().unwrap_or_default()
}

fn over(polynomial: &Sparse<IBig>, divisor: &Rational) -> Sparse<Rational> {
    let factor = Rational::from(1) / divisor;
    polynomial.map(|value| Rational::whole(value.clone()) * &factor)
}

/// The polynomials with the smallest coefficients that have some images.
struct Remainders {
    polynomials: Vec<Sparse<IBig>>,
    modulus: IBig,
}

impl Remainders {
    fn new(count: usize, variables: usize) -> Self {
        Self { polynomials: vec![Sparse::zero(variables); count], modulus: IBig::ONE }
    }

    fn add(&mut self, field: &PrimeField, images: &[Sparse<u64>]) {
        let prime = field.prime() as i64;
        let inverse = field.reciprocal(&residue(&self.modulus, field)).expect("the primes differ");
        for (known, image) in self.polynomials.iter_mut().zip(images) {
            let mut raised = Sparse::zero(known.variables);
            merge(known, image, |monomial, old, new| {
                let old = old.cloned().unwrap_or_default();
                let digit = field.product(&field.difference(new.unwrap_or(&0), &residue(&old, field)), &inverse) as i64;
                raised.push(monomial, old + &self.modulus * if digit > prime / 2 { digit - prime } else { digit });
            });
            *known = raised;
        }
        self.modulus *= prime;
    }

    /// Whether all integers of this size have distinct remainders.
    fn tells_apart(&self, size: &UBig) -> bool {
        size.bit_len() + 1 < self.modulus.bit_len()
    }
}

pub(super) fn gcd(pair: [&Sparse<Rational>; 2], budget: &Budget) -> Result<Common<Rational>> {
    let [(a, a_below), (b, b_below)] = pair.map(integral);
    // The true gcd's leading coefficient divides this, so the multiple that leads with it is integral.
    let lead = IBig::from((&a.coefficients[0]).gcd(&b.coefficients[0]));
    let scaled_size = largest_size(&a).max(largest_size(&b)) * (&lead).unsigned_abs();
    let mut known = Remainders::new(3, a.variables);
    for field in primes().filter(|field| [&a, &b].iter().all(|own| residue(&own.coefficients[0], field) != 0)) {
        let Common { divisor, cofactors } = word_gcd(&field, [&image(&a, &field), &image(&b, &field)], budget)?;
        if divisor.is_constant() {
            return Ok(Common { divisor: divisor.map(|_| 1.into()), cofactors: pair.map(Sparse::clone) });
        }
        // At an unlucky prime the gcd is too large.
        let order = known.polynomials[0].terms().next().map(|term| divisor.monomial(0).cmp(term.0));
        match order {
            Some(Ordering::Greater) => continue,
            Some(Ordering::Less) => known = Remainders::new(3, a.variables),
            _ => {}
        }
        let [a_rest, b_rest] = cofactors;
        known.add(&field, &[SparseRing::new(&field, budget).scale(&divisor, &residue(&lead, &field)), a_rest, b_rest]);
        let [divisor, a_rest, b_rest] = &known.polynomials[..] else { unreachable!("three were added") };
        // Both sides of lead·a = divisor·a_rest agree modulo the primes. If they are small enough, they are equal.
        let product_size = sum_of_sizes(divisor) * largest_size(a_rest).max(largest_size(b_rest));
        if known.tells_apart(&product_size) && known.tells_apart(&scaled_size) {
            let cofactors = [over(a_rest, &Rational::whole(a_below)), over(b_rest, &Rational::whole(b_below))];
            return Ok(Common { divisor: over(divisor, &Rational::whole(lead)), cofactors });
        }
    }
    unreachable!("only finitely many primes are unlucky")
}

pub(super) fn resultant(plan: &Kronecker, pair: [&Sparse<Rational>; 2], budget: &Budget) -> Result<Sparse<Rational>> {
    let [(a, a_below), (b, b_below)] = pair.map(integral);
    // Sylvester's matrix has this many rows of each, and the product of the rows' sizes bounds its determinant.
    let [b_rows, a_rows] = plan.degrees;
    let size = sum_of_sizes(&a).pow(a_rows) * sum_of_sizes(&b).pow(b_rows);
    let mut known = Remainders::new(1, a.variables);
    for field in primes() {
        let ring = UnivariateRing::new(field).budget(budget.clone());
        let dense = plan.dense(&ring, [&image(&a, &field), &image(&b, &field)], &|_| budget.check())?;
        known.add(&field, &[plan.sparse(&field, &dense)]);
        if known.tells_apart(&size) {
            break;
        }
    }
    Ok(over(&known.polynomials[0], &Rational::whole(a_below.pow(a_rows) * b_below.pow(b_rows))))
}
