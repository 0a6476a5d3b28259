//! Standard polynomial systems in the variables of any ring, for tests, benchmarks and trials.
//!
//! ```
//! use escalier::{prelude::*, systems};
//!
//! let ring = Ring::<Rational, DegRevLex, 3>::new(["x", "y", "z"]);
//! assert_eq!(systems::cyclic(&ring), ring.parse_system("x + y + z, x*y + y*z + z*x, x*y*z - 1")?);
//! # Ok::<(), escalier::Error>(())
//! ```

use crate::control::Rng;
use crate::field::Domain;
use crate::monomial::MonomialRepr;
use crate::polynomial::{Element, Polynomial, PolynomialRing};

/// The sum of terms, each an integer and a list of variables.
fn sum<R: PolynomialRing>(ring: &R, terms: impl IntoIterator<Item = (i64, Vec<usize>)>) -> Polynomial<R> {
    ring.polynomial(
        terms
            .into_iter()
            .map(|(coefficient, variables)| (product(ring, &variables), ring.field().integer(coefficient))),
    )
}

fn product<R: PolynomialRing>(ring: &R, variables: &[usize]) -> R::Monomial {
    let mut exponents = vec![0; ring.variable_count()];
    for &variable in variables.iter() {
        exponents[variable] += 1;
    }
    R::Monomial::from_exponents(&exponents[..])
}

/// The cyclic n-roots: for each k < n the sum of all products of k neighbours, and the product of all less 1.
pub fn cyclic<R: PolynomialRing>(ring: &R) -> Vec<Polynomial<R>> {
    let n = ring.variable_count();
    let sums = (1..n).map(|k| sum(ring, (0..n).map(|i| (1, (i..i + k).map(|j| j % n).collect()))));
    sums.chain([sum(ring, [(1, (0..n).collect()), (-1, vec![])])]).collect()
}

/// Katsura's system from magnetism: one linear equation and n − 1 quadrics, with 2^(n−1) solutions.
pub fn katsura<R: PolynomialRing>(ring: &R) -> Vec<Polynomial<R>> {
    let n = ring.variable_count();
    let span = || 1 - n as isize..n as isize;
    let linear = sum(ring, span().map(|i| (1, vec![i.unsigned_abs()])).chain([(-1, vec![])]));
    let quadric = |m: usize| {
        let products = span().map(|i| (1, vec![i.unsigned_abs(), i.abs_diff(m as isize)])).filter(|term| term.1[1] < n);
        sum(ring, products.chain([(-1, vec![m])]))
    };
    std::iter::once(linear).chain((0..n.saturating_sub(1)).map(quadric)).collect()
}

/// Morgan's system from economics, with 2^(n−2) solutions.
pub fn eco<R: PolynomialRing>(ring: &R) -> Vec<Polynomial<R>> {
    let last = ring.variable_count().saturating_sub(1);
    let cubic = |k: usize| {
        let products = (0..last - k - 1).map(|i| (1, vec![i, i + k + 1, last]));
        sum(ring, products.chain([(1, vec![k, last]), (-(k as i64) - 1, vec![])]))
    };
    (0..last).map(cubic).chain([sum(ring, (0..last).map(|i| (1, vec![i])).chain([(1, vec![])]))]).collect()
}

/// Noonburg's neural network: sparse cubics with 3^n − 2n solutions.
pub fn noon<R: PolynomialRing>(ring: &R) -> Vec<Polynomial<R>> {
    let n = ring.variable_count();
    let cubic = |x: usize| {
        sum(ring, (0..n).filter(|&y| y != x).map(|y| (10, vec![x, y, y])).chain([(-11, vec![x]), (10, vec![])]))
    };
    (0..n).map(cubic).collect()
}

/// Reimer's system: alternating power sums of the degrees 2 to n + 1.
pub fn reimer<R: PolynomialRing>(ring: &R) -> Vec<Polynomial<R>> {
    let n = ring.variable_count();
    let powers = |degree: usize| (0..n).map(move |i| (if i % 2 == 0 { 2 } else { -2 }, vec![i; degree]));
    (2..n + 2).map(|degree| sum(ring, powers(degree).chain([(-1, vec![])]))).collect()
}

/// `count` dense random quadrics, and a random point at which they all vanish.
pub fn random_quadrics<R: PolynomialRing>(ring: &R, count: usize, seed: u64) -> (Vec<Polynomial<R>>, Vec<Element<R>>) {
    let field = ring.field();
    let finite = ring.field().as_finite();
    let n = ring.variable_count();
    let mut rng = Rng::new(seed);
    let mut draw = || {
        finite
            .as_ref()
            .map(|finite| finite.random(&mut rng))
            .unwrap_or_else(|| field.integer(rng.below(199) as i64 - 99))
    };
    let point: Vec<Element<R>> = (0..n).map(|_| draw()).collect();
    let mut quadric = || {
        let mut terms = Vec::new();
        let mut constant = field.zero_element();
        for variables in (0..n).flat_map(|i| (i..n).map(move |j| vec![i, j]).chain([vec![i]])) {
            let coefficient = draw();
            constant = field.difference(
                &constant,
                &variables.iter().fold(coefficient.clone(), |value, &v| field.product(&value, &point[v])),
            );
            terms.push((product(ring, &variables), coefficient));
        }
        ring.polynomial(terms) + ring.constant(constant)
    };
    ((0..count).map(|_| quadric()).collect(), point)
}
