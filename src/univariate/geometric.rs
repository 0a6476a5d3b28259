//! Evaluation and interpolation at the points 1, g, g², …, for one and two products (Bluestein, 1970; Bostan and
//! Schost, 2005).
//!
//! With T(n) = n(n − 1)/2 we have i·k = T(i + k) − T(i) − T(k). So the values Σ fᵢ·g^(ik) are a convolution.

use super::UnivariateRing;
use super::product::Prepared;
use crate::control::Rng;
use crate::field::{Domain, Finite, large_power};

/// The first `count` powers of one element, which are distinct.
pub(crate) struct Progression<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    pub ratio: D::Element,
    count: usize,
}

/// Evaluates polynomials of at most `length` coefficients.
pub(crate) struct Evaluator<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    length: usize,
    count: usize,
    /// All g^T(n), and the first g^−T(n).
    rising: Prepared<D::Element>,
    falling: Vec<D::Element>,
}

/// Lagrange's formula is P(x)·Σ cᵢ/(x − gⁱ), where P vanishes at the points and cᵢ is value i over P′(gⁱ). As a series
/// in 1/x, the sum has the coefficients Σ cᵢ·g^(ik): they are the values of the polynomial c.
pub(crate) struct Interpolator<'a, D: Domain> {
    evaluator: Evaluator<'a, D>,
    /// Each 1/P′(gⁱ).
    weights: Vec<D::Element>,
    /// P without its constant, highest coefficient first.
    vanishing: Prepared<D::Element>,
}

/// g^T(n) for each n below `count`.
fn triangular_powers<D: Domain>(field: &D, ratio: &D::Element, count: usize) -> Vec<D::Element> {
    let mut powers = Vec::with_capacity(count);
    let mut power = field.one_element();
    let mut step = field.one_element();
    for _ in 0..count {
        powers.push(power.clone());
        power = field.product(&power, &step);
        step = field.product(&step, ratio);
    }
    powers
}

fn multiply_entries<D: Domain>(field: &D, a: &mut [D::Element], b: &[D::Element]) {
    for (a, b) in a.iter_mut().zip(b) {
        *a = field.product(a, b);
    }
}

impl<'a, D: Domain> Progression<'a, D> {
    /// The field must be finite, with more than `count` + 1 elements. The ratio's order is then above `count`.
    pub fn new(ring: &'a UnivariateRing<D>, count: usize) -> Self {
        let field = &ring.field;
        let finite = ring.finite.as_ref().expect("the field is finite");
        assert!(finite.capped_size() > count as u64 + 1, "the field has too few points");
        let one = field.one_element();
        let mut rng = Rng::new(0);
        loop {
            let ratio = finite.random(&mut rng);
            let mut powers =
                std::iter::successors(Some(ratio.clone()), |power| Some(field.product(power, &ratio))).take(count);
            if !field.vanishes(&ratio) && powers.all(|power| power != one) {
                return Self { ring, ratio, count };
            }
        }
    }

    /// The points with the exponents in `range`.
    pub fn points(&self, range: std::ops::Range<usize>) -> Vec<D::Element> {
        let field = &self.ring.field;
        let first = field.power(&self.ratio, range.start as u64);
        std::iter::successors(Some(first), |point| Some(field.product(point, &self.ratio))).take(range.len()).collect()
    }

