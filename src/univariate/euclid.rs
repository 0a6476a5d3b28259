//! Euclid's algorithm by the half-gcd recursion (Knuth, 1970; Schönhage, 1971), and what follows from it.
//!
//! Quotients whose degrees add up to d depend only on the top 2d + 1 coefficients. So the steps of a drop by d are
//! those of two drops by about d/2, each found from short polynomials, and joined by fast products.

use super::{UnivariateRing, integers};
use crate::control::Result;
use crate::field::Domain;

/// Two consecutive remainders, or their cofactors with respect to one input.
type Pair<E> = [Vec<E>; 2];
/// Some steps, as the cofactors with respect to the first and the second input.
type Steps<E> = [Pair<E>; 2];

impl<D: Domain> UnivariateRing<D> {
    /// The monic greatest common divisor. It fails only when the budget runs out.
    pub fn gcd(&self, a: &[D::Element], b: &[D::Element]) -> Result<Vec<D::Element>> {
        let _call = self.enter()?;
        let mut a = self.trim(a.to_vec());
        let mut b = self.trim(b.to_vec());
        if let Some(view) = self.field.as_rationals()
            && a.len().min(b.len()) > 1
        {
            let [a, b] = [a, b].map(|polynomial| Vec::from_iter(polynomial.iter().map(view.to)));
            return Ok(integers::gcd(&a, &b, &self.budget)?.into_iter().map(view.from).collect());
        }
        let degree = b.len().saturating_sub(1);
        while let Some((_, remainder)) = self.divide(&a, &b) {
            self.step(degree, degree + 1 - b.len(), degree)?;
            [a, b] = if self.finite.is_some() {
                let half = b.len() / 2;
                self.descend([b, remainder], half, &mut [])?
            } else {
                // Monic remainders keep fractions from swelling.
                [b, self.monic(&remainder)]
            };
        }
        Ok(self.monic(&a))
    }

    /// The inverse of a modulo `modulus`, which has a higher degree.
    pub(crate) fn inverse_modulo(&self, a: &[D::Element], modulus: &[D::Element]) -> Result<Option<Vec<D::Element>>> {
        let mut cofactors = [[Vec::new(), self.one()]];
        let [divisor, _] = self.descend([modulus.to_vec(), self.trim(a.to_vec())], 0, &mut cofactors)?;
        let [constant] = &divisor[..] else { return Ok(None) };
        Ok(self.field.reciprocal(constant).map(|inverse| self.scale(&cofactors[0][0], &inverse)))
    }

    /// The fraction of the least degree that is congruent to a, with a monic denominator. It is found where Euclid's
    /// algorithm meets its longest quotient (Monagan, 2004). `None` if that is linear, as all are by chance.
    pub(crate) fn fraction(&self, a: &[D::Element], modulus: &[D::Element]) -> Result<Option<Pair<D::Element>>> {
        let mut remainders = [modulus.to_vec(), self.trim(a.to_vec())];
        let mut cofactors = [[Vec::new(), self.one()]];
        let mut longest = 1;
        let mut best = remainders[1].is_empty().then(|| [Vec::new(), self.one()]);
        while !remainders[1].is_empty() && remainders[0].len() > longest + 1 {
            self.budget.check()?;
            if remainders[0].len() - remainders[1].len() > longest {
                longest = remainders[0].len() - remainders[1].len();
                best = Some([remainders[1].clone(), cofactors[0][1].clone()]);
            }
            self.plain_step(&mut remainders, &mut cofactors);
        }
        Ok(best.and_then(|parts| {
            let scale = self.field.reciprocal(parts[1].last()?)?;
            Some(parts.map(|part| self.scale(&part, &scale)))
        }))
    }

