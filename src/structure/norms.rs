//! The eliminant of a chain with one free variable x: the norm of a check, from the top of the tower down to K\[x\].
//!
//! ```text
//! run the program at enough points, and interpolate the relations and the check
//! for each level, from the top:
//!     evaluate at α times as many points, take the norm at each, and interpolate
//! ```
//!
//! The tower shrinks by α as the degree in x grows by α, so every level holds about as many coefficients as the
//! eliminant (Bariant and others, 2025). Every solution's x is a root of it.

use super::Program;
use super::tower::Tower;
use crate::control::{Result, parallel};
use crate::field::Domain;
use crate::run::Session;
use crate::run::observe::{Phase, Progress};
use crate::univariate::{Progression, UnivariateRing};
use std::ops::Range;

/// The values of a batch's largest element. With more they would leave the cache, and fewer lanes would not pay for
/// the bookkeeping.
const BATCH_VALUES: f64 = (1 << 15) as f64;
const LANES: Range<usize> = 32..256;
/// Each thread takes this many batches between two reports.
const BATCHES_PER_THREAD: usize = 4;
/// Weights are fractions in doubles. This much is added before one is rounded down.
const ROUNDING_SLACK: f64 = 1e-3;

/// An element of a tower over K\[x\]: a polynomial for each monomial in the roots. It is as short as its level allows.
type OverPolynomials<E> = Vec<Vec<E>>;

/// Computes some elements at the points with these numbers.
type Batch<'a, E> = &'a (dyn Fn(Range<usize>) -> Result<Vec<Vec<E>>> + Sync);

/// The points that determine a polynomial of at most this weight.
pub(crate) fn points_for(weight: f64) -> usize {
    (weight + ROUNDING_SLACK) as usize + 1
}

/// For each element that `batch` gives, and each monomial in the roots, the values at all `count` points.
pub(super) fn in_batches<D: Domain>(
    field: &D,
    count: usize,
    conjugates: f64,
    session: &Session,
    batch: Batch<D::Element>,
) -> Result<Vec<Vec<Vec<D::Element>>>> {
    let threads = session.threads();
    let widest = ((BATCH_VALUES / conjugates) as usize).clamp(LANES.start, LANES.end);
    let lanes = count.div_ceil(count.div_ceil(widest).next_multiple_of(threads));
    let ranges: Vec<Range<usize>> = (0..count).step_by(lanes).map(|first| first..count.min(first + lanes)).collect();
    let mut elements: Vec<Vec<Vec<D::Element>>> = Vec::new();
    for wave in ranges.chunks(BATCHES_PER_THREAD * threads) {
        session.progress(Progress::of(Phase::Eliminant, wave[0].start, count));
        session.budget().check()?;
        for (range, results) in wave.iter().zip(parallel::map(threads, wave.iter().cloned(), batch)) {
            let results = results?;
            elements.resize(results.len(), Vec::new());
            for (element, result) in elements.iter_mut().zip(results) {
                let monomials = result.len() / range.len();
                if element.len() < monomials {
                    element.resize_with(monomials, || vec![field.zero_element(); count]);
                }
                for (values, computed) in element.iter_mut().zip(result.chunks_exact(range.len())) {
                    values[range.clone()].clone_from_slice(computed);
                }
            }
        }
    }
    Ok(elements)
}

/// The norm of the check down to the field, in each lane.
pub(crate) fn norms_at<D: Domain>(
    field: &D,
    program: &Program<D::Element>,
    free_values: Vec<Vec<D::Element>>,
    session: &Session,
) -> Result<Vec<D::Element>> {
    let lanes = free_values[0].len();
    let mut tower = Tower::new(field, lanes, session.budget());
    let mut norm = tower.run(program, free_values)?;
    for level in (1..=tower.relations.len()).rev() {
        norm = tower.norm(level, norm)?;
    }
    norm.resize(lanes, field.zero_element());
    Ok(norm)
}

