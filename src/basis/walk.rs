//! The Gröbner walk of Collart, Kalkbrener and Mall.
//!
//! A weight vector moves along a line from one order's first row to the other's. The basis changes only where
//! two terms of one of its polynomials come to weigh the same. There only the heaviest parts need a new basis.

use super::observe::Phase;
use super::{Session, f4, lift, route};
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result};
use crate::field::{Domain, Rational};
use crate::order::{AnyOrder, ErasedOrder, MatrixOrder, TermOrder};
use crate::polynomial::{Indexed, Row};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Converts the reduced `basis` in the order `from`.
pub(crate) fn walk<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    from: &ErasedOrder,
    to: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    match lift::view(field, session) {
        Some(view) => {
            lift::conversion(&view, basis, session, &|prime, image, worker| cross_cones(prime, image, from, to, worker))
        }
        None => cross_cones(field, basis, from, to, session),
    }
}

fn cross_cones<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    from: &ErasedOrder,
    to: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let rows = |order: &ErasedOrder| {
        let order =
            order.as_builtin().ok_or(Error::InvalidOrder("the walk needs an order that is given by weights".into()))?;
        Ok::<Vec<Vec<i64>>, Error>(order.weight_rows(basis.variables))
    };
    let (source, target) = (rows(from)?, rows(to)?);
    let (Some(mut weight), Some(goal)) = (source.first().cloned(), target.first()) else { return Ok(basis.clone()) };
    let (mut basis, mut order) = (basis.clone(), from.clone());
    for cones in 0.. {
        session.step(Phase::ChangeOfOrder, cones, 0)?;
        let next =
            ErasedOrder::Builtin(AnyOrder::Matrix(MatrixOrder::trusted([&[weight.clone()], &target[..]].concat())));
        basis = cross(field, &basis, &weight, &order, &next, &session.worker())?;
        order = next;
        if weight == *goal {
            break;
        }
        match next_wall(&basis, &weight, goal) {
            Some(wall) => weight = wall,
            // The weights have outgrown a word, so the rest of the way is one run.
            None => return route::basis(field, &basis.reordered(to), to, session),
        }
    }
    let mut basis = basis.reordered(to);
    sort_by_key(&mut basis.rows, |row| std::cmp::Reverse(row.monomials[0]));
    Ok(basis)
}

fn weigh(weight: &[i64], monomial: &[u32]) -> i128 {
    weight.iter().zip(monomial).map(|(&weight, &exponent)| i128::from(weight) * i128::from(exponent)).sum()
}

/// The basis in `next`, from that in `order`. The cones of both orders hold `weight`.
fn cross<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    weight: &[i64],
    order: &ErasedOrder,
    next: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let weights: Vec<i128> = basis.monomials().map(|monomial| weigh(weight, monomial)).collect();
    let heaviest = |row: &Row<D::Element>| {
        let terms = row.terms().filter(|term| weights[term.0 as usize] == weights[row.monomials[0] as usize]);
        Row::from_terms(terms.map(|(index, coefficient)| (index, coefficient.clone())))
    };
    let initial = basis.with_rows(basis.rows.iter().map(heaviest).collect()).reordered(next);
    let converted = route::basis(field, &initial, next, session)?.reordered(order);
    // A heaviest part, less its normal form, is a member of the ideal with that same heaviest part.
    let remainders = f4::normal_forms(field, basis, &converted, order, session)?;
    let mut both = Indexed::joined(next, &[&converted, &remainders]);
    let remainders = both.rows.split_off(converted.rows.len());
    for (row, remainder) in both.rows.iter_mut().zip(remainders) {
        let lighter = remainder.terms().map(|(index, coefficient)| (index, field.negative(coefficient)));
        *row = Row::from_terms(row.terms().map(|(index, coefficient)| (index, coefficient.clone())).chain(lighter));
    }
    f4::interreduce(field, &both, next, session)
}

/// The first point after `weight`, on the way to `goal`, where a tail's term weighs as much as its lead.
fn next_wall<E>(basis: &Indexed<E>, weight: &[i64], goal: &[i64]) -> Option<Vec<i64>> {
    let weights: Vec<(i128, i128)> =
        basis.monomials().map(|monomial| (weigh(weight, monomial), weigh(goal, monomial))).collect();
    let mut share = Rational::from(1);
    for row in &basis.rows {
        let lead = weights[row.monomials[0] as usize];
        for term in row.monomials[1..].iter().map(|&index| weights[index as usize]).filter(|term| term.1 > lead.1) {
            share = share.min(Rational::new(lead.0 - term.0, lead.0 - term.0 + term.1 - lead.1)?);
        }
    }
    let (part, whole) = (share.numerator.to_i128()?, share.denominator.to_i128()?);
    let mix =
        |(&from, &to): (&i64, &i64)| (whole - part).checked_mul(from.into())?.checked_add(part.checked_mul(to.into())?);
    let mixed: Vec<i128> = weight.iter().zip(goal).map(mix).collect::<Option<_>>()?;
    let common = if part == whole { 1 } else { mixed.iter().fold(0, |common, entry| entry.gcd(&common)).max(1) };
    mixed.into_iter().map(|entry| (entry / common).to_i64()).collect()
}
