//! Roots by tangent Graeffe steps (Grenet, van der Hoeven and Lecerf, 2016), for fields where 2^s divides q − 1.
//!
//! A step squares all roots: it turns f(x) = e(x²) + x·o(x²) into e² − x·o². After s steps the roots in the field lie
//! in a subgroup 2^s times as small, where they are cheap to find. The steps are done on f + εf′ with ε² = 0, whose
//! roots are a − ε. If they give g + εh, and y = a^(2^s) is a simple root of g, then a = 2^s·y·g′(y)/h(y).

use super::UnivariateRing;
use super::roots::CANDIDATES_PER_COEFFICIENT;
use crate::control::Result;
use crate::field::{Domain, Finite, divide};
use dashu_int::ops::BitTest;

/// With a lower degree a step is no cheaper than the squaring modulo f that it saves.
const LEAST_DEGREE: usize = 64;
/// The steps must take one in this many bits of q, or they save too little to be worth a failure.
const BITS_PER_STEP: usize = 4;
/// Each root costs two evaluations. With more, a gcd is cheaper.
const MOST_ROOTS: usize = 256;

impl<D: Domain> UnivariateRing<D> {
    /// The roots of a monic polynomial that does not vanish at zero. `None` if the steps would not pay, or if they
    /// have made two roots equal.
    pub(super) fn roots_by_graeffe_steps(
        &self,
        f: &[D::Element],
        finite: &Finite<D::Element>,
    ) -> Result<Option<Vec<D::Element>>> {
        let field = &self.field;
        let group_order = finite.size() - 1u8;
        let useful_steps = (&group_order / (CANDIDATES_PER_COEFFICIENT * f.len())).bit_len();
        let steps = group_order.trailing_zeros().unwrap_or(0).min(useful_steps);
        if f.len() <= LEAST_DEGREE || BITS_PER_STEP * steps < group_order.bit_len() {
            return Ok(None);
        }
        let mut pair = [f.to_vec(), self.derivative(f)];
        for step in 0..steps {
            self.step(f.len() - 1, step, steps)?;
            pair = self.graeffe_step(&pair);
        }
        let [g, half_h] = pair;
        let powers = self.roots_of_order(&self.monic(&g), &(group_order >> steps), finite)?;
        if powers.len() > MOST_ROOTS {
            return Ok(None);
        }
        let derivative = self.derivative(&g);
        let mut roots = Vec::with_capacity(powers.len());
        for y in powers {
            self.budget.check()?;
            let slope = self.evaluate(&derivative, &y);
            if field.vanishes(&slope) {
                return Ok(None);
            }
            roots.push(divide(field, &field.product(&y, &slope), &self.evaluate(&half_h, &y)));
        }
        Ok(Some(roots))
    }

    /// It leaves out a factor 2 of h, which cancels the 2^s of the formula.
    fn graeffe_step(&self, [g, h]: &[Vec<D::Element>; 2]) -> [Vec<D::Element>; 2] {
        let count = g.len();
        let part =
            |a: &[D::Element], first: usize| -> Vec<D::Element> { a.iter().skip(first).step_by(2).cloned().collect() };
        let even = self.prepare(&part(g, 0), count);
        let mut minus_x_odd = vec![self.field.zero_element()];
        minus_x_odd.extend(g.iter().skip(1).step_by(2).map(|coefficient| self.field.negative(coefficient)));
        let minus_x_odd = self.prepare(&minus_x_odd, count);
        let odd = self.prepare(&part(g, 1), count);
        let next_g = self.convolve(&[[&even, &even], [&minus_x_odd, &odd]], 0..count);
        drop(odd);
        let [h_even, h_odd] = [0, 1].map(|first| self.prepare(&part(h, first), count));
        [next_g, self.convolve(&[[&even, &h_even], [&minus_x_odd, &h_odd]], 0..count - 1)]
    }
}
