//! Euclid's algorithm by the half-gcd recursion, and what follows from it.

use super::UnivariateRing;
use crate::control::Result;
use crate::field::Domain;

/// Below this drop in degree, plain steps are faster than the recursion.
const PLAIN_DROP: usize = 32;

/// Two consecutive remainders, or their cofactors with respect to one input.
type Pair<E> = [Vec<E>; 2];

impl<D: Domain> UnivariateRing<D> {
    /// The monic greatest common divisor. It fails only when the budget runs out.
    pub fn gcd(&self, a: &[D::Element], b: &[D::Element]) -> Result<Vec<D::Element>> {
        let _call = self.enter()?;
        let mut a = self.trim(a.to_vec());
        let mut b = self.trim(b.to_vec());
        while let Some((_, remainder)) = self.divide(&a, &b) {
            self.budget.check()?;
            // Monic remainders keep rational coefficients from swelling.
            let remainder = if self.finite.is_some() { remainder } else { self.monic(&remainder) };
            let half = if self.finite.is_some() { b.len() / 2 } else { b.len() };
            [a, b] = self.descend([b, remainder], half, &mut [])?;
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
        while pair[1].len() > target {
            self.budget.check()?;
            let degree = pair[0].len() - 1;
            let drop = (degree - target).div_ceil(2).min(degree / 2);
            if drop >= PLAIN_DROP && pair[1].len() > degree - drop && self.finite.is_some() {
                // The quotients of a drop by d depend on the top 2d coefficients alone.
                let tops = [0, 1].map(|index| pair[index][degree - 2 * drop..].to_vec());
                let mut steps = [[self.one(), Vec::new()], [Vec::new(), self.one()]];
                self.descend(tops, drop, &mut steps)?;
                for [a, b] in followers.iter_mut().chain([&mut pair]) {
                    [*a, *b] = [0, 1]
                        .map(|row| self.add(&self.multiply(&steps[0][row], a), &self.multiply(&steps[1][row], b)));
                }
            } else if let Some((quotient, remainder)) = self.divide(&pair[0], &pair[1]) {
                pair = [std::mem::take(&mut pair[1]), remainder];
                for [a, b] in followers.iter_mut() {
                    *a = self.subtract(a, &self.multiply(&quotient, b));
                    std::mem::swap(a, b);
                }
            }
        }
        Ok(pair)
    }
}
