//! Polynomials as the rows of a matrix, and Macaulay's matrices.

use crate::control::sorting::sort_by;
use crate::control::{Budget, Error, Result};
use crate::field::Domain;
use crate::linear::{DenseMatrix, table};
use crate::monomial::{MAX_EXPONENT, MonomialRepr};
use crate::order::TermOrder;
use crate::polynomial::{Element, Indexed, Polynomial, PolynomialRing, check_ring};
use crate::run::observe::Round;
use crate::run::{SHOWN, Session};
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::RangeInclusive;

/// The most entries of a matrix, which is stored densely.
const MAX_ENTRIES: u128 = 1 << 28;
/// Towards that limit, a monomial counts as its exponents and this many entries more.
const MONOMIAL_OVERHEAD: u128 = 16;

/// A dense matrix whose columns are descending monomials, and whose rows are polynomials. It prints as a table.
///
/// It has at most 2^28 entries; a larger one is refused with [`Error::Limit`].
///
/// ```
/// use escalier::{prelude::*, textbook::PolynomialMatrix};
///
/// let ring = Ring::<Fp<101>, DegLex, 2>::new(["x", "y"]);
/// let matrix = PolynomialMatrix::macaulay(&ring, &ring.parse_system("3x + 1, x*y + 4y")?, 3)?;
/// assert_eq!((matrix.labels().len(), matrix.columns().len()), (9, 10));
/// assert_eq!(matrix.labels()[0], "x^2*f1");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PolynomialMatrix<R: PolynomialRing> {
    ring: R,
    labels: Vec<String>,
    columns: Vec<R::Monomial>,
    entries: DenseMatrix<R::Field>,
}

impl<R: PolynomialRing> PolynomialMatrix<R> {
    /// One row for each polynomial, and one column for each monomial that occurs.
    pub fn new(ring: &R, rows: &[Polynomial<R>]) -> Result<Self> {
        Self::within(ring, rows, &Budget::new())
    }

    pub(super) fn within(ring: &R, rows: &[Polynomial<R>], budget: &Budget) -> Result<Self> {
        check_ring(ring, rows)?;
        let columns: HashSet<R::Monomial> = rows.iter().flat_map(Polynomial::support).cloned().collect();
        Self::over(ring, columns.into_iter().collect(), rows, numbered("f", rows.len()), budget)
    }

    /// The Macaulay matrix up to `degree`: every monomial multiple of a polynomial that stays within that degree.
    pub fn macaulay(ring: &R, system: &[Polynomial<R>], degree: u32) -> Result<Self> {
        Self::multiples(ring, system, 0..=degree, &Budget::new())
    }

    /// The Macaulay matrix in exactly `degree`. It fails unless the polynomials are homogeneous.
    pub fn homogeneous_macaulay(ring: &R, system: &[Polynomial<R>], degree: u32) -> Result<Self> {
        if !system.iter().all(Polynomial::is_homogeneous) {
            return Err(Error::InvalidArgument("the polynomials must be homogeneous".into()));
        }
        Self::multiples(ring, system, degree..=degree, &Budget::new())
    }

    pub(super) fn multiples(
        ring: &R,
        system: &[Polynomial<R>],
        degrees: RangeInclusive<u32>,
        budget: &Budget,
    ) -> Result<Self> {
        check_ring(ring, system)?;
        let columns = monomials(ring, degrees.clone())?;
        let mut rows = Vec::new();
        let mut labels = Vec::new();
        for (index, f) in system.iter().enumerate() {
            let Some(own) = f.degree().and_then(|own| u32::try_from(own).ok()).filter(|own| own <= degrees.end())
            else {
                continue;
            };
            for multiplier in monomials(ring, degrees.start().saturating_sub(own)..=degrees.end() - own)? {
                check_size(rows.len() as u128 + 1, columns.len() as u128)?;
                budget.check()?;
                rows.push(f.mul_term(&multiplier, &ring.field().one_element())?);
                let factor = ring.show_monomial(&multiplier);
                labels.push(if factor == "1" { format!("f{}", index + 1) } else { format!("{factor}*f{}", index + 1) });
            }
        }
        Self::over(ring, columns, &rows, labels, budget)
    }

    fn over(
        ring: &R,
        mut columns: Vec<R::Monomial>,
        rows: &[Polynomial<R>],
        labels: Vec<String>,
        budget: &Budget,
    ) -> Result<Self> {
        check_size(rows.len() as u128, columns.len() as u128)?;
        budget.reserve(rows.len() * columns.len() * size_of::<Element<R>>())?;
        sort_by(&mut columns, |a, b| ring.order().compare(b, a));
        let positions: HashMap<&R::Monomial, usize> = columns.iter().zip(0..).collect();
        let dense = |f: &Polynomial<R>| {
            let mut row = vec![ring.field().zero_element(); columns.len()];
            for (monomial, coefficient) in f.terms() {
                row[positions[monomial]] = coefficient.clone();
            }
            row
        };
        let entries = DenseMatrix::new(ring.field().clone(), columns.len(), rows.iter().map(dense).collect())?;
        Ok(Self { ring: ring.clone(), labels, columns, entries })
    }