    pub fn evaluator(&self, length: usize) -> Evaluator<'a, D> {
        let Self { ring, ref ratio, count } = *self;
        let length = length.max(1);
        let inverse = ring.field.reciprocal(ratio).expect("the ratio is not zero");
        let rising = ring.prepare(&triangular_powers(&ring.field, ratio, length + count - 1), length + count - 1);
        Evaluator { ring, length, count, rising, falling: triangular_powers(&ring.field, &inverse, length.max(count)) }
    }

    pub fn interpolator(&self) -> Interpolator<'a, D> {
        let field = &self.ring.field;
        let n = self.count;
        let evaluator = self.evaluator(n);
        // With u(k) = (g − 1)(g² − 1)…(g^k − 1), these are the 1/u(k).
        let mut inverses = vec![field.one_element()];
        for point in self.points(1..n + 1) {
            inverses
                .push(field.product(&inverses[inverses.len() - 1], &field.difference(&point, &field.one_element())));
        }
        let last = inverses[n].clone();
        field.invert_all(&mut inverses);
        // Both formulas have the factors (−1)^k·g^T(k)/u(k).
        let mut shared = triangular_powers(field, &self.ratio, n);
        multiply_entries(field, &mut shared, &inverses);
        for factor in shared.iter_mut().skip(1).step_by(2) {
            *factor = field.negative(factor);
        }
        let vanishing: Vec<D::Element> =
            (0..n).map(|k| field.product(&field.product(&shared[k], &inverses[n - k]), &last)).collect();
        let scale = &evaluator.falling[n - 1];
        let weights = (0..n).map(|i| field.product(&field.product(&shared[n - 1 - i], &inverses[i]), scale)).collect();
        Interpolator { evaluator, weights, vanishing: self.ring.prepare(&vanishing, 2 * n - 1) }
    }
}

impl<D: Domain> Evaluator<'_, D> {
    pub fn values(&self, polynomial: &[D::Element]) -> Vec<D::Element> {
        let Self { ring, length, count, .. } = *self;
        let field = &ring.field;
        if polynomial.len() <= 1 {
            return vec![polynomial.first().cloned().unwrap_or_else(|| field.zero_element()); count];
        }
        let mut reversed = polynomial.to_vec();
        multiply_entries(field, &mut reversed, &self.falling);
        reversed.resize(length, field.zero_element());
        reversed.reverse();
        let end = length + count - 1;
        let mut values = ring.convolve(&[[&ring.prepare(&reversed, end), &self.rising]], length - 1..end);
        multiply_entries(field, &mut values, &self.falling);
        values
    }
}

impl<D: Domain> Interpolator<'_, D> {
    /// The polynomial of the least degree with a value for each point.
    pub fn polynomial(&self, mut values: Vec<D::Element>) -> Vec<D::Element> {
        let ring = self.evaluator.ring;
        let n = self.weights.len();
        if values.iter().all(|value| *value == values[0]) {
            return ring.trim(values[..1].to_vec());
        }
        multiply_entries(&ring.field, &mut values, &self.weights);
        let series = ring.prepare(&self.evaluator.values(&values), 2 * n - 1);
        let mut polynomial = ring.convolve(&[[&series, &self.vanishing]], 0..n);
        polynomial.reverse();
        ring.trim(polynomial)
    }
}

/// The prime factors, with their multiplicities.
pub(super) fn prime_factors(mut number: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    let mut divisor = 2;
    while divisor * divisor <= number {
        if number.is_multiple_of(divisor) {
            factors.push(divisor);
            number /= divisor;
        } else {
            divisor += 1;
        }
    }
    factors.extend((number > 1).then_some(number));
    factors
}

impl<D: Domain> UnivariateRing<D> {
    /// The subgroup of this order, which divides q − 1.
    pub(super) fn subgroup(&self, order: usize, finite: &Finite<D::Element>) -> Progression<'_, D> {
        let field = &self.field;
        let index = (finite.size() - 1u8) / order;
        let primes = prime_factors(order as u64);
        let mut rng = Rng::new(0);
        loop {
            let ratio = large_power(field, &finite.random(&mut rng), &index);
            let has_lower_order =
                primes.iter().any(|prime| field.power(&ratio, order as u64 / prime) == field.one_element());
            if !has_lower_order && !field.vanishes(&ratio) {
                return Progression { ring: self, ratio, count: order };
            }
        }
    }

    pub(super) fn zeros_in_subgroup(
        &self,
        a: &[D::Element],
        order: usize,
        finite: &Finite<D::Element>,
    ) -> Vec<D::Element> {
        let subgroup = self.subgroup(order, finite);
        let wrapped = self.wrap(a, order.min(a.len()));
        let values = subgroup.evaluator(wrapped.len()).values(&wrapped);
        let zeros = subgroup.points(0..order).into_iter().zip(values).filter(|(_, value)| self.field.vanishes(value));
        zeros.map(|(point, _)| point).collect()
    }
}
