//! Sparse polynomials from their values, one variable after another (Zippel, 1979).
//!
//! The later variables stay at a random point, the *anchor*. A monomial in the earlier ones that is absent there is
//! taken to be absent everywhere. So the number of values follows the number of terms. Callers check the result.

use super::{Sparse, SparseRing};
use crate::control::{Result, Rng};
use crate::field::{Domain, characteristic};
use std::collections::{BTreeMap, BTreeSet};

/// How often ratios are drawn, until the monomials' values differ.
const RATIO_ATTEMPTS: usize = 4;
/// How often a step is tried. Among very many points, one may well be unlucky.
const STEP_ATTEMPTS: usize = 3;
/// Polynomials share one system of equations, if all their monomials together are at most this many times one's own.
const SHARED_SUPPORT_GROWTH: usize = 2;
/// In an infinite field, points are drawn from 2 to this power elements.
const POINT_BITS: u32 = 20;

/// The points of one step. In point number j of run v, each variable before `variable` is its ratio to the power j + 1,
/// `variable` is `values[v]`, and the later ones are at the anchor.
pub(crate) struct Grid<'a, E> {
    pub variable: usize,
    pub ratios: Vec<E>,
    pub values: Vec<E>,
    pub anchor: &'a [E],
    /// The points in a run.
    pub count: usize,
}

impl<E: Clone> Grid<'_, E> {
    /// Run after run.
    pub fn points<D: Domain<Element = E>>(&self, field: &D) -> Vec<Vec<E>> {
        let powers: Vec<Vec<E>> = self.ratios.iter().map(|ratio| first_powers(field, ratio, self.count)).collect();
        let point = |value: &E, index: usize| {
            let earlier = powers.iter().map(|powers| &powers[index]);
            earlier.chain([value]).chain(&self.anchor[self.variable + 1..]).cloned().collect()
        };
        self.values.iter().flat_map(|value| (0..self.count).map(move |index| point(value, index))).collect()
    }
}

/// For each point of a grid, run after run, the values of all polynomials. `None` if a point is unlucky.
pub(crate) type BlackBox<'a, E> = &'a mut dyn FnMut(&Grid<E>) -> Result<Option<Vec<Vec<E>>>>;

/// Polynomials, unless a random choice was unlucky.
type Interpolated<E> = Result<Option<Vec<Sparse<E>>>>;

/// The monomials of some polynomials, ascending, and the numbers of those.
type Group<'a> = (Vec<&'a [u32]>, Vec<usize>);