/// No equation of the program weighs more than `weight`. The field must have more points than that, and than the
/// eliminant's degree.
pub(crate) fn eliminant<D: Domain>(
    ring: &UnivariateRing<D>,
    program: &Program<D::Element>,
    weight: f64,
    session: &Session,
) -> Result<Vec<D::Element>> {
    let field = ring.field();
    let count = points_for(weight);
    let points = Progression::new(ring, count);
    let values = in_batches(field, count, program.conjugates(), session, &|range| {
        let mut tower = Tower::new(field, range.len(), session.budget());
        let check = tower.run(program, vec![points.points(range)])?;
        Ok(tower.relations.into_iter().flatten().chain([check]).collect())
    })?;
    let mut elements = interpolate(&points, values, session)?.into_iter();
    let degrees = program.steps.iter().map(|step| step.degree as usize).filter(|&degree| degree > 1);
    let mut relations: Vec<Vec<OverPolynomials<D::Element>>> =
        degrees.map(|degree| elements.by_ref().take(degree).collect()).collect();
    let mut norm = elements.next().expect("the check comes last");
    while !relations.is_empty() {
        norm = norm_over_polynomials(ring, &relations, norm, session)?;
        relations.pop();
    }
    ring.free_buffers();
    Ok(norm.pop().unwrap_or_default())
}

fn interpolate<D: Domain>(
    points: &Progression<D>,
    elements: Vec<Vec<Vec<D::Element>>>,
    session: &Session,
) -> Result<Vec<OverPolynomials<D::Element>>> {
    let interpolator = points.interpolator();
    let polynomial = |values: Vec<D::Element>| session.budget().check().map(|()| interpolator.polynomial(values));
    elements.into_iter().map(|element| element.into_iter().map(polynomial).collect()).collect()
}

/// The norm over the last of these levels.
fn norm_over_polynomials<D: Domain>(
    ring: &UnivariateRing<D>,
    relations: &[Vec<OverPolynomials<D::Element>>],
    element: OverPolynomials<D::Element>,
    session: &Session,
) -> Result<OverPolynomials<D::Element>> {
    let field = ring.field();
    let monomial_weights = monomial_weights(relations);
    let count = points_for(relations[relations.len() - 1].len() as f64 * weight(&element, &monomial_weights));
    let points = Progression::new(ring, count);
    let all = || relations.iter().flatten().chain([&element]);
    let evaluator = points.evaluator(all().flatten().map(Vec::len).max().unwrap_or(0));
    let mut values: Vec<Vec<Vec<D::Element>>> = Vec::new();
    for polynomials in all() {
        let evaluate = |polynomial: &Vec<D::Element>| session.budget().check().map(|()| evaluator.values(polynomial));
        values.push(polynomials.iter().map(evaluate).collect::<Result<_>>()?);
    }
    drop((evaluator, element));
    let norms = in_batches(field, count, monomial_weights.len() as f64, session, &|range| {
        let mut in_lanes =
            values.iter().map(|element| element.iter().flat_map(|values| &values[range.clone()]).cloned().collect());
        let mut tower = Tower::new(field, range.len(), session.budget());
        for relation in relations {
            tower.adjoin(in_lanes.by_ref().take(relation.len()).collect());
        }
        Ok(vec![tower.norm(relations.len(), in_lanes.next().expect("the element comes last"))?])
    })?;
    drop(values);
    Ok(interpolate(&points, norms, session)?.remove(0))
}

/// The weight of each monomial in the roots, from the true degrees.
fn monomial_weights<E>(relations: &[Vec<OverPolynomials<E>>]) -> Vec<f64> {
    let mut weights = vec![0.0];
    for relation in relations {
        let shares =
            relation.iter().enumerate().map(|(k, lower)| weight(lower, &weights) / (relation.len() - k) as f64);
        let root = shares.fold(0.0, f64::max);
        weights =
            (0..relation.len()).flat_map(|power| weights.iter().map(move |rest| rest + power as f64 * root)).collect();
    }
    weights
}

fn weight<E>(element: &OverPolynomials<E>, monomial_weights: &[f64]) -> f64 {
    let terms = element.iter().zip(monomial_weights).filter(|(polynomial, _)| !polynomial.is_empty());
    terms.map(|(polynomial, weight)| (polynomial.len() - 1) as f64 + weight).fold(0.0, f64::max)
}
