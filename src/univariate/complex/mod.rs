//! All complex roots of a square-free polynomial, each in a disc that is proved to hold it.
//!
//! Approximations take Newton's step, while each repels the others (Aberth, 1973). They start on the circles that the
//! sizes of the coefficients suggest (Bini, 1996), and their precision doubles as it is needed. For degree n, a root
//! lies within n·|f(z)/f′(z)| of any z. So n such discs that are disjoint hold one root each.

mod float;

pub(crate) use float::{Complex, Disc, shifted, sum_of_sizes};

use crate::control::{Budget, Result};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use float::{DOUBLE_BITS, Rough};

const FIRST_BITS: usize = 120;
/// An approximation has this many bits more than its polynomial's value, so that rounding it changes nothing.
const GUARD_BITS: usize = 8;
/// Turns the starting points off the real axis, which they could not leave otherwise.
const STARTING_ANGLE: f64 = 0.7;
/// Two numbers that share more bits are subtracted exactly, and not as doubles.
const SHARED_BITS: isize = 24;
/// Discs must stay disjoint when they grow by this many bits. Then one that meets the real axis holds the conjugate
/// of its root too, and so that is real.
const SEPARATION_BITS: f64 = 3.0;

pub(crate) struct Roots<'a> {
    polynomial: &'a [IBig],
    derivative: Vec<IBig>,
    approximations: Vec<Approximation>,
    budget: &'a Budget,
}

struct Approximation {
    /// Its radius is infinite while nothing is proved.
    disc: Disc,
    rough: Rough,
    /// The precision at which the polynomial is evaluated here.
    bits: usize,
}

/// A disc that holds one root, and no other.
pub(crate) struct Root {
    pub disc: Disc,
    pub is_real: bool,
    /// The precision that it took.
    pub bits: usize,
}

impl<'a> Roots<'a> {
    pub fn new(polynomial: &'a [IBig], budget: &'a Budget) -> Self {
        let derivative = (1..polynomial.len()).map(|power| &polynomial[power] * power).collect();
        let approximation = |rough: Rough| Approximation {
            disc: Disc { centre: rough.exact(), radius: f64::INFINITY },
            rough,
            bits: FIRST_BITS,
        };
        let approximations = starting_points(polynomial).into_iter().map(approximation).collect();
        Self { polynomial, derivative, approximations, budget }
    }

    /// All roots. The radius of root i is at most 2^`radii[i]`; each keeps its number from one call to the next.
    pub fn isolate(&mut self, radii: &[f64]) -> Result<Vec<Root>> {
        loop {
            let is_done =
                |&index: &usize| self.approximations[index].disc.radius <= radii[index] && self.is_alone(index);
            let open: Vec<usize> = (0..radii.len()).filter(|index| !is_done(index)).collect();
            if open.is_empty() {
                break;
            }
            for index in open {
                self.budget.check()?;
                self.improve(index);
            }
        }
        let root = |Approximation { disc, bits, .. }: &Approximation| {
            let imaginary = Complex { parts: [IBig::ZERO, disc.centre.parts[1].clone()], ..disc.centre };
            Root { disc: disc.clone(), is_real: imaginary.size() <= disc.radius + 1.0, bits: *bits }
        };
        Ok(self.approximations.iter().map(root).collect())
    }

    fn difference(&self, a: usize, b: usize) -> Rough {
        let [a, b] = [a, b].map(|index| &self.approximations[index]);
        let rough = a.rough.plus(-1.0, b.rough);
        if rough.exponent + SHARED_BITS > a.rough.exponent {
            rough
        } else {
            a.disc.centre.minus(&b.disc.centre).rough()
        }
    }

    /// Of two discs that are too close, the larger one must shrink.
    fn is_alone(&self, index: usize) -> bool {
        let radius = self.approximations[index].disc.radius;
        let mut others = (0..self.approximations.len()).filter(|&other| other != index);
        radius < f64::INFINITY && others.all(|other| self.difference(index, other).size() > radius + SEPARATION_BITS)
    }

    /// Takes one step, or doubles the precision if rounding hides the step.
    fn improve(&mut self, index: usize) {
        let degree = self.approximations.len();
        let bits = self.approximations[index].bits;
        let point = Disc::point(&self.approximations[index].disc.centre);
        let value = point.image(self.polynomial, bits);
        let slope = point.image(&self.derivative, bits);
        let radius = match slope.is_far_from_zero() {
            true => {
                sum_of_sizes(value.centre.size(), value.radius) - (slope.centre.size() - 1.0) + (degree as f64).log2()
            }
            false => f64::INFINITY,
        };
        if !value.is_far_from_zero() {
            self.approximations[index].disc.radius = radius;
            self.approximations[index].bits *= 2;
            return;
        }
        let others = (0..degree).filter(|&other| other != index);
        let repulsion =
            others.fold(Rough::ZERO, |sum, other| sum.plus(1.0, self.difference(index, other).reciprocal()));
        let mut divisor = slope.centre.minus(&value.centre.with_bits(DOUBLE_BITS).times(&repulsion.exact()));
        if divisor.rough().is_zero() {
            divisor = value.centre.clone();
        }
        let centre = point.centre.minus(&value.centre.over(&divisor, bits)).with_bits(bits + GUARD_BITS);
        let radius = sum_of_sizes(radius, centre.minus(&point.centre).size());
        self.approximations[index] = Approximation { rough: centre.rough(), disc: Disc { centre, radius }, bits };
    }
}

/// Each edge of the upper hull of the points (k, log |cₖ|) stands for as many roots as it is wide. Its slope tells
/// their size.
fn starting_points(polynomial: &[IBig]) -> Vec<Rough> {
    let slope = |a: usize, b: usize| (polynomial[b].bit_len() as f64 - polynomial[a].bit_len() as f64) / (b - a) as f64;
    let mut hull: Vec<usize> = Vec::new();
    for power in (0..polynomial.len()).filter(|&power| !polynomial[power].is_zero()) {
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, power)) {
            hull.pop();
        }
        hull.push(power);
    }
    let mut points = vec![Rough::ZERO; hull[0]];
    for edge in hull.windows(2) {
        let size = -slope(edge[0], edge[1]);
        let count = edge[1] - edge[0];
        for step in 0..count {
            let angle = std::f64::consts::TAU * step as f64 / count as f64 + STARTING_ANGLE * edge[1] as f64;
            let parts = [angle.cos(), angle.sin()].map(|part| part * (size - size.floor()).exp2());
            points.push(Rough::new(parts, size.floor() as isize));
        }
    }
    points
}
