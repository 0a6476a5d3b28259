//! Rational reconstruction of polynomials, whose coefficients mostly share one denominator.

use super::remainders::{Tree, WordModulus};
use crate::control::{Budget, Result, parallel};
use crate::field::{PrimeField, Rational};
use crate::kernel::word;
use crate::polynomial::{Indexed, Row};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A fraction is believed once it leaves this many bits of the modulus unused. The fresh prime catches the rest.
const MARGIN: usize = 22;

/// The images of some polynomials modulo primes, all with the supports of the first.
pub(super) struct Images {
    shape: Indexed<()>,
    primes: Vec<u64>,
    /// For each polynomial that is not done, its coefficients prime after prime.
    residues: Vec<Vec<u32>>,
    done: Vec<Option<Vec<Rational>>>,
    /// The denominator of the last polynomial that was done. That of the next one tends to be much like it.
    hint: UBig,
}

impl Images {
    pub fn new(prime: &PrimeField, first: &Indexed<u64>) -> Self {
        let supports = first.rows.iter().map(|row| Row { monomials: row.monomials.clone(), coefficients: Vec::new() });
        let (shape, count) = (first.with_rows(supports.collect()), first.rows.len());
        let mut images = Self {
            shape,
            primes: Vec::new(),
            residues: vec![Vec::new(); count],
            done: vec![None; count],
            hint: UBig::ONE,
        };
        images.add(prime, first);
        images
    }

    pub fn count(&self) -> usize {
        self.primes.len()
    }

    /// Adds an image, and returns whether it has the right supports.
    pub fn add(&mut self, prime: &PrimeField, image: &Indexed<u64>) -> bool {
        if !self.shape.has_supports_of(image) {
            return false;
        }
        self.primes.push(prime.prime());
        for ((residues, row), _) in
            self.residues.iter_mut().zip(&image.rows).zip(&self.done).filter(|(_, done)| done.is_none())
        {
            residues.extend(row.coefficients.iter().map(|&residue| residue as u32));
        }
        true
    }

    /// Reconstructs polynomials in turn until one needs more primes. Gives the result once all are done.
    pub fn reconstruct(&mut self, threads: usize, budget: &Budget) -> Result<Option<Indexed<Rational>>> {
        let (modulus, one) = (Modulus::new(&self.primes, budget)?, UBig::ONE);
        let open: Vec<usize> = (0..self.done.len()).filter(|&row| self.done[row].is_none()).collect();
        let (mut rest, mut batch) = (&open[..], 1);
        while let Some(rows) = rest.split_off(..batch.min(rest.len())).filter(|rows| !rows.is_empty()) {
            let size: usize = rows.iter().map(|&row| self.residues[row].len()).sum();
            let outcomes = parallel::map(if size < 1 << 14 { 1 } else { threads }, rows, |&row| {
                let mut starts = [&self.hint, &one].into_iter().take(if self.hint.is_one() { 1 } else { 2 });
                starts.find_map(|start| modulus.polynomial(&self.residues[row], start, budget).transpose()).transpose()
            });
            let mut stuck = false;
            for (&row, outcome) in rows.iter().zip(outcomes) {
                match outcome? {
                    Some((coefficients, denominator)) => {
                        (self.done[row], self.residues[row], self.hint) = (Some(coefficients), Vec::new(), denominator)
                    }
                    None => stuck = true,
                }
            }
            if stuck {
                return Ok(None);
            }
            batch = if threads == 1 { 1 } else { (2 * batch).min(8 * threads) };
        }
        let rows = self.shape.rows.iter().zip(&mut self.done);
        let rows = rows.map(|(shape, done)| Row {
            monomials: shape.monomials.clone(),
            coefficients: done.take().unwrap_or_default(),
        });
        Ok(Some(self.shape.with_rows(rows.collect())))
    }
}

/// The product M of some primes, prepared for Chinese remaindering.
struct Modulus<'a> {
    primes: &'a [u64],
    tree: Tree,
    /// The inverse of M/p modulo each prime p.
    inverses: Vec<u64>,
    reducers: Vec<WordModulus>,
}

impl<'a> Modulus<'a> {
    fn new(primes: &'a [u64], budget: &Budget) -> Result<Self> {
        let (tree, reducers) =
            (Tree::new(primes), primes.iter().map(|&prime| WordModulus::new(prime)).collect::<Vec<WordModulus>>());
        // Modulo p, the sum of all cofactors is the cofactor of p.
        let cofactors = tree.combine(&vec![1; primes.len()]);
        let invert = |(reducer, &prime): (&WordModulus, &u64)| {
            budget.check().map(|()| word::invert(reducer.reduce(&cofactors), prime).expect("the primes differ"))
        };
        Ok(Self { primes, inverses: reducers.iter().zip(primes).map(invert).collect::<Result<_>>()?, tree, reducers })
    }

