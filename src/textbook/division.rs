//! Division, interreduction, S-polynomials and Buchberger's criterion.

use crate::control::sorting::sort_by;
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::monomial::MonomialRepr;
use crate::order::TermOrder;
use crate::polynomial::{Polynomial, PolynomialRing, Term, check_ring};
use std::slice::from_ref;

/// The outcome of [`divide`]: the dividend is the sum of the divisors times their quotients, plus the remainder.
///
/// ```
/// use escalier::{textbook, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let [x, y] = ring.variables();
/// let division = textbook::divide(&(&x * &y + 1), &[x])?;
/// assert_eq!((division.quotients, division.remainder), (vec![y], ring.one()));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Division<R: PolynomialRing> {
    /// One for each divisor.
    pub quotients: Vec<Polynomial<R>>,
    /// No divisor's leading monomial divides any of its monomials.
    pub remainder: Polynomial<R>,
}

/// Cancels the leading term of `f` with the first divisor that can. Returns that divisor's index and multiplier.
fn cancel_lead<R: PolynomialRing>(
    f: &mut Polynomial<R>,
    divisors: &[Polynomial<R>],
) -> Result<Option<(usize, Term<R>)>> {
    let Some((monomial, coefficient)) = f.leading_term() else { return Ok(None) };
    let field = f.ring().field();
    for (index, divisor) in divisors.iter().enumerate() {
        if let Some((lead, scale)) = divisor.leading_term()
            && lead.divides(monomial)
            && let Some(inverse) = field.reciprocal(scale)
        {
            let multiplier = monomial.without(lead);
            let factor = field.product(coefficient, &inverse);
            *f = f.checked_sub(&divisor.mul_term(&multiplier, &factor)?)?;
            return Ok(Some((index, (multiplier, factor))));
        }
    }
    Ok(None)
}

/// Reduces `f` until it is zero, or no divisor's leading monomial divides its own.
pub fn top_reduce<R: PolynomialRing>(f: &Polynomial<R>, divisors: &[Polynomial<R>]) -> Result<Polynomial<R>> {
    check_ring(f.ring(), divisors)?;
    let mut rest = f.clone();
    while cancel_lead(&mut rest, divisors)?.is_some() {}
    Ok(rest)
}

/// Divides `f` completely, always by the first divisor that fits.
pub fn divide<R: PolynomialRing>(f: &Polynomial<R>, divisors: &[Polynomial<R>]) -> Result<Division<R>> {
    divide_within(f, divisors, &Budget::new())
}

pub(crate) fn divide_within<R: PolynomialRing>(
    f: &Polynomial<R>,
    divisors: &[Polynomial<R>],
    budget: &Budget,
) -> Result<Division<R>> {
    check_ring(f.ring(), divisors)?;
    let mut rest = f.clone();
    let mut quotients = vec![Vec::new(); divisors.len()];
    let mut remainder = Vec::new();
    while !rest.is_zero() {
        budget.check()?;
        match cancel_lead(&mut rest, divisors)? {
            Some((index, term)) => quotients[index].push(term),
            None => remainder.push(rest.remove_lead()),
        }
    }
    let polynomial = |terms: Vec<Term<R>>| Polynomial::from_sorted(f.ring(), terms);
    Ok(Division { quotients: quotients.into_iter().map(polynomial).collect(), remainder: polynomial(remainder) })
}

/// Monic generators of the same ideal, ascending, of which none has a monomial that another's lead divides.
///
/// A Gröbner basis becomes the reduced one.
pub fn interreduce<R: PolynomialRing>(system: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
    interreduce_within(system, &Budget::new())
}

pub(super) fn interreduce_within<R: PolynomialRing>(
    system: &[Polynomial<R>],
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    if let Some(first) = system.first() {
        check_ring(first.ring(), system)?;
    }
    let mut current: Vec<Polynomial<R>> = system.iter().filter(|f| !f.is_zero()).cloned().collect();
    loop {
        // Only a smaller lead can divide a monomial of a polynomial, so one ascending pass does, if no lead drops.
        sort_by(&mut current, |f, g| f.ring().order().compare(&f.terms()[0].0, &g.terms()[0].0));
        let mut reduced = Vec::new();
        let mut stable = true;
        for f in &current {
            let remainder = divide_within(f, &reduced, budget)?.remainder;
            stable &= remainder.is_zero() || remainder.leading_monomial() == f.leading_monomial();
            if !remainder.is_zero() {
                reduced.push(remainder.monic());
            }
        }
        if stable {
            return Ok(reduced);
        }
        current = reduced;
    }
}

/// The multiple of `f` in its S-polynomial with `g`: LT(g)/gcd(LM(f), LM(g)) · f. It is zero if either one is.
pub fn s_half<R: PolynomialRing>(f: &Polynomial<R>, g: &Polynomial<R>) -> Result<Polynomial<R>> {
    check_ring(f.ring(), from_ref(g))?;
    let (Some(own), Some((other, coefficient))) = (f.leading_monomial(), g.leading_term()) else {
        return Ok(f.ring().zero());
    };
    f.mul_term(&other.without(own), coefficient)
}

/// The difference of the two halves, in which the leading terms cancel.
pub fn s_polynomial<R: PolynomialRing>(f: &Polynomial<R>, g: &Polynomial<R>) -> Result<Polynomial<R>> {
    s_half(f, g)?.checked_sub(&s_half(g, f)?)
}

/// Buchberger's criterion: the first pair whose S-polynomial leaves a remainder, or `None` for a Gröbner basis.
pub fn failing_pair<R: PolynomialRing>(system: &[Polynomial<R>]) -> Result<Option<(usize, usize)>> {
    failing_pair_within(system, &Budget::new())
}

pub(super) fn failing_pair_within<R: PolynomialRing>(
    system: &[Polynomial<R>],
    budget: &Budget,
) -> Result<Option<(usize, usize)>> {
    for (second, g) in system.iter().enumerate() {
        for (first, f) in system[..second].iter().enumerate() {
            if !divide_within(&s_polynomial(f, g)?, system, budget)?.remainder.is_zero() {
                return Ok(Some((first, second)));
            }
        }
    }
    Ok(None)
}
