//! An equation as a polynomial in one of its variables.

use crate::circuit::{Atom, Circuit, Cone, Form, Gate, Interpretation, check_height, collect_like_terms};
use crate::control::{Error, Result};
use crate::field::{Domain, divide};
use crate::univariate::{Roots, SparseTerms, UnivariateRing};
use std::borrow::Cow;

/// A product with more pairs of terms than this many times its degree is made dense.
const PAIRS_PER_DEGREE: u64 = 8;
/// From this degree on, an equation is searched for a single power, and its work for a sign of being dense.
const HIGH_DEGREE: u64 = 64;
/// A product of this many pairs is no longer sparse. The equation's whole degree must then fit the memory.
const DENSE_PAIRS: u64 = 1 << 16;

/// The degree in a variable if nothing cancels, and whether the leading coefficient is seen to be a nonzero constant.
pub(crate) fn formal_degree<D: Domain>(
    field: &D,
    circuit: &Circuit<D::Element>,
    equation: &Cone<D::Element>,
    variable: u32,
) -> Result<(u64, bool)> {
    if equation.inner_variables.binary_search(&variable).is_err() {
        let occurs = equation.form.coefficient(Atom::Variable(variable)).is_some();
        return Ok((occurs.into(), occurs));
    }
    let lead = equation.interpret(circuit, &Leads { field, variable })?;
    Ok((lead.degree, lead.degree < u64::MAX && lead.constant.is_some_and(|constant| !field.vanishes(&constant))))
}

#[derive(Clone)]
struct Lead<E> {
    degree: u64,
    /// The coefficient, if it has no variable.
    constant: Option<E>,
}

struct Leads<'a, D> {
    field: &'a D,
    variable: u32,
}

impl<D: Domain> Interpretation<D::Element> for Leads<'_, D> {
    type Value = Lead<D::Element>;

    fn constant(&self, value: &D::Element) -> Self::Value {
        Lead { degree: 0, constant: Some(value.clone()) }
    }

    fn variable(&self, variable: u32) -> Cow<'_, Self::Value> {
        let is_ours = variable == self.variable;
        Cow::Owned(Lead { degree: is_ours.into(), constant: is_ours.then(|| self.field.one_element()) })
    }

    fn add_multiple(&self, sum: &mut Self::Value, term: &Self::Value, factor: &D::Element) {
        if term.degree > sum.degree {
            *sum = Lead { degree: term.degree, constant: Some(self.field.zero_element()) };
        }
        if term.degree == sum.degree {
            let both = sum.constant.as_ref().zip(term.constant.as_ref());
            sum.constant = both.map(|(sum, term)| self.field.sum(sum, &self.field.product(term, factor)));
        }
    }

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        let mut product = Lead { degree: a.degree.saturating_add(b.degree), constant: None };
        if let (Some(a), Some(b)) = (&a.constant, &b.constant) {
            check_height(self.field, a, 1)?;
            product.constant = Some(self.field.product(a, b));
        }
        Ok(product)
    }
}

/// The values of `variable` in the field that satisfy an equation, where the others are as in `point`.
pub(crate) fn roots_in<D: Domain>(
    ring: &UnivariateRing<D>,
    circuit: &Circuit<D::Element>,
    equation: &Cone<D::Element>,
    variable: u32,
    point: &[D::Element],
) -> Result<Roots<D::Element>> {
    let field = ring.field();
    let (degree, _) = formal_degree(field, circuit, equation, variable)?;
    let sparse = Sparse { ring, variable, point, degree: degree.min(ring.field_size() - 1) };
    if degree >= HIGH_DEGREE
        && let Some((base, exponent, value)) = as_single_power(field, circuit, equation, variable, point)?
    {
        let sparse = Sparse { degree: degree / u64::from(exponent), ..sparse };
        let base = base.interpret(circuit, &sparse)?;
        let mut roots = Vec::new();
        for root in ring.nth_roots(&value, exponent.into())? {
            let mut shifted = base.clone();
            shifted.push((0, field.negative(&root)));
            sparse.tidy(&mut shifted);
            match ring.sparse_roots(shifted)? {
                Roots::These(found) => roots.extend(found),
                Roots::All => return Ok(Roots::All),
            }
        }
        return Ok(Roots::These(roots));
    }
    ring.sparse_roots(equation.interpret(circuit, &sparse)?)
}