    /// The monic generator of a linearly recurrent sequence, whose degree is at most half its length.
    pub(crate) fn recurrence(&self, sequence: &[D::Element]) -> Result<Vec<D::Element>> {
        let mut cofactors = [[Vec::new(), self.one()]];
        let reversed = self.trim(sequence.iter().rev().cloned().collect());
        self.descend([self.monomial(sequence.len()), reversed], sequence.len() / 2, &mut cofactors)?;
        Ok(self.monic(&cofactors[0][1]))
    }

    /// Takes Euclid's steps until the second remainder has a degree below `target`, and applies the same steps
    /// to `followers`. The first remainder must be the longer one.
    fn descend(
        &self,
        mut pair: Pair<D::Element>,
        target: usize,
        followers: &mut [Pair<D::Element>],
    ) -> Result<Pair<D::Element>> {
        if pair[1].len() >= target + self.fast_length() && self.finite.is_some() {
            let steps = self.steps(&pair, pair[0].len() - 1 - target)?;
            self.apply_to_cofactors(&steps, followers);
            self.apply_to_remainders(&steps, &mut pair);
        }
        while pair[1].len() > target {
            self.budget.check()?;
            self.plain_step(&mut pair, followers);
        }
        Ok(pair)
    }

    fn plain_step(&self, pair: &mut Pair<D::Element>, followers: &mut [Pair<D::Element>]) {
        let (quotient, remainder) = self.divide(&pair[0], &pair[1]).expect("the second remainder is not zero");
        *pair = [std::mem::take(&mut pair[1]), remainder];
        for [a, b] in followers {
            *a = self.subtract(a, &self.multiply(&quotient, b));
            std::mem::swap(a, b);
        }
    }

    /// As many steps as lower the first remainder's degree by at most `drop`.
    fn steps(&self, pair: &Pair<D::Element>, drop: usize) -> Result<Steps<D::Element>> {
        self.budget.check()?;
        let cut = (pair[0].len() - 1).saturating_sub(2 * drop);
        let mut tops = pair.each_ref().map(|remainder| remainder.get(cut..).unwrap_or_default().to_vec());
        let target = tops[0].len() - 1 - drop;
        if drop < self.fast_length() || tops[1].len() <= target {
            let mut steps = [[self.one(), Vec::new()], [Vec::new(), self.one()]];
            while tops[1].len() > target {
                self.plain_step(&mut tops, &mut steps);
            }
            return Ok(steps);
        }
        let mut steps = self.steps(&tops, drop / 2)?;
        self.apply_to_remainders(&steps, &mut tops);
        if tops[1].len() > target {
            self.plain_step(&mut tops, &mut steps);
            let later = self.steps(&tops, tops[0].len() - 1 - target)?;
            self.apply_to_cofactors(&later, &mut steps);
        }
        Ok(steps)
    }

    /// The degree of the result is known, and all that lies above it cancels.
    fn apply_to_remainders(&self, steps: &Steps<D::Element>, pair: &mut Pair<D::Element>) {
        let count = pair[0].len() + 1 - steps[1][1].len();
        self.apply(steps, std::slice::from_mut(pair), count);
    }

    fn apply_to_cofactors(&self, steps: &Steps<D::Element>, pairs: &mut [Pair<D::Element>]) {
        if let Some(longest) = pairs.iter().flatten().map(Vec::len).max() {
            self.apply(steps, pairs, longest + steps[1][1].len() - 1);
        }
    }

    /// For results of at most `count` coefficients.
    fn apply(&self, steps: &Steps<D::Element>, pairs: &mut [Pair<D::Element>], count: usize) {
        let prepare = |pair: &Pair<D::Element>| pair.each_ref().map(|polynomial| self.prepare(polynomial, count));
        let steps = [prepare(&steps[0]), prepare(&steps[1])];
        for pair in pairs {
            let [a, b] = prepare(pair);
            for (row, result) in pair.iter_mut().enumerate() {
                *result = self.trim(self.convolve(&[[&steps[0][row], &a], [&steps[1][row], &b]], 0..count));
            }
        }
    }
}
