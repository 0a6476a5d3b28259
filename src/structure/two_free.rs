//! A chain with two free variables x and y: the norms of two checks are polynomials f and g in them, and every
//! solution's x is a root of their resultant in y. All three are found from their values.

use super::Program;
use super::norms::{in_batches, norms_at, points_for};
use crate::control::Result;
use crate::field::Domain;
use crate::run::Session;
use crate::univariate::{Progression, UnivariateRing, resultants};

/// For each power of y, a polynomial in x. The last one is not zero.
type Bivariate<E> = Vec<Vec<E>>;

/// The common zeros of f and g in the field.
pub(crate) struct Candidates<E> {
    pub pairs: Vec<[E; 2]>,
    /// Whether they have any over the algebraic closure, if that was seen.
    pub exist_in_closure: Option<bool>,
}

/// Each program comes with a bound on the degree of its norm. The field must have more points than those, and than
/// their product. `None` if f and g have a common factor.
pub(crate) fn candidates<D: Domain>(
    ring: &UnivariateRing<D>,
    programs: [(Program<D::Element>, f64); 2],
    session: &Session,
) -> Result<Option<Candidates<D::Element>>> {
    let f = norm(ring, &programs[0].0, programs[0].1, session)?;
    let g = norm(ring, &programs[1].0, programs[1].1, session)?;
    if f.is_empty() || g.is_empty() || have_factor_in_x(ring, &f, &g)? {
        return Ok(None);
    }
    let resultant = resultant(ring, &f, &g, session)?;
    if resultant.is_empty() {
        return Ok(None);
    }
    let mut pairs = Vec::new();
    for x in ring.roots(&resultant)? {
        let at_x =
            |f: &Bivariate<D::Element>| -> Vec<D::Element> { f.iter().map(|row| ring.evaluate(row, &x)).collect() };
        pairs.extend(ring.roots(&ring.gcd(&at_x(&f), &at_x(&g))?)?.into_iter().map(|y| [x.clone(), y]));
    }
    // Where both leading coefficients vanish, the resultant does so without a common zero.
    let is_monic = |f: &Bivariate<D::Element>| f[f.len() - 1].len() == 1;
    let exist_in_closure =
        if resultant.len() == 1 { Some(false) } else { (is_monic(&f) || is_monic(&g)).then_some(true) };
    Ok(Some(Candidates { pairs, exist_in_closure }))
}

/// From its values on a grid.
fn norm<D: Domain>(
    ring: &UnivariateRing<D>,
    program: &Program<D::Element>,
    degree: f64,
    session: &Session,
) -> Result<Bivariate<D::Element>> {
    let field = ring.field();
    let side = points_for(degree);
    let progression = Progression::new(ring, side);
    let points = progression.points(0..side);
    let mut grid = in_batches(field, side * side, program.conjugates(), session, &|range| {
        let xs = range.clone().map(|index| points[index / side].clone()).collect();
        let ys = range.map(|index| points[index % side].clone()).collect();
        Ok(vec![norms_at(field, program, vec![xs, ys], session)?])
    })?;
    let interpolator = progression.interpolator();
    let mut by_power_of_y = vec![vec![field.zero_element(); side]; side];
    for (x, values) in grid.remove(0)[0].chunks_exact(side).enumerate() {
        session.budget().check()?;
        for (row, coefficient) in by_power_of_y.iter_mut().zip(interpolator.polynomial(values.to_vec())) {
            row[x] = coefficient;
        }
    }
    let mut rows: Bivariate<D::Element> =
        by_power_of_y.into_iter().map(|values| interpolator.polynomial(values)).collect();
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    Ok(rows)
}

/// The resultant does not show such a factor, on whose roots y is free.
fn have_factor_in_x<D: Domain>(
    ring: &UnivariateRing<D>,
    f: &Bivariate<D::Element>,
    g: &Bivariate<D::Element>,
) -> Result<bool> {
    let mut common = Vec::new();
    for row in f.iter().rev().chain(g.iter().rev()) {
        common = ring.gcd(row, &common)?;
        if common.len() == 1 {
            return Ok(false);
        }
    }
    Ok(true)
}

fn resultant<D: Domain>(
    ring: &UnivariateRing<D>,
    f: &Bivariate<D::Element>,
    g: &Bivariate<D::Element>,
    session: &Session,
) -> Result<Vec<D::Element>> {
    let field = ring.field();
    let in_x = |f: &Bivariate<D::Element>| f.iter().map(Vec::len).max().unwrap_or(1) - 1;
    let total = |f: &Bivariate<D::Element>| {
        let rows = f.iter().enumerate().filter(|(_, row)| !row.is_empty());
        rows.map(|(power, row)| power + row.len() - 1).max().unwrap_or(0)
    };
    let count = 1 + (total(f) * total(g)).min((f.len() - 1) * in_x(g) + (g.len() - 1) * in_x(f));
    let progression = Progression::new(ring, count);
    let mut values = in_batches(field, count, (f.len() + g.len()) as f64, session, &|range| {
        let powers = powers(field, progression.points(range), in_x(f).max(in_x(g)));
        let pairs = at_points(field, f, &powers).into_iter().zip(at_points(field, g, &powers)).map(Into::into);
        Ok(vec![resultants(field, pairs.collect(), session.budget())?])
    })?;
    Ok(progression.interpolator().polynomial(values.remove(0).remove(0)))
}

/// For each exponent up to `highest`, the powers of all points.
fn powers<D: Domain>(field: &D, points: Vec<D::Element>, highest: usize) -> Vec<Vec<D::Element>> {
    let mut powers = vec![vec![field.one_element(); points.len()]];
    for last in 0..highest {
        powers.push(powers[last].iter().zip(&points).map(|(power, point)| field.product(power, point)).collect());
    }
    powers
}

/// f as a polynomial in y at each point.
fn at_points<D: Domain>(field: &D, f: &Bivariate<D::Element>, powers: &[Vec<D::Element>]) -> Vec<Vec<D::Element>> {
    let mut polynomials: Vec<Vec<D::Element>> = powers[0].iter().map(|_| Vec::with_capacity(f.len())).collect();
    for row in f {
        let mut values = vec![field.zero_element(); polynomials.len()];
        for (coefficient, powers) in row.iter().zip(powers).filter(|(coefficient, _)| !field.vanishes(coefficient)) {
            field.add_multiple(&mut values, powers, coefficient);
        }
        for (polynomial, value) in polynomials.iter_mut().zip(values) {
            polynomial.push(value);
        }
    }
    polynomials
}
