//! Sums of bits modulo a prime, as equations in integers.
//!
//! Write the weights, up to a common factor, as small integers. A sum that is c modulo p is then c, c + p, … up to the
//! weights' total. If each weight exceeds all smaller ones together, each of those numbers is reached at most once.

use crate::field::{Domain, Finite, divide};
use crate::kernel::integer;
use dashu_int::ops::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use std::cell::OnceCell;
use std::collections::HashMap;

/// A sum that can wrap round p more often has too many candidates.
const MAX_WRAPS: usize = 1 << 6;
/// Powers of two are recognised up to this many bits past those of p.
const SPARE_BITS: usize = 8;
/// The search for solutions may take this many steps for each weight and each wrap. One is enough for binary digits.
const STEPS_PER_WEIGHT: usize = 16;

pub(crate) struct BitSums<D: Domain> {
    field: D,
    finite: Finite<D::Element>,
    integers: Integers,
}

impl<D: Domain> BitSums<D> {
    /// For a prime field. In GF(2) sums are better left to linear algebra.
    pub fn new(field: &D) -> Option<Self> {
        let finite = field.as_finite()?;
        let integers = Integers { prime: finite.prime.clone(), powers_of_two: OnceCell::new() };
        (finite.has_plain_residues(field) && finite.capped_size() > 2).then(|| Self {
            field: field.clone(),
            finite,
            integers,
        })
    }

    fn residue(&self, value: &D::Element, scale: &D::Element) -> UBig {
        integer::from_limbs(&self.finite.coordinates(&self.field.product(value, scale)))
    }

    /// The smallest integers that were found for the weights times some scale, and that scale.
    fn integer_weights(&self, weights: &[D::Element]) -> (Vec<IBig>, D::Element) {
        let field = &self.field;
        let one = field.one_element();
        let residues =
            |scale: &D::Element| -> Vec<UBig> { weights.iter().map(|weight| self.residue(weight, scale)).collect() };
        let first_scale = divide(field, &one, &weights[0]);
        if let Some((powers, shift)) = self.integers.as_powers_of_two(&residues(&first_scale)) {
            return (powers, field.product(&first_scale, &field.power(&field.integer(2), shift)));
        }
        let scales = [divide(field, &one, &weights[weights.len() - 1]), first_scale, one];
        let candidates = scales.into_iter().map(|scale| (self.integers.centred(residues(&scale)), scale));
        candidates.min_by_key(|(weights, _)| total(weights)).expect("there are three")
    }

    /// Whether it is seen that no two choices of the nonzero `weights` have one sum.
    pub fn is_injective(&self, weights: &[D::Element]) -> bool {
        let mut sizes: Vec<UBig> = self.integer_weights(weights).0.iter().map(UnsignedAbs::unsigned_abs).collect();
        sizes.sort_unstable();
        let mut reach = UBig::ZERO;
        for size in sizes {
            if size <= reach {
                return false;
            }
            reach += size;
        }
        reach < self.finite.prime
    }

    /// All choices of nonzero `weights` that add up to `target`, if they are at most `most` and quickly found.
    pub fn solutions(&self, weights: &[D::Element], target: &D::Element, most: usize) -> Option<Vec<Vec<bool>>> {
        let (weights, scale) = self.integer_weights(weights);
        self.integers.solutions(&weights, self.residue(target, &scale), most)
    }
}

fn total(weights: &[IBig]) -> UBig {
    weights.iter().map(UnsignedAbs::unsigned_abs).sum()
}

/// The half of the work that knows no field.
struct Integers {
    prime: UBig,
    /// The residues ±2^k, each with its sign and the k that is nearest to zero.
    powers_of_two: OnceCell<HashMap<UBig, (Sign, isize)>>,
}

impl Integers {
    fn centred(&self, residues: Vec<UBig>) -> Vec<IBig> {
        let centre = |residue: UBig| {
            if &residue * 2u8 > self.prime { IBig::from(residue) - &self.prime } else { residue.into() }
        };
        residues.into_iter().map(centre).collect()
    }

