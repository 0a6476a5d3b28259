//! Which factors modulo a prime power belong together over the integers (van Hoeij, 2002).
//!
//! For a true factor g of f, the polynomial f·g′/g has small coefficients. It is the sum of those of g's modular
//! factors, which look random. So the 0–1 vector of g is a short vector of a lattice, and no subsets are tried.

use super::hensel::{self, PrimePower};
use super::{exact_quotient, factor_height, lattice, primitive};
use crate::control::Result;
use crate::field::{Domain, PrimeField};
use crate::univariate::UnivariateRing;
use dashu_int::{IBig, UBig};

/// The bits of a coefficient that enter the lattice at first: for each modular factor, and to spare.
const BITS_PER_FACTOR: usize = 2;
const SPARE_BITS: usize = 40;

/// The irreducible factors of a primitive square-free polynomial, from its monic factors modulo a prime.
pub(super) fn recombine(
    polynomial: &[IBig],
    ring: &UnivariateRing<PrimeField>,
    factors: &[Vec<u64>],
) -> Result<Vec<Vec<IBig>>> {
    let mut telling_bits = BITS_PER_FACTOR * factors.len() + SPARE_BITS;
    loop {
        if let Some(found) = Knapsack::new(polynomial, ring, factors, telling_bits)?.solve()? {
            return Ok(found);
        }
        telling_bits *= 2;
    }
}

struct Knapsack<'a> {
    polynomial: &'a [IBig],
    ring: UnivariateRing<PrimePower>,
    residues: Vec<UBig>,
    factors: Vec<Vec<UBig>>,
    /// The coefficients of f·g′/g have at most this many bits.
    small_bits: usize,
}

impl<'a> Knapsack<'a> {
    fn new(
        polynomial: &'a [IBig],
        image: &UnivariateRing<PrimeField>,
        factors: &[Vec<u64>],
        telling_bits: usize,
    ) -> Result<Self> {
        let prime = image.field.prime();
        let small_bits = factor_height(polynomial) + polynomial.len().ilog2() as usize + 1;
        let exponent = (small_bits + telling_bits).div_ceil(prime.ilog2() as usize);
        let ring = UnivariateRing::new(PrimePower(UBig::from(prime).pow(exponent))).budget(image.budget.clone());
        let residues: Vec<UBig> = polynomial.iter().map(|coefficient| ring.field.residue(coefficient)).collect();
        let factors = hensel::lift(image, ring.monic(&residues), factors, exponent)?;
        Ok(Self { polynomial, ring, residues, factors, small_bits })
    }

    /// `None` if the precision is too low.
    fn solve(&self) -> Result<Option<Vec<Vec<IBig>>>> {
        let ring = &self.ring;
        let count = self.factors.len();
        let mut derivatives = Vec::with_capacity(count);
        for factor in &self.factors {
            ring.budget.check()?;
            derivatives.push(ring.multiply(&ring.quotient(&self.residues, factor), &ring.derivative(factor)));
        }
        // A vector says how often each factor is taken. Its further entries are the top bits of some coefficients.
        let unit = |own: usize| (0..count).map(|index| IBig::from(u8::from(index == own)) * count).collect();
        let mut basis: Vec<Vec<IBig>> = (0..count).map(unit).collect();
        let modulus = IBig::from(&ring.field.0 >> self.small_bits);
        // Each rounding errs by less than 1: once for each factor, and once for each multiple of the modulus.
        let entry_bound = IBig::from(2 * count + 2);
        let mut squared_bound = IBig::from(count.pow(3));
        for power in (0..self.polynomial.len() - 1).rev() {
            let tops = derivatives.iter().map(|derivative| &derivative[power] >> self.small_bits);
            let tops: Vec<IBig> = tops.map(IBig::from).collect();
            for vector in &mut basis {
                let sum: IBig = vector.iter().zip(&tops).map(|(times, top)| times * top).sum();
                vector.push(sum / count);
            }
            let mut wrap = vec![IBig::ZERO; basis[0].len() - 1];
            wrap.push(modulus.clone());
            basis.insert(0, wrap);
            squared_bound += entry_bound.pow(2);
            lattice::keep_short(&mut basis, &squared_bound, &ring.budget)?;
            if let Some(found) = self.try_partition(&basis)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// There are at most as many true factors as vectors. So if that many classes give factors, each is irreducible.
    fn try_partition(&self, basis: &[Vec<IBig>]) -> Result<Option<Vec<Vec<IBig>>>> {
        let ring = &self.ring;
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for index in 0..self.factors.len() {
            match classes.iter_mut().find(|class| basis.iter().all(|vector| vector[class[0]] == vector[index])) {
                Some(class) => class.push(index),
                None => classes.push(vec![index]),
            }
        }
        if classes.len() != basis.len() {
            return Ok(None);
        }
        classes.sort_by_key(Vec::len);
        let lead = &self.residues[self.residues.len() - 1];
        let mut rest = self.polynomial.to_vec();
        let mut found = Vec::new();
        for class in &classes[..classes.len() - 1] {
            let product = class.iter().fold(ring.one(), |all, &index| ring.multiply(&all, &self.factors[index]));
            let scaled = product.iter().map(|residue| ring.field.centred(ring.field.product(residue, lead)));
            let candidate = primitive(scaled.collect());
            let Some(quotient) = exact_quotient(&rest, &candidate, &ring.budget)? else { return Ok(None) };
            rest = quotient;
            found.push(candidate);
        }
        found.push(rest);
        Ok(Some(found))
    }
}