impl<D: Domain> SparseRing<'_, D> {
    /// Random nonzero elements.
    pub fn random_point(&self, count: usize, rng: &mut Rng) -> Vec<D::Element> {
        let field = self.field;
        let finite = field.as_finite();
        // Integers are few in a positive characteristic, but polynomials in a parameter are many.
        let base = match (&finite, characteristic(field), field.named_elements().pop()) {
            (None, Some(prime), Some((_, parameter))) if !prime.is_zero() => Some(parameter),
            _ => None,
        };
        let mut draw = || match (&finite, &base) {
            (Some(finite), _) => finite.random(rng),
            (None, None) => field.integer(rng.below(1 << POINT_BITS) as i64),
            (None, Some(base)) => (0..POINT_BITS).fold(field.zero_element(), |high, _| {
                field.sum(&field.product(&high, base), &field.integer(rng.below(2) as i64))
            }),
        };
        std::iter::repeat_with(&mut draw).filter(|value| !field.vanishes(value)).take(count).collect()
    }

    /// Distinct nonzero elements, if they are found in twice as many draws.
    pub fn distinct_values(&self, count: usize, rng: &mut Rng) -> Option<Vec<D::Element>> {
        let mut values = Vec::with_capacity(count);
        for value in self.random_point(2 * count, rng) {
            if values.len() < count && !values.contains(&value) {
                values.push(value);
            }
        }
        (values.len() == count).then_some(values)
    }

    /// The values of each polynomial at the points of a grid.
    pub fn on_grid(&self, polynomials: &[Sparse<D::Element>], grid: &Grid<D::Element>) -> Vec<Vec<D::Element>> {
        let field = self.field;
        let runs = grid.values.len();
        // The powers of the runs' values, which all polynomials share.
        let mut raised: BTreeMap<u32, Vec<D::Element>> = BTreeMap::new();
        let on_grid = |polynomial: &Sparse<D::Element>| {
            let mut sums = vec![field.zero_element(); runs * grid.count];
            for (power, coefficient) in self.coefficients_on_run(polynomial, grid) {
                let raise = || grid.values.iter().map(|value| field.power(value, power.into())).collect();
                let powers = raised.entry(power).or_insert_with(raise);
                if let [only] = &coefficient[..] {
                    field.add_multiple(&mut sums, powers, only);
                } else {
                    for (run, power) in powers.iter().enumerate() {
                        field.add_multiple(&mut sums[run * grid.count..][..grid.count], &coefficient, power);
                    }
                }
            }
            sums
        };
        polynomials.iter().map(on_grid).collect()
    }

    /// For each power of the grid's variable, its coefficient at each point of a run.
    fn coefficients_on_run(&self, a: &Sparse<D::Element>, grid: &Grid<D::Element>) -> BTreeMap<u32, Vec<D::Element>> {
        let field = self.field;
        let own = grid.variable;
        let rest = self.with_last_at(a, own + 1, grid.anchor);
        // Terms that agree in the earlier variables are neighbours, and move together.
        let mut heads = Sparse::zero(own);
        let mut members: Vec<(usize, u32, &D::Element)> = Vec::with_capacity(rest.len());
        for (monomial, value) in rest.terms() {
            if heads.is_zero() || *heads.monomial(heads.len() - 1) != monomial[..own] {
                heads.push(&monomial[..own], field.one_element());
            }
            members.push((heads.len() - 1, monomial[own], value));
        }
        let steps = self.term_values(&heads, &grid.ratios);
        let mut coefficients: BTreeMap<u32, Vec<D::Element>> = BTreeMap::new();
        let zeros = || vec![field.zero_element(); grid.count];
        for (members, step) in members.chunk_by(|a, b| a.0 == b.0).zip(&steps) {
            let moved = first_powers(field, step, grid.count);
            for (_, power, value) in members {
                field.add_multiple(coefficients.entry(*power).or_insert_with(zeros), &moved, value);
            }
        }
        coefficients
    }

    /// The `count` polynomials of a black box, which have at most these `degrees`.
    pub fn interpolate(
        &self,
        count: usize,
        degrees: &[u32],
        black_box: BlackBox<D::Element>,
        rng: &mut Rng,
    ) -> Interpolated<D::Element> {
        let anchor = self.random_point(degrees.len(), rng);
        let mut known = vec![self.one(degrees.len()); count];
        let last = degrees.iter().rposition(|&degree| degree > 0).unwrap_or(0);
        for variable in (0..=last).filter(|&variable| degrees[variable] > 0 || variable == last) {
            let attempt =
                |_| self.add_variable(&known, variable, degrees[variable], &anchor, black_box, rng).transpose();
            let Some(next) = (0..STEP_ATTEMPTS).find_map(attempt) else { return Ok(None) };
            known = next?;
        }
        Ok(Some(known))
    }

    /// The same for polynomials that are `known` to have certain monomials. It takes only the last step.
    pub fn interpolate_again(
        &self,
        known: &[Sparse<D::Element>],
        black_box: BlackBox<D::Element>,
        rng: &mut Rng,
    ) -> Interpolated<D::Element> {
        let Some(first) = known.first() else { return Ok(Some(Vec::new())) };
        let degree =
            |variable: usize| known.iter().flat_map(Sparse::terms).map(|term| term.0[variable]).max().unwrap_or(0);
        let last = (0..first.variables).rfind(|&variable| degree(variable) > 0).unwrap_or(0);
        let anchor = self.random_point(first.variables, rng);
        let attempt = |_| self.add_variable(known, last, degree(last), &anchor, black_box, rng).transpose();
        (0..STEP_ATTEMPTS).find_map(attempt).transpose()
    }

    /// The polynomials in the variables up to this one. In the earlier ones they have the monomials of `known`.
    fn add_variable(
        &self,
        known: &[Sparse<D::Element>],
        variable: usize,
        degree: u32,
        anchor: &[D::Element],
        black_box: BlackBox<D::Element>,
        rng: &mut Rng,
    ) -> Interpolated<D::Element> {
        let field = self.field;
        let groups = groups(known, variable);
        let Some(values) = self.distinct_values(degree as usize + 1, rng) else { return Ok(None) };
        let count = groups.iter().map(|group| group.0.len()).max().unwrap_or(0);
        let mut grid = Grid { variable, ratios: Vec::new(), values, anchor, count };
        let mut systems = Vec::new();
        for _ in 0..RATIO_ATTEMPTS {
            grid.ratios = self.random_point(variable, rng);
            let system = |group: &Group| Lagrange::new(self, self.monomial_values(&group.0, &grid.ratios));
            systems = groups.iter().map(system).collect::<Result<Option<Vec<Lagrange<D>>>>>()?.unwrap_or_default();
            if !systems.is_empty() {
                break;
            }
        }
        if systems.len() != groups.len() {
            return Ok(None);
        }
        let Some(rows) = black_box(&grid)? else { return Ok(None) };
        // For each run, the coefficients of each group's monomials, with its polynomials side by side.
        let mut runs: Vec<Vec<D::Element>> = vec![Vec::new(); grid.values.len()];
        for ((monomials, members), system) in groups.iter().zip(&systems) {
            let at_point = |point: usize| -> Vec<D::Element> {
                let in_runs = rows.iter().skip(point).step_by(count);
                in_runs.flat_map(|row| members.iter().map(|&member| row[member].clone())).collect()
            };
            for solved in system.weights(&Vec::from_iter((0..monomials.len()).map(at_point)))? {
                for (run, part) in runs.iter_mut().zip(solved.chunks_exact(members.len())) {
                    run.extend_from_slice(part);
                }
            }
        }
        let powers = Lagrange::new(self, grid.values)?.expect("the values are distinct").coefficients(&runs)?;
        let mut found = vec![Sparse::zero(anchor.len()); known.len()];
        let mut start = 0;
        for (monomials, members) in &groups {
            for (index, head) in monomials.iter().enumerate().rev() {
                let mut monomial = head.to_vec();
                monomial.resize(anchor.len(), 0);
                for (power, coefficients) in powers.iter().enumerate().rev() {
                    monomial[variable] = power as u32;
                    for (&member, coefficient) in members.iter().zip(&coefficients[start + index * members.len()..]) {
                        if !field.vanishes(coefficient) {
                            found[member].push(&monomial, coefficient.clone());
                        }
                    }
                }
            }
            start += monomials.len() * members.len();
        }
        Ok(Some(found))
    }

    fn monomial_values(&self, monomials: &[&[u32]], point: &[D::Element]) -> Vec<D::Element> {
        let coefficients = vec![self.field.one_element(); monomials.len()];
        self.term_values(&Sparse { variables: point.len(), exponents: monomials.concat(), coefficients }, point)
    }
}