/// A base, an exponent, and the value of that power.
type Power<E> = (Cone<E>, u32, E);

/// If the variable stands only in the base of one power, the equation gives that power's value.
fn as_single_power<D: Domain>(
    field: &D,
    circuit: &Circuit<D::Element>,
    equation: &Cone<D::Element>,
    variable: u32,
    point: &[D::Element],
) -> Result<Option<Power<D::Element>>> {
    let exponent_of = |gate: u32| match &circuit.gates[gate as usize] {
        Gate::Power(base, exponent) => Some((*exponent, gate, base)),
        Gate::Product(_) => None,
    };
    let Some((exponent, gate, base)) = equation.form.gates().filter_map(exponent_of).max_by_key(|power| power.0) else {
        return Ok(None);
    };
    let mut rest: Form<D::Element> = equation.form.clone();
    let position = rest.terms.iter().position(|term| term.0 == Atom::Gate(gate)).expect("it is in the form");
    let (_, coefficient) = rest.terms.remove(position);
    let rest = Cone::new(circuit, rest);
    if rest.variables.contains(&variable) {
        return Ok(None);
    }
    let value = field.negative(&divide(field, &rest.value_at(circuit, field, point)?, &coefficient));
    Ok(Some((Cone::new(circuit, base.clone()), exponent, value)))
}

/// Sparse polynomials as functions on the field: over GF(q), x^q is x.
struct Sparse<'a, D: Domain> {
    ring: &'a UnivariateRing<D>,
    variable: u32,
    point: &'a [D::Element],
    /// That of the result, if nothing cancels.
    degree: u64,
}

impl<D: Domain> Interpretation<D::Element> for Sparse<'_, D> {
    type Value = SparseTerms<D::Element>;

    fn constant(&self, value: &D::Element) -> Self::Value {
        vec![(0, value.clone())]
    }

    fn variable(&self, variable: u32) -> Cow<'_, Self::Value> {
        Cow::Owned(match variable == self.variable {
            true => vec![(1, self.ring.field().one_element())],
            false => self.constant(&self.point[variable as usize]),
        })
    }

    fn add_multiple(&self, sum: &mut Self::Value, terms: &Self::Value, factor: &D::Element) {
        sum.extend(terms.iter().map(|(exponent, value)| (*exponent, self.ring.field().product(value, factor))));
    }

    fn tidy(&self, sum: &mut Self::Value) {
        let size = self.ring.field_size();
        for (exponent, _) in sum.iter_mut().filter(|term| term.0 >= size) {
            *exponent = (*exponent - 1) % (size - 1) + 1;
        }
        collect_like_terms(self.ring.field(), sum);
    }

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        let field = self.ring.field();
        let (Some(a_top), Some(b_top)) = (a.last(), b.last()) else { return Ok(Vec::new()) };
        check_height(field, &a_top.1, 1)?;
        let degree = a_top.0.checked_add(b_top.0).ok_or(Error::ExponentOverflow)?;
        let pairs = a.len() as u64 * b.len() as u64;
        if pairs >= DENSE_PAIRS {
            self.ring.check_degree(self.degree as f64)?;
        }
        let mut product: Self::Value = Vec::new();
        if pairs / PAIRS_PER_DEGREE > degree {
            product.extend((0..).zip(self.ring.multiply(&self.ring.to_dense(a)?, &self.ring.to_dense(b)?)));
        } else {
            for (exponent, factor) in a {
                product.extend(b.iter().map(|(own, value)| (exponent + own, field.product(value, factor))));
            }
        }
        self.tidy(&mut product);
        Ok(product)
    }
}