    /// The coefficients with these residues and their least common denominator, if the modulus is large enough.
    ///
    /// Times the denominator so far, most coefficients are small integers and need no Euclidean algorithm.
    fn polynomial(&self, residues: &[u32], start: &UBig, budget: &Budget) -> Result<Option<(Vec<Rational>, UBig)>> {
        let length = residues.len() / self.primes.len();
        // A few terms give the denominator without the factors that only the start had.
        let samples = (1..=length.min(4)).map(|part| part * length / length.min(4) - 1).rev();
        let Some(samples) = self.fractions(residues, samples, start, budget)? else { return Ok(None) };
        let least = samples
            .iter()
            .fold(UBig::ONE, |least, sample| &sample.denominator / (&least).gcd(&sample.denominator) * least);
        Ok(self.fractions(residues, 0..length, &least, budget)?.map(|coefficients| (coefficients, least)))
    }

    fn fractions(
        &self,
        residues: &[u32],
        terms: impl Iterator<Item = usize>,
        start: &UBig,
        budget: &Budget,
    ) -> Result<Option<Vec<Rational>>> {
        let (length, modulus) = (residues.len() / self.primes.len(), &self.tree.product);
        let scale = |denominator: &UBig| -> Vec<u64> {
            self.reducers
                .iter()
                .zip(&self.inverses)
                .map(|(reducer, &inverse)| reducer.multiply(reducer.reduce(denominator), inverse))
                .collect()
        };
        let (mut denominator, mut scales, mut weights) = (start.clone(), scale(start), vec![0; self.primes.len()]);
        let (mut numerators, mut fractions) = (Vec::new(), Vec::with_capacity(terms.size_hint().0));
        for term in terms {
            let mut multiples = 0.5;
            for (index, ((weight, &scale), reducer)) in weights.iter_mut().zip(&scales).zip(&self.reducers).enumerate()
            {
                *weight = reducer.multiply(residues[index * length + term].into(), scale);
                multiples += f64::from(*weight as u32) * reducer.reciprocal;
            }
            let mut numerator = self.tree.centred(&weights, multiples as u64);
            if numerator.bit_len() + MARGIN > modulus.bit_len() {
                let Some((above, below)) = fraction(&numerator, modulus, budget)? else { return Ok(None) };
                lowest_terms(&mut numerators, &denominator, &mut fractions);
                (numerator, denominator) = (above, denominator * below);
                scales = scale(&denominator);
            }
            numerators.push(numerator);
            if numerators.len() == 64 || self.primes.len() > 256 {
                budget.check()?;
            }
            if numerators.len() == 64 {
                lowest_terms(&mut numerators, &denominator, &mut fractions);
            }
        }
        lowest_terms(&mut numerators, &denominator, &mut fractions);
        Ok(Some(fractions))
    }
}

/// Moves the numerators to `fractions`, in lowest terms. One gcd with their product finds all that any of them
/// shares with the denominator, and that part is usually short.
fn lowest_terms(numerators: &mut Vec<IBig>, denominator: &UBig, fractions: &mut Vec<Rational>) {
    let mut shared = denominator.clone();
    if denominator.bit_len() > 128 && !numerators.is_empty() {
        let ring = ConstDivisor::new(shared);
        let product =
            numerators.iter().fold(ring.reduce(1u8), |product, numerator| product * ring.reduce(numerator.clone()));
        shared = product.residue().gcd(denominator);
    }
    fractions.extend(numerators.drain(..).map(|numerator| match (&shared).gcd(&numerator) {
        common if common.is_one() => Rational { numerator, denominator: denominator.clone() },
        common => Rational { numerator: numerator / &common, denominator: denominator / common },
    }));
}

/// The fraction congruent to `value` at which Euclid's algorithm meets a quotient too large for chance (Monagan).
///
/// Lehmer's method takes the small quotients in bulk, from the leading words.
fn fraction(value: &IBig, modulus: &UBig, budget: &Budget) -> Result<Option<(IBig, UBig)>> {
    let (mut remainders, mut cofactors) =
        ([IBig::from(modulus.clone()), value.unsigned_abs().into()], [IBig::ZERO, value.signum()]);
    let margin = MARGIN + modulus.bit_len().ilog2() as usize;
    while !remainders[1].is_zero() {
        let shift = remainders[0].bit_len().saturating_sub(60);
        if shift > 1 << 14 {
            budget.check()?;
        }
        let [mut high, mut low] = [0, 1].map(|index| i64::try_from(&remainders[index] >> shift).expect("60 bits fit"));
        let mut steps = [[1, 0], [0, 1]];
        while low + steps[1][0] > 0 && low + steps[1][1] > 0 {
            let quotient = (high + steps[0][0]) / (low + steps[1][0]);
            if quotient != (high + steps[0][1]) / (low + steps[1][1]) || quotient >> (margin - 1) != 0 {
                break;
            }
            steps = [steps[1], [0, 1].map(|index| steps[0][index] - quotient * steps[1][index])];
            (high, low) = (low, high - quotient * low);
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
