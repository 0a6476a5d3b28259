//! Hilbert series of monomial ideals, by splitting at a power of a variable (Bigatti, 1997).

use super::Exponents;
use crate::control::{Budget, Error, Result};
use crate::field::Rational;
use crate::field::write::write_term;
use dashu_int::{IBig, UBig};
use std::collections::BTreeMap;
use std::fmt;

/// With more possible divisors, one generator takes long enough to ask the budget each time.
const POLLED_DIVISORS: usize = 256;

/// A sparse polynomial in t with integer coefficients.
type Numerator = BTreeMap<u64, IBig>;
/// A monomial as its variables, ascending, with their exponents.
type Sparse = Vec<(usize, u32)>;

/// The series Σ dim(R/I)_d·t^d of a monomial ideal I in n variables, as a numerator over (1 − t)^n.
///
/// Its integers may be of any size, and are given as [`Rational`]s.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, DegRevLex, 3>::new(["x", "y", "z"]);
/// let series = ring.ideal(ring.parse_system("x*y - z^2")?).hilbert_series()?;
/// assert_eq!((series.dimension(), series.degree()), (Some(2), 2.into()));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    numerator: Numerator,
    variables: usize,
}

impl HilbertSeries {
    /// The series of the ideal that `generators` generate. It fails if one has another number of variables, or the
    /// budget runs out.
    pub fn new<'a, E: Exponents + ?Sized + 'a>(
        variables: usize,
        generators: impl IntoIterator<Item = &'a E>,
        budget: &Budget,
    ) -> Result<Self> {
        let _call = budget.enter();
        let sparse = |monomial: &E| match monomial.variable_count() == variables {
            true => Ok(monomial.exponents().enumerate().filter(|factor| factor.1 > 0).collect()),
            false => Err(Error::RingMismatch),
        };
        let generators: Vec<Sparse> = generators.into_iter().map(sparse).collect::<Result<_>>()?;
        Ok(Self { numerator: numerator(generators, variables, budget)?, variables })
    }

    /// The numerator's powers of t and their nonzero coefficients, ascending.
    pub fn numerator(&self) -> impl Iterator<Item = (u64, Rational)> {
        self.numerator.iter().map(|(&power, coefficient)| (power, Rational::whole(coefficient.clone())))
    }

    /// The Krull dimension, or `None` for the unit ideal.
    pub fn dimension(&self) -> Option<usize> {
        self.pole().map(|(codimension, _)| self.variables - codimension)
    }

    /// The degree: the number of solutions with multiplicity if they are finitely many, and 0 for the unit ideal.
    pub fn degree(&self) -> Rational {
        Rational::whole(self.pole().map_or(IBig::ZERO, |(_, degree)| degree))
    }

    /// The number of monomials of this degree outside the ideal.
    pub fn coefficient(&self, degree: u64) -> Rational {
        let monomials = |degree: u64| match self.variables as u64 {
            0 => UBig::from(degree == 0),
            n => (1..n).fold(UBig::ONE, |count, k| count * (UBig::from(degree) + k) / k),
        };
        Rational::whole(self.numerator.range(..=degree).map(|(power, c)| c * monomials(degree - power)).sum::<IBig>())
    }

    /// How often 1 − t divides the numerator, and the quotient's value at 1: the first nonzero Taylor coefficient.
    fn pole(&self) -> Option<(usize, IBig)> {
        let mut terms: Vec<(u64, IBig)> = self.numerator.clone().into_iter().collect();
        for order in 0..=self.variables {
            let value: IBig = terms.iter().map(|term| &term.1).sum();
            if !value.is_zero() {
                return Some((order, value));
            }
            for (power, c) in terms.iter_mut() {
                *c = &*c * (IBig::from(order) - *power) / (order + 1);
            }
        }
        None
    }
}

impl fmt::Display for HilbertSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (power, coefficient) in &self.numerator {
            let monomial = if *power > 1 { format!("t^{power}") } else { "t".repeat(*power as usize) };
            write_term(&mut text, 0, &monomial, |text| text.push_str(&coefficient.to_string()));
        }
        if text.is_empty() { f.write_str("0") } else { write!(f, "({text})/(1-t)^{}", self.variables) }
    }
}

