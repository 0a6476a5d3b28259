//! Many resultants at once by Euclid's algorithm, whose steps share their inversions.
//!
//! A polynomial's *formal* degree is its length less one, even if its leading coefficient vanishes. The resultant for
//! formal degrees is a polynomial in the coefficients, so it can be interpolated.

use crate::control::{Budget, Result};
use crate::field::Domain;

/// The resultant that is wanted is `factor` times that of `a` and `b`.
struct Euclid<E> {
    a: Vec<E>,
    b: Vec<E>,
    factor: E,
}

/// The resultant of each pair of polynomials, none of which is empty.
pub(crate) fn resultants<D: Domain>(
    field: &D,
    pairs: Vec<[Vec<D::Element>; 2]>,
    budget: &Budget,
) -> Result<Vec<D::Element>> {
    let mut all: Vec<Euclid<D::Element>> =
        pairs.into_iter().map(|[a, b]| Euclid { a, b, factor: field.one_element() }).collect();
    loop {
        budget.check()?;
        let mut inverses: Vec<D::Element> = all.iter_mut().map(|euclid| euclid.next_divisor_lead(field)).collect();
        if inverses.iter().all(|lead| field.vanishes(lead)) {
            break;
        }
        field.invert_all(&mut inverses);
        for (euclid, inverse) in all.iter_mut().zip(&inverses) {
            if !field.vanishes(inverse) {
                euclid.divide(field, inverse);
            }
        }
    }
    let finish =
        |Euclid { a, b, factor }: &Euclid<D::Element>| field.product(factor, &field.power(&b[0], a.len() as u64 - 1));
    Ok(all.iter().map(finish).collect())
}

impl<E: Clone> Euclid<E> {
    /// Makes `b` the shorter polynomial, with a nonzero lead, and returns that. Zero once `b` is a constant.
    fn next_divisor_lead<D: Domain<Element = E>>(&mut self, field: &D) -> E {
        while let [_, .., lead] = &self.b[..] {
            if self.a.len() < self.b.len() {
                if self.a.len().is_multiple_of(2) && self.b.len().is_multiple_of(2) {
                    self.factor = field.negative(&self.factor);
                }
                std::mem::swap(&mut self.a, &mut self.b);
            } else if field.vanishes(lead) {
                self.factor = field.product(&self.factor, &self.a[self.a.len() - 1]);
                self.b.pop();
            } else {
                return lead.clone();
            }
        }
        field.zero_element()
    }

    /// Replaces `a` by its remainder. Each degree that it loses gives a factor (−1)^n·lead, for b of degree n.
    fn divide<D: Domain<Element = E>>(&mut self, field: &D, inverse: &E) {
        let (lead, tail) = self.b.split_last().expect("the divisor is not empty");
        let signed_lead = if tail.len() % 2 == 1 { field.negative(lead) } else { lead.clone() };
        let minus_inverse = field.negative(inverse);
        while self.a.len() > tail.len() {
            let top = self.a.pop().expect("it is longer than the tail");
            let offset = self.a.len() - tail.len();
            field.add_multiple(&mut self.a[offset..], tail, &field.product(&top, &minus_inverse));
            self.factor = field.product(&self.factor, &signed_lead);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::control::Budget;
    use crate::field::Rational;

    #[test]
    fn resultants_are_sylvesters_determinants() {
        let pairs: [[&[i64]; 2]; 6] = [
            [&[-2, 1], &[-5, 1]],
            [&[1, 0, 1], &[-2, 0, 0, 1]],
            [&[3, 2, 0], &[1, 5]],
            [&[1, 5], &[3, 2, 0]],
            [&[3, 0], &[4, 0]],
            [&[7], &[1, 2, 3]],
        ];
        let pairs = pairs.map(|pair| pair.map(|list| list.iter().map(|&c| Rational::from(c)).collect()));
        let found = super::resultants(&Rational::from(0), pairs.into(), &Budget::new()).unwrap();
        assert_eq!(found, [-3, 5, 65, 65, 0, 49].map(Rational::from));
    }
}