/// The powers from 1 to `count`. Each half is a multiple of the one before, so no product waits for another.
fn first_powers<D: Domain>(field: &D, base: &D::Element, count: usize) -> Vec<D::Element> {
    let mut powers = vec![field.zero_element(); count];
    powers.iter_mut().take(1).for_each(|first| first.clone_from(base));
    let mut known = 1;
    while known < count {
        let (done, rest) = powers.split_at_mut(known);
        let length = known.min(rest.len());
        field.add_multiple(&mut rest[..length], &done[..length], &done[known - 1]);
        known += length;
    }
    powers
}

/// The polynomials by their monomials in the first `variables`.
fn groups<K: Clone>(known: &[Sparse<K>], variables: usize) -> Vec<Group<'_>> {
    let mut groups: BTreeMap<Vec<&[u32]>, Vec<usize>> = BTreeMap::new();
    for (index, polynomial) in known.iter().enumerate().filter(|(_, polynomial)| !polynomial.is_zero()) {
        let mut monomials: Vec<&[u32]> = polynomial.terms().rev().map(|term| &term.0[..variables]).collect();
        monomials.dedup();
        groups.entry(monomials).or_default().push(index);
    }
    let all: BTreeSet<&[u32]> = groups.keys().flatten().copied().collect();
    if groups.len() > 1 && groups.keys().any(|monomials| SHARED_SUPPORT_GROWTH * monomials.len() >= all.len()) {
        return vec![(all.into_iter().collect(), groups.into_values().flatten().collect())];
    }
    groups.into_iter().collect()
}