fn degree(monomial: &Sparse) -> u64 {
    monomial.iter().map(|factor| u64::from(factor.1)).sum()
}

fn exponent(monomial: &Sparse, variable: usize) -> u32 {
    monomial.iter().find(|factor| factor.0 == variable).map_or(0, |factor| factor.1)
}

fn minimal(mut generators: Vec<Sparse>, budget: &Budget) -> Result<Vec<Sparse>> {
    generators.sort_unstable();
    generators.dedup();
    generators.sort_by_cached_key(degree);
    // Only the first `lower` kept ones have a lower degree, and so can divide.
    let mut kept = Vec::<(u64, Sparse)>::new();
    let mut lower = 0;
    for monomial in generators {
        if kept.last().is_some_and(|last| degree(&last.1) < degree(&monomial)) {
            lower = kept.len();
        }
        if lower > POLLED_DIVISORS {
            budget.check()?;
        }
        let mask = monomial.iter().fold(0, |mask, factor| mask | 1 << (factor.0 % 64));
        let divides = |divisor: &Sparse| divisor.iter().all(|&(v, e)| e <= exponent(&monomial, v));
        if !kept[..lower].iter().any(|(bits, divisor)| bits & !mask == 0 && divides(divisor)) {
            kept.push((mask, monomial));
        }
    }
    Ok(kept.into_iter().map(|(_, monomial)| monomial).collect())
}

/// target += sign · t^shift · source.
fn add_shifted(target: &mut Numerator, source: &Numerator, shift: u64, sign: i8) {
    for (power, coefficient) in source {
        *target.entry(power + shift).or_default() += coefficient * sign;
    }
}

/// For a monomial p, N(I) = N(I + p) + t^deg(p)·N(I : p). A generator that shares no variable gives a factor.
fn numerator(generators: Vec<Sparse>, variables: usize, budget: &Budget) -> Result<Numerator> {
    let mut total = Numerator::new();
    let mut pending = vec![(minimal(generators, budget)?, Numerator::from([(0, IBig::ONE)]))];
    while let Some((generators, mut factor)) = pending.pop() {
        let mut uses = vec![0usize; variables];
        for factor in generators.iter().flatten() {
            uses[factor.0] += 1;
        }
        let (lone, mut rest): (Vec<Sparse>, Vec<Sparse>) =
            generators.into_iter().partition(|monomial| monomial.iter().all(|factor| uses[factor.0] == 1));
        for monomial in &lone {
            budget.check()?;
            let copy = factor.clone();
            add_shifted(&mut factor, &copy, degree(monomial), -1);
        }
        budget.check()?;
        if rest.is_empty() {
            add_shifted(&mut total, &factor, 0, 1);
            continue;
        }
        let variable = (0..variables).max_by_key(|&v| uses[v]).expect("the rest have variables");
        // A median exponent among the mixed generators is below that of a pure power, so both branches shrink.
        let mut exponents: Vec<u32> =
            rest.iter().filter(|m| m.len() > 1).map(|m| exponent(m, variable)).filter(|&e| e > 0).collect();
        exponents.sort_unstable();
        let power = exponents[exponents.len() / 2];
        let lower = |&(v, e): &(usize, u32)| {
            Some((v, if v == variable { e.saturating_sub(power) } else { e })).filter(|f| f.1 > 0)
        };
        let quotient =
            minimal(rest.iter().map(|monomial| monomial.iter().filter_map(lower).collect()).collect(), budget)?;
        pending.push((quotient, factor.iter().map(|(known, c)| (known + u64::from(power), c.clone())).collect()));
        rest.retain(|monomial| exponent(monomial, variable) < power);
        rest.push(vec![(variable, power)]);
        pending.push((rest, factor));
    }
    total.retain(|_, coefficient| !coefficient.is_zero());
    Ok(total)
}
