//! Rational reconstruction of polynomials, whose coefficients mostly share one denominator.

use super::remainders::{Tree, WordModulus};
use crate::control::{Budget, Result, parallel};
use crate::field::{PrimeField, Rational};
use crate::kernel::word;
use crate::polynomial::{Indexed, Supports};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A fraction is believed once it leaves this many bits of the modulus unused. The fresh prime catches the rest.
const MARGIN: usize = 22;
/// Fewer residues are not worth another thread.
const PARALLEL_RESIDUES: usize = 1 << 14;
/// Threads take ever more polynomials at a time, up to this many each. All after a stuck one are wasted work.
const POLYNOMIALS_PER_THREAD: usize = 8;
/// The terms that show the denominator of a polynomial.
const PROBED_TERMS: usize = 4;
/// The numerators that share one gcd. That saves nothing for a denominator that needs no allocation.
const SHARED_GCD_TERMS: usize = 64;
const SHORT_DENOMINATOR_BITS: usize = 128;
/// With more primes, or more bits, one step is long enough to ask the budget each time.
const POLLED_PRIMES: usize = 256;
const POLLED_BITS: usize = 1 << 14;
/// Lehmer's method works on this many leading bits, which leave room for its cofactors in a word.
const LEADING_BITS: usize = 60;

/// The images of some polynomials modulo primes, all with the supports of the first.
pub(crate) struct Residues {
    supports: Supports,
    primes: Vec<u64>,
    /// For each polynomial that is not done, its coefficients prime after prime.
    residues: Vec<Vec<u32>>,
    done: Vec<Option<Vec<Rational>>>,
    /// The denominator of the last polynomial that was done. That of the next one tends to be much like it.
    hint: UBig,
}

impl Residues {
    pub fn new(field: &PrimeField, first: &Indexed<u64>) -> Self {
        let mut residues = Self {
            supports: first.supports.clone(),
            primes: Vec::new(),
            residues: vec![Vec::new(); first.len()],
            done: vec![None; first.len()],
            hint: UBig::ONE,
        };
        residues.add(field, first);
        residues
    }

    /// Adds an image, and returns whether it has the right supports.
    pub fn add(&mut self, field: &PrimeField, image: &Indexed<u64>) -> bool {
        if self.supports != image.supports {
            return false;
        }
        self.primes.push(field.prime());
        for (polynomial, coefficients) in image.coefficients.iter().enumerate() {
            if self.done[polynomial].is_none() {
                self.residues[polynomial].extend(coefficients.iter().map(|&residue| residue as u32));
            }
        }
        true
    }

    /// Reconstructs polynomials in turn until one needs more primes. Gives the result once all are done.
    pub fn reconstruct(&mut self, threads: usize, budget: &Budget) -> Result<Option<Indexed<Rational>>> {
        let product = PrimeProduct::new(&self.primes, budget)?;
        let open: Vec<usize> = (0..self.done.len()).filter(|&polynomial| self.done[polynomial].is_none()).collect();
        let mut rest = &open[..];
        let mut batch_length = 1;
        while !rest.is_empty() {
            let (batch, later) = rest.split_at(batch_length.min(rest.len()));
            let size: usize = batch.iter().map(|&polynomial| self.residues[polynomial].len()).sum();
            let outcomes =
                parallel::map(parallel::threads_for(size, PARALLEL_RESIDUES, threads), batch, |&polynomial| {
                    match product.polynomial(&self.residues[polynomial], &self.hint, budget)? {
                        None if !self.hint.is_one() => {
                            product.polynomial(&self.residues[polynomial], &UBig::ONE, budget)
                        }
                        outcome => Ok(outcome),
                    }
                });
            for (&polynomial, outcome) in batch.iter().zip(outcomes) {
                if let Some((coefficients, denominator)) = outcome? {
                    self.done[polynomial] = Some(coefficients);
                    self.residues[polynomial] = Vec::new();
                    self.hint = denominator;
                }
            }
            if batch.iter().any(|&polynomial| self.done[polynomial].is_none()) {
                return Ok(None);
            }
            if threads > 1 {
                batch_length = (2 * batch_length).min(POLYNOMIALS_PER_THREAD * threads);
            }
            rest = later;
        }
        let coefficients = self.done.iter_mut().filter_map(Option::take).collect();
        Ok(Some(Indexed { supports: self.supports.clone(), coefficients }))
    }
}