/// For each of some distinct nodes, the polynomial that is 1 there and 0 at the others. These are the rows of the
/// inverse of Vandermonde's matrix. Each solves many systems at once, which lie side by side.
pub(crate) struct Lagrange<'a, D: Domain> {
    ring: &'a SparseRing<'a, D>,
    nodes: Vec<D::Element>,
    /// The monic polynomial whose roots are the nodes.
    vanishing: Vec<D::Element>,
    /// For each node, 1 over the derivative of that.
    scales: Vec<D::Element>,
}

impl<'a, D: Domain> Lagrange<'a, D> {
    /// `None` if two nodes are equal.
    pub fn new(ring: &'a SparseRing<'a, D>, nodes: Vec<D::Element>) -> Result<Option<Self>> {
        let field = ring.field;
        let mut vanishing = vec![field.one_element()];
        for node in &nodes {
            ring.budget.check()?;
            let mut next = [&[field.zero_element()], &vanishing[..]].concat();
            field.add_multiple(&mut next[..vanishing.len()], &vanishing, &field.negative(node));
            vanishing = next;
        }
        let mut scales = vec![field.zero_element(); nodes.len()];
        for power in (1..vanishing.len()).rev() {
            ring.budget.check()?;
            let coefficient = field.product(&vanishing[power], &field.integer(power as i64));
            for (scale, node) in scales.iter_mut().zip(&nodes) {
                *scale = field.sum(&field.product(scale, node), &coefficient);
            }
        }
        if scales.iter().any(|scale| field.vanishes(scale)) {
            return Ok(None);
        }
        field.invert_all(&mut scales);
        Ok(Some(Self { ring, nodes, vanishing, scales }))
    }

    pub fn vanishing(&self) -> &[D::Element] {
        &self.vanishing
    }

    /// The vanishing polynomial without the factor of one node.
    fn cofactor(&self, index: usize) -> Vec<D::Element> {
        let field = self.ring.field;
        let mut cofactor = self.vanishing[1..].to_vec();
        for power in (1..cofactor.len()).rev() {
            cofactor[power - 1] = field.sum(&cofactor[power - 1], &field.product(&cofactor[power], &self.nodes[index]));
        }
        cofactor
    }

    /// For each power, the coefficients of the polynomials that have these `values` at each node.
    pub fn coefficients(&self, values: &[Vec<D::Element>]) -> Result<Vec<Vec<D::Element>>> {
        let field = self.ring.field;
        let mut powers = vec![vec![field.zero_element(); values[0].len()]; self.nodes.len()];
        for (index, values) in values.iter().enumerate() {
            self.ring.budget.check()?;
            for (sums, factor) in powers.iter_mut().zip(self.cofactor(index)) {
                field.add_multiple(sums, values, &field.product(&factor, &self.scales[index]));
            }
        }
        Ok(powers)
    }

    /// The transposed system: for each nonzero node, the weights c with Σ cᵢ·nodeᵢ^(j+1) = `sums[j]`.
    fn weights(&self, sums: &[Vec<D::Element>]) -> Result<Vec<Vec<D::Element>>> {
        let field = self.ring.field;
        let mut inverses = self.nodes.clone();
        field.invert_all(&mut inverses);
        let mut all = Vec::with_capacity(self.nodes.len());
        for (index, inverse) in inverses.iter().enumerate() {
            self.ring.budget.check()?;
            let mut weights = vec![field.zero_element(); sums[0].len()];
            for (sums, factor) in sums.iter().zip(self.cofactor(index)) {
                field.add_multiple(&mut weights, sums, &factor);
            }
            let scale = field.product(&self.scales[index], inverse);
            all.push(weights.iter().map(|weight| field.product(weight, &scale)).collect());
        }
        Ok(all)
    }
}
