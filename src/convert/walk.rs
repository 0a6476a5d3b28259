//! The Gröbner walk (Collart, Kalkbrener and Mall, 1997).
//!
//! A weight vector moves along a line from one order's first row to the other's. The basis changes only where
//! two terms of one of its polynomials come to weigh the same. There only the heaviest parts need a new basis.

use super::{FindBasis, ReducedBasis};
use crate::control::sorting::{permutation_by, rearrange};
use crate::control::{Error, Result};
use crate::engine::Boundary;
use crate::field::{Domain, Rational};
use crate::order::{AnyOrder, ErasedOrder, MatrixOrder, TermOrder};
use crate::polynomial::{Indexed, Supports, Terms};
use crate::run::Session;
use crate::run::observe::Phase;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::cmp::Reverse;

/// Converts `start` to the order `target`.
pub(crate) fn walk<D: Domain>(
    start: &ReducedBasis<D>,
    target: &ErasedOrder,
    find_basis: FindBasis<D::Element>,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let source_rows = weight_rows(start.order(), start.supports().variables)?;
    let target_rows = weight_rows(target, start.supports().variables)?;
    let (Some(first), Some(goal)) = (source_rows.first(), target_rows.first()) else {
        return Ok((*start.polynomials).clone());
    };
    let mut weight = first.clone();
    let mut basis = start.share();
    for cones in 0.. {
        session.step(Phase::ChangeOfOrder, cones, 0)?;
        let next = refined(&weight, &target_rows);
        let crossed = cross(&basis, &weight, &next, find_basis, &session.worker())?;
        basis = ReducedBasis::new(&start.field, crossed.into(), &next);
        if weight == *goal {
            break;
        }
        match next_wall(basis.supports(), &weight, goal) {
            Some(wall) => weight = wall,
            // The weights have outgrown a word, so the rest of the way is one run.
            None => return find_basis(&basis.polynomials.reordered(target), target, session),
        }
    }
    let mut converted = basis.polynomials.reordered(target);
    let ascending = by_ascending_lead(&converted.supports);
    rearrange(&mut converted.supports.indices, ascending.clone());
    rearrange(&mut converted.coefficients, ascending);
    Ok(converted)
}

/// The basis in the order `next`. The cones of both orders hold `weight`.
fn cross<D: Domain>(
    basis: &ReducedBasis<D>,
    weight: &[i64],
    next: &ErasedOrder,
    find_basis: FindBasis<D::Element>,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let field = &basis.field;
    let variables = basis.supports().variables;
    let weights = weigh(weight, basis.supports());
    let mut heaviest = vec![Terms::new(); basis.polynomials.len()];
    for (polynomial, part) in heaviest.iter_mut().enumerate() {
        let lead = basis.supports().indices[polynomial][0];
        for (index, coefficient) in basis.polynomials.terms(polynomial) {
            if weights[index as usize] == weights[lead as usize] {
                part.push(index, coefficient.clone());
            }
        }
    }
    let heaviest = Indexed::sorted(variables, next, &Vec::from_iter(basis.supports().monomials()), heaviest);
    let converted = find_basis(&heaviest, next, session)?.reordered(basis.order());

    // A heaviest part, less its normal form, is a member of the ideal with that same heaviest part.
    let remainders = basis.normal_forms(&converted, session)?;
    let offset = converted.supports.monomials().len() as u32;
    let mut members = vec![Terms::new(); converted.len()];
    for (polynomial, member) in members.iter_mut().enumerate() {
        for (index, coefficient) in converted.terms(polynomial) {
            member.push(index, coefficient.clone());
        }
        for (index, coefficient) in remainders.terms(polynomial) {
            member.push(offset + index, field.negative(coefficient));
        }
    }
    let monomials: Vec<&[u32]> = converted.supports.monomials().chain(remainders.supports.monomials()).collect();
    let boundary = Boundary::new(field, session);
    boundary.interreduce(boundary.encode(&Indexed::sorted(variables, next, &monomials, members)), next, session)
}

fn weight_rows(order: &ErasedOrder, variables: usize) -> Result<Vec<Vec<i64>>> {
    match order.as_builtin() {
        Some(order) => Ok(order.weight_rows(variables)),
        None => Err(Error::InvalidOrder("the walk needs an order that is given by weights".into())),
    }
}

/// The order by `weight`, with its ties broken by `rows`.
fn refined(weight: &[i64], rows: &[Vec<i64>]) -> ErasedOrder {
    ErasedOrder::Builtin(AnyOrder::Matrix(MatrixOrder::trusted([&[weight.to_vec()], rows].concat())))
}

fn by_ascending_lead(basis: &Supports) -> Vec<usize> {
    permutation_by(&Vec::from_iter(basis.indices.iter().map(|indices| Reverse(indices[0]))))
}

/// The weight of each monomial.
fn weigh(weight: &[i64], supports: &Supports) -> Vec<i128> {
    let product = |(&weight, &exponent): (&i64, &u32)| i128::from(weight) * i128::from(exponent);
    supports.monomials().map(|monomial| weight.iter().zip(monomial).map(product).sum()).collect()
}

/// The first point after `weight`, on the way to `goal`, where a tail's term weighs as much as its lead.
fn next_wall(basis: &Supports, weight: &[i64], goal: &[i64]) -> Option<Vec<i64>> {
    let here = weigh(weight, basis);
    let at_goal = weigh(goal, basis);
    let mut share_of_way = Rational::from(1);
    for indices in &basis.indices {
        let lead = indices[0] as usize;
        for term in indices[1..].iter().map(|&index| index as usize) {
            let lag = here[lead] - here[term];
            let excess_at_goal = at_goal[term] - at_goal[lead];
            if excess_at_goal > 0 {
                share_of_way = share_of_way.min(Rational::new(lag, lag + excess_at_goal)?);
            }
        }
    }
    let part = share_of_way.numerator.to_i128()?;
    let whole = share_of_way.denominator.to_i128()?;
    let mut wall: Vec<i128> = Vec::with_capacity(weight.len());
    for (&from, &to) in weight.iter().zip(goal) {
        wall.push((whole - part).checked_mul(from.into())?.checked_add(part.checked_mul(to.into())?)?);
    }
    // The goal itself must stay as it is, to be recognised.
    let common = if part == whole { 1 } else { wall.iter().fold(0, |common, entry| entry.gcd(&common)).max(1) };
    wall.into_iter().map(|entry| (entry / common).to_i64()).collect()
}