/// The product M of some primes, prepared for Chinese remaindering.
struct PrimeProduct<'a> {
    primes: &'a [u64],
    tree: Tree,
    /// The inverse of M/p modulo each prime p.
    inverses: Vec<u64>,
    moduli: Vec<WordModulus>,
}

impl<'a> PrimeProduct<'a> {
    fn new(primes: &'a [u64], budget: &Budget) -> Result<Self> {
        let tree = Tree::new(primes);
        let moduli = primes.iter().map(|&prime| WordModulus::new(prime)).collect::<Vec<WordModulus>>();
        // Modulo p, the sum of all cofactors is the cofactor of p.
        let cofactors = tree.combine(&vec![1; primes.len()]);
        let invert = |(prime_modulus, &prime): (&WordModulus, &u64)| {
            budget.check().map(|()| word::invert(prime_modulus.reduce(&cofactors), prime).expect("the primes differ"))
        };
        Ok(Self { primes, inverses: moduli.iter().zip(primes).map(invert).collect::<Result<_>>()?, tree, moduli })
    }

    /// The coefficients with these residues and their least common denominator, if the modulus is large enough.
    ///
    /// Times the denominator so far, most coefficients are small integers and need no Euclidean algorithm.
    fn polynomial(&self, residues: &[u32], start: &UBig, budget: &Budget) -> Result<Option<(Vec<Rational>, UBig)>> {
        let length = residues.len() / self.primes.len();
        // A few terms give the denominator without the factors that only the start had.
        let samples = (1..=length.min(PROBED_TERMS)).map(|part| part * length / length.min(PROBED_TERMS) - 1).rev();
        let mut least = UBig::ONE;
        let mut raise_least = |numerators: &mut Vec<IBig>, denominator: &UBig| {
            let common = numerators.drain(..).fold(denominator.clone(), |common, numerator| common.gcd(numerator));
            let own = denominator / common;
            least = &own / (&least).gcd(&own) * &least;
        };
        if !self.numerators(residues, samples, start, budget, &mut raise_least)? {
            return Ok(None);
        }
        let mut fractions = Vec::with_capacity(length);
        let mut keep =
            |numerators: &mut Vec<IBig>, denominator: &UBig| lowest_terms(numerators, denominator, &mut fractions);
        Ok(self.numerators(residues, 0..length, &least, budget, &mut keep)?.then_some((fractions, least)))
    }

    /// Hands runs of numerators to `take`, each with its common denominator. Returns whether all were found.
    fn numerators(
        &self,
        residues: &[u32],
        terms: impl Iterator<Item = usize>,
        start: &UBig,
        budget: &Budget,
        take: &mut dyn FnMut(&mut Vec<IBig>, &UBig),
    ) -> Result<bool> {
        let length = residues.len() / self.primes.len();
        let modulus = &self.tree.product;
        let scale = |denominator: &UBig| -> Vec<u64> {
            self.moduli
                .iter()
                .zip(&self.inverses)
                .map(|(prime_modulus, &inverse)| prime_modulus.multiply(prime_modulus.reduce(denominator), inverse))
                .collect()
        };
        let mut denominator = start.clone();
        let mut scales = scale(start);
        let mut weights = vec![0; self.primes.len()];
        let mut numerators = Vec::new();
        for term in terms {
            // The half rounds the sum to the nearest integer.
            let mut multiples = 0.5;
            for (index, ((weight, &scale), prime_modulus)) in
                weights.iter_mut().zip(&scales).zip(&self.moduli).enumerate()
            {
                *weight = prime_modulus.multiply(residues[index * length + term].into(), scale);
                multiples += f64::from(*weight as u32) * prime_modulus.reciprocal;
            }
            let mut numerator = self.tree.centred(&weights, multiples as u64);
            if numerator.bit_len() + MARGIN > modulus.bit_len() {
                let Some((above, below)) = fraction(&numerator, modulus, budget)? else { return Ok(false) };
                take(&mut numerators, &denominator);
                numerator = above;
                denominator *= below;
                scales = scale(&denominator);
            }
            numerators.push(numerator);
            if numerators.len() == SHARED_GCD_TERMS || self.primes.len() > POLLED_PRIMES {
                budget.check()?;
            }
            if numerators.len() == SHARED_GCD_TERMS {
                take(&mut numerators, &denominator);
            }
        }
        take(&mut numerators, &denominator);
        Ok(true)
    }
}

