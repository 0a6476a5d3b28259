//! Weights for a run in an order that is not graded. If the input is homogeneous in them, the run goes degree by
//! degree as a graded one does, and does not swell.

use super::thresholds::{GRADED_VARIABLES, MAX_GRADING_WEIGHT};
use crate::monomial::Exponents;
use crate::polynomial::Supports;

/// Sums of a few products of small integers are far more exact than this.
const TOLERANCE: f64 = 1e-6;

fn is_homogeneous(system: &Supports, weights: &[u32]) -> bool {
    let degree = |&index: &u32| system.monomial(index).weighted_degree(weights);
    system.indices.iter().all(|indices| indices.iter().all(|index| degree(index) == degree(&indices[0])))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes out of `vector` its share of each of some orthonormal `others`.
fn project(vector: &mut [f64], others: &[Vec<f64>]) {
    for other in others {
        let share = dot(vector, other);
        for (entry, other) in vector.iter_mut().zip(other) {
            *entry -= share * other;
        }
    }
}

/// The grading of the system that is nearest to all ones, if that is positive and small.
pub(super) fn of_input(system: &Supports) -> Option<Vec<u32>> {
    let ones = vec![1; system.variables];
    if is_homogeneous(system, &ones) {
        return Some(ones);
    }
    if system.variables > GRADED_VARIABLES {
        return None;
    }
    let mut differences: Vec<Vec<f64>> = Vec::new();
    for indices in &system.indices {
        for &index in indices.iter() {
            let exponents = system.monomial(index).iter().zip(system.monomial(indices[0]));
            let mut difference: Vec<f64> = exponents.map(|(&a, &b)| f64::from(a) - f64::from(b)).collect();
            project(&mut difference, &differences);
            let length = dot(&difference, &difference).sqrt();
            if length > TOLERANCE {
                differences.push(difference.iter().map(|entry| entry / length).collect());
            }
            if differences.len() == system.variables {
                return None;
            }
        }
    }
    let mut nearest = vec![1.0; system.variables];
    project(&mut nearest, &differences);
    let least = nearest.iter().copied().fold(f64::INFINITY, f64::min);
    if least < TOLERANCE {
        return None;
    }
    let scaled =
        |lightest: u32| nearest.iter().map(|weight| (weight / least * f64::from(lightest)).round() as u32).collect();
    (1..=MAX_GRADING_WEIGHT).map(scaled).find(|weights: &Vec<u32>| is_homogeneous(system, weights))
}

/// For equations x = f that each define a variable after the first `gone`: x weighs as much as f.
pub(super) fn of_parametrization(system: &Supports, gone: usize) -> Option<Vec<u32>> {
    let mut uses = vec![0; system.variables];
    for &index in system.indices.iter().flat_map(|indices| indices.iter()) {
        for (uses, &exponent) in uses.iter_mut().zip(system.monomial(index)) {
            *uses += usize::from(exponent > 0);
        }
    }
    let mut weights = vec![1; system.variables];
    for indices in &system.indices {
        let monomials = || indices.iter().map(|&index| system.monomial(index));
        let variables = monomials().filter(|monomial| monomial.degree() == 1);
        let mut variables = variables.filter_map(|monomial| monomial.iter().position(|&exponent| exponent == 1));
        let defined = variables.find(|&variable| variable >= gone && uses[variable] == 1)?;
        weights[defined] = u32::try_from(monomials().map(Exponents::degree).max()?).ok()?;
    }
    Some(weights)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Fp;
    use crate::order::DegRevLex;
    use crate::polynomial::{Indexed, PolynomialRing, Ring};

    fn supports(text: &str) -> Supports {
        let ring = Ring::<Fp<101>, DegRevLex, 3>::new(["x", "y", "z"]);
        Indexed::new(&ring, &ring.parse_system(text).unwrap()).supports
    }

    #[test]
    fn weights_are_found_only_where_they_exist() {
        assert_eq!(of_input(&supports("x^3 - y^2, x*y - z")), Some(vec![2, 3, 5]));
        assert_eq!(of_input(&supports("x*y - 1, z")), None);
        assert_eq!(of_parametrization(&supports("y - x^2 - 1, z - x^5"), 1), Some(vec![1, 2, 5]));
        assert_eq!(of_parametrization(&supports("y^2 - x, z - x^5"), 1), None);
    }
}