    /// What each row is, such as `x*y*f2`.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The monomial of each column.
    pub fn columns(&self) -> &[R::Monomial] {
        &self.columns
    }

    /// The coefficients.
    pub fn entries(&self) -> &DenseMatrix<R::Field> {
        &self.entries
    }

    /// The rows as polynomials.
    pub fn polynomials(&self) -> Vec<Polynomial<R>> {
        let polynomial = |row: &Vec<Element<R>>| {
            let terms = self.columns.iter().zip(row).filter(|term| !self.ring.field().vanishes(term.1));
            Polynomial::from_sorted(&self.ring, terms.map(|(monomial, c)| (monomial.clone(), c.clone())).collect())
        };
        self.entries.rows().iter().map(polynomial).collect()
    }

    /// The reduced row echelon form, without its zero rows. It fails only when the budget runs out.
    pub fn reduced_echelon_form(&self, budget: &Budget) -> Result<Self> {
        let entries = self.entries.reduced_echelon_form(budget)?;
        Ok(Self {
            ring: self.ring.clone(),
            labels: numbered("g", entries.rows().len()),
            columns: self.columns.clone(),
            entries,
        })
    }

    /// Writes this matrix, its rank and the polynomials that it gave into a round's report.
    pub(super) fn describe(&self, rank: usize, new: &[Polynomial<R>], session: &Session, round: &mut Round) {
        round.rows = self.labels.len();
        round.columns = self.columns.len();
        round.rank = rank;
        round.new_polynomials = new.len();
        round.zero_reductions = round.rows - rank;
        if session.observer().is_some() {
            round.entries =
                self.entries.rows().iter().flatten().filter(|entry| !self.ring.field().vanishes(entry)).count();
        }
        if session.wants_text() {
            round.polynomials = texts(&self.ring, new, session);
            round.matrix = (round.rows.max(round.columns) <= SHOWN).then(|| self.to_string());
        }
    }
}

impl<R: PolynomialRing> fmt::Display for PolynomialMatrix<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head =
            std::iter::once(String::new()).chain(self.columns.iter().map(|monomial| self.ring.show_monomial(monomial)));
        let rows =
            self.labels.iter().zip(self.entries.cells()).map(|(label, cells)| [vec![label.clone()], cells].concat());
        f.write_str(&table(&std::iter::once(head.collect()).chain(rows).collect::<Vec<Vec<String>>>()))
    }
}

/// Polynomials as an observer is shown them.
pub(super) fn texts<R: PolynomialRing>(ring: &R, polynomials: &[Polynomial<R>], session: &Session) -> Vec<String> {
    session.polynomial_texts(&Indexed::new(ring, polynomials).map(|coefficient| ring.field().show(coefficient)))
}

fn numbered(letter: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{letter}{number}")).collect()
}

fn check_size(rows: u128, columns: u128) -> Result<()> {
    let fits = rows.saturating_mul(columns) <= MAX_ENTRIES;
    if fits { Ok(()) } else { Err(Error::Limit(format!("a dense matrix has at most {MAX_ENTRIES} entries"))) }
}

/// The monomials of these degrees, descending.
fn monomials<R: PolynomialRing>(ring: &R, degrees: RangeInclusive<u32>) -> Result<Vec<R::Monomial>> {
    let variables = ring.variable_count();
    let (lowest, highest) = degrees.into_inner();
    if highest > MAX_EXPONENT {
        return Err(Error::ExponentOverflow);
    }
    let free = variables.saturating_sub((lowest == highest).into()) as u128;
    (1..=free).try_fold(1, |count: u128, k| {
        let count = count * (u128::from(highest) + k) / k;
        check_size(count, variables as u128 + MONOMIAL_OVERHEAD).map(|()| count)
    })?;
    let mut prefixes: Vec<(Vec<u32>, u32)> = vec![(Vec::new(), 0)];
    for variable in 1..=variables {
        let extend = |(prefix, degree): (Vec<u32>, u32)| {
            let least = if variable == variables { lowest.saturating_sub(degree) } else { 0 };
            (least..=highest - degree).map(move |exponent| ([&prefix[..], &[exponent]].concat(), degree + exponent))
        };
        prefixes = prefixes.into_iter().flat_map(extend).collect();
    }
    let mut monomials: Vec<R::Monomial> = prefixes
        .iter()
        .filter(|found| found.1 >= lowest)
        .map(|found| R::Monomial::from_exponents(&found.0[..]))
        .collect();
    sort_by(&mut monomials, |a, b| ring.order().compare(b, a));
    Ok(monomials)
}