/// Moves the numerators to `fractions`, in lowest terms. One gcd with their product finds all that any of them
/// shares with the denominator, and that part is usually short.
fn lowest_terms(numerators: &mut Vec<IBig>, denominator: &UBig, fractions: &mut Vec<Rational>) {
    // An integer, such as the leading 1, shares all of it, and so is kept out of the product.
    let is_integer: Vec<bool> = numerators.iter().map(|numerator| (numerator % denominator).is_zero()).collect();
    let mut shared = denominator.clone();
    if denominator.bit_len() > SHORT_DENOMINATOR_BITS && !numerators.is_empty() {
        let ring = ConstDivisor::new(shared);
        let mut product = ring.reduce(1u8);
        for (numerator, _) in numerators.iter().zip(&is_integer).filter(|(_, is_integer)| !**is_integer) {
            product *= ring.reduce(numerator.clone());
        }
        shared = product.residue().gcd(denominator);
    }
    for (numerator, is_integer) in numerators.drain(..).zip(is_integer) {
        let common = if is_integer { denominator.clone() } else { (&shared).gcd(&numerator) };
        fractions.push(match common.is_one() {
            true => Rational { numerator, denominator: denominator.clone() },
            false => Rational { numerator: numerator / &common, denominator: denominator / common },
        });
    }
}

/// The fraction congruent to `value` at which Euclid's algorithm meets a quotient too large for chance (Monagan, 2004).
///
/// Lehmer's method takes the small quotients in bulk, from the leading words.
fn fraction(value: &IBig, modulus: &UBig, budget: &Budget) -> Result<Option<(IBig, UBig)>> {
    let mut remainders = [IBig::from(modulus.clone()), value.unsigned_abs().into()];
    let mut cofactors = [IBig::ZERO, value.signum()];
    let margin = MARGIN + modulus.bit_len().ilog2() as usize;
    while !remainders[1].is_zero() {
        let shift = remainders[0].bit_len().saturating_sub(LEADING_BITS);
        if shift > POLLED_BITS {
            budget.check()?;
        }
        let [mut high, mut low] =
            [0, 1].map(|index| i64::try_from(&remainders[index] >> shift).expect("the leading bits fit"));
        let mut steps = [[1, 0], [0, 1]];
        while low + steps[1][0] > 0 && low + steps[1][1] > 0 {
            let quotient = (high + steps[0][0]) / (low + steps[1][0]);
            if quotient != (high + steps[0][1]) / (low + steps[1][1]) || quotient >> (margin - 1) != 0 {
                break;
            }
            steps = [steps[1], [0, 1].map(|index| steps[0][index] - quotient * steps[1][index])];
            let remainder = high - quotient * low;
            high = low;
            low = remainder;
        }
        if steps[0][1] != 0 {
            for pair in [&mut remainders, &mut cofactors] {
                *pair = steps.map(|step| &pair[0] * step[0] + &pair[1] * step[1]);
            }
            continue;
        }
        let (quotient, remainder) = (&remainders[0]).div_rem(&remainders[1]);
        if quotient.bit_len() >= margin {
            return Ok(Some((&remainders[1] * cofactors[1].signum(), (&cofactors[1]).unsigned_abs())));
        }
        remainders = [std::mem::take(&mut remainders[1]), remainder];
        cofactors = [cofactors[1].clone(), &cofactors[0] - quotient * &cofactors[1]];
    }
    Ok(None)
}