    /// If all are ±2^k: those numbers times the least power of two that makes them integers, and its exponent.
    fn as_powers_of_two(&self, residues: &[UBig]) -> Option<(Vec<IBig>, u64)> {
        let table = self.powers_of_two.get_or_init(|| self.tabulate());
        let powers: Vec<(Sign, isize)> =
            residues.iter().map(|residue| table.get(residue).copied()).collect::<Option<_>>()?;
        let lowest = powers.iter().map(|power| power.1).min()?;
        let integers =
            powers.iter().map(|&(sign, exponent)| IBig::from_parts(sign, UBig::ONE << (exponent - lowest) as usize));
        Some((integers.collect(), lowest.unsigned_abs() as u64))
    }

    fn tabulate(&self) -> HashMap<UBig, (Sign, isize)> {
        let mut table = HashMap::new();
        let mut doubled = UBig::ONE;
        let mut halved = UBig::ONE;
        for exponent in 0..(self.prime.bit_len() + SPARE_BITS) as isize {
            for (residue, exponent) in [(&doubled, exponent), (&halved, -exponent)] {
                table.entry(residue.clone()).or_insert((Sign::Positive, exponent));
                table.entry(&self.prime - residue).or_insert((Sign::Negative, exponent));
            }
            doubled = (doubled << 1) % &self.prime;
            halved = if halved.bit(0) { (halved + &self.prime) >> 1 } else { halved >> 1 };
        }
        table
    }

    fn solutions(&self, weights: &[IBig], target: UBig, most: usize) -> Option<Vec<Vec<bool>>> {
        let total = total(weights);
        let wraps = usize::try_from(&total / &self.prime).ok()?;
        if wraps > MAX_WRAPS {
            return None;
        }
        // The bit of a negative weight is read the other way round.
        let negative: IBig = weights.iter().filter(|weight| weight.sign() == Sign::Negative).sum();
        let least_target = (IBig::from(target) - negative).rem_euclid(IBig::from(self.prime.clone()));
        let mut sizes: Vec<(UBig, usize)> = weights.iter().map(UnsignedAbs::unsigned_abs).zip(0..).collect();
        sizes.sort_unstable();
        // What the first k weights can reach.
        let mut reaches = vec![UBig::ZERO];
        for (size, _) in &sizes {
            reaches.push(&reaches[reaches.len() - 1] + size);
        }
        // Each has the number of weights that are still open, what they must add up to, and the last choice.
        let targets = (0..=wraps).map(|wrap| &least_target + &self.prime * wrap);
        let mut pending: Vec<(usize, UBig, bool)> = targets.map(|target| (sizes.len(), target, false)).collect();
        let mut steps_left = STEPS_PER_WEIGHT * (weights.len() + 1) * (wraps + 1);
        let mut choices = vec![false; weights.len()];
        let mut found = Vec::new();
        while let Some((open, rest, is_taken)) = pending.pop() {
            if rest > reaches[open] {
                continue;
            }
            steps_left = steps_left.checked_sub(1)?;
            if let Some(&(_, position)) = sizes.get(open) {
                choices[position] = is_taken != (weights[position].sign() == Sign::Negative);
            }
            if open == 0 {
                found.push(choices.clone());
                if found.len() > most {
                    return None;
                }
                continue;
            }
            let size = &sizes[open - 1].0;
            if rest >= *size {
                pending.push((open - 1, &rest - size, true));
            }
            pending.push((open - 1, rest, false));
        }
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Rng;
    use crate::field::PrimeField;

    #[test]
    fn solutions_are_those_of_trying_all_choices() {
        let rng = &mut Rng::new(3);
        let mut solved = 0;
        for prime in [3, 13, 31, 257, 65521].repeat(40) {
            let field = PrimeField::new(prime).unwrap();
            let scale = 1 + rng.below(prime - 1);
            let weight =
                |power| field.product(&scale, &field.integer([1i64, -1, 1, 7][rng.below(4) as usize] << power));
            let weights: Vec<u64> = (0..6).rev().map(weight).collect();
            let sum =
                |choices: &[bool]| weights.iter().zip(choices).map(|(w, &c)| w * u64::from(c)).sum::<u64>() % prime;
            let all: Vec<Vec<bool>> = (0..64).map(|n| (0..6).rev().map(|bit| n >> bit & 1 == 1).collect()).collect();
            let target = sum(&all[rng.below(64) as usize]);
            if let Some(mut found) = BitSums::new(&field).unwrap().solutions(&weights, &target, 64) {
                found.sort();
                assert_eq!(found, all.into_iter().filter(|choices| sum(choices) == target).collect::<Vec<_>>());
                solved += 1;
            }
        }
        assert!(solved > 150);
    }
}
