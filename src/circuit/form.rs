//! Affine forms, and the gates that multiply them.

use crate::control::sorting::sort_by;
use crate::field::Domain;

/// What a form is linear in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Variable(u32),
    Gate(u32),
}

/// A constant plus multiples of atoms. In a *tidy* one the atoms ascend, and no coefficient is zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Form<E> {
    pub terms: Vec<(Atom, E)>,
    pub constant: E,
}

impl<E: Clone + PartialEq> Form<E> {
    pub fn constant(constant: E) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn term<D: Domain<Element = E>>(field: &D, atom: Atom, coefficient: E) -> Self {
        Self { terms: vec![(atom, coefficient)], constant: field.zero_element() }
    }

    pub fn variable<D: Domain<Element = E>>(field: &D, variable: u32) -> Self {
        Self::term(field, Atom::Variable(variable), field.one_element())
    }

    /// The form that is zero where a variable has this value.
    pub fn fixing<D: Domain<Element = E>>(field: &D, variable: u32, value: &E) -> Self {
        Self { constant: field.negative(value), ..Self::variable(field, variable) }
    }

    pub fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> {
        self.terms.iter().map(|term| term.0)
    }

    /// The variables that stand in it directly.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.atoms().filter_map(|atom| if let Atom::Variable(variable) = atom { Some(variable) } else { None })
    }

    pub fn gates(&self) -> impl Iterator<Item = u32> {
        self.atoms().filter_map(|atom| if let Atom::Gate(gate) = atom { Some(gate) } else { None })
    }

    /// For a tidy form, its terms with gates.
    pub fn gate_terms(&self) -> &[(Atom, E)] {
        &self.terms[self.terms.partition_point(|term| matches!(term.0, Atom::Variable(_)))..]
    }

    /// For a tidy form.
    pub fn coefficient(&self, atom: Atom) -> Option<&E> {
        self.terms.binary_search_by_key(&atom, |term| term.0).ok().map(|position| &self.terms[position].1)
    }

    /// It leaves the form untidy.
    pub fn add_multiple<D: Domain<Element = E>>(&mut self, field: &D, other: &Self, factor: &E) {
        self.terms.extend(other.terms.iter().map(|(atom, coefficient)| (*atom, field.product(coefficient, factor))));
        if !field.vanishes(&other.constant) {
            self.constant = field.sum(&self.constant, &field.product(&other.constant, factor));
        }
    }

    /// The tidy form `self` + `factor` · `other`.
    pub fn plus<D: Domain<Element = E>>(mut self, field: &D, other: &Self, factor: &E) -> Self {
        self.add_multiple(field, other, factor);
        self.tidy(field);
        self
    }

    pub fn scaled<D: Domain<Element = E>>(mut self, field: &D, factor: &E) -> Self {
        if field.vanishes(factor) {
            return Self::constant(factor.clone());
        }
        if *factor != field.one_element() {
            for coefficient in self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]) {
                *coefficient = field.product(coefficient, factor);
            }
        }
        self
    }

    pub fn tidy<D: Domain<Element = E>>(&mut self, field: &D) {
        collect_like_terms(field, &mut self.terms);
    }

    pub fn map<F>(&self, map: &mut dyn FnMut(&E) -> F) -> Form<F> {
        let terms = self.terms.iter().map(|(atom, coefficient)| (*atom, map(coefficient))).collect();
        Form { terms, constant: map(&self.constant) }
    }

    /// With other atoms, which must be distinct.
    pub fn renamed(&self, rename: &dyn Fn(Atom) -> Atom) -> Self {
        let mut terms: Vec<(Atom, E)> = self.terms.iter().map(|(atom, value)| (rename(*atom), value.clone())).collect();
        sort_by(&mut terms, |a, b| a.0.cmp(&b.0));
        Self { terms, constant: self.constant.clone() }
    }
}

/// Sorts terms, adds up those with one key, and drops zeros.
pub(crate) fn collect_like_terms<K: Ord, D: Domain>(field: &D, terms: &mut Vec<(K, D::Element)>) {
    sort_by(terms, |a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, kept| {
        let are_alike = later.0 == kept.0;
        if are_alike {
            kept.1 = field.sum(&kept.1, &later.1);
        }
        are_alike
    });
    terms.retain(|term| !field.vanishes(&term.1));
}

/// Whether two lists of terms have the same atoms, and coefficients in one ratio.
pub(crate) fn are_proportional<D: Domain>(field: &D, a: &[(Atom, D::Element)], b: &[(Atom, D::Element)]) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(s, t)| s.0 == t.0)
        && a.iter().zip(b).skip(1).all(|(s, t)| field.product(&s.1, &b[0].1) == field.product(&t.1, &a[0].1))
}

/// In a circuit its operands are tidy and not constant, and an exponent is at least 2.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Gate<E> {
    Product([Form<E>; 2]),
    Power(Form<E>, u32),
}

/// The simplest way to write a gate.
pub(crate) enum Simplest<E> {
    Form(Form<E>),
    /// A constant times a gate.
    Multiple(E, Gate<E>),
}

impl<E: Clone + PartialEq> Gate<E> {
    pub fn operands(&self) -> &[Form<E>] {
        match self {
            Self::Product(operands) => operands,
            Self::Power(base, _) => std::slice::from_ref(base),
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Form<E>] {
        match self {
            Self::Product(operands) => operands,
            Self::Power(base, _) => std::slice::from_mut(base),
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.operands().iter().flat_map(Form::atoms)
    }

    pub fn map<F>(&self, map: &mut dyn FnMut(&Form<E>) -> Form<F>) -> Gate<F> {
        match self {
            Self::Product([a, b]) => Gate::Product([map(a), map(b)]),
            Self::Power(base, exponent) => Gate::Power(map(base), *exponent),
        }
    }

    /// For tidy operands. Gates that differ only in the sequence of their factors, or in the coefficient of a lone
    /// atom, mostly come out equal.
    pub fn simplest<D: Domain<Element = E>>(self, field: &D) -> Simplest<E> {
        match self {
            Self::Power(_, 0) => Simplest::Form(Form::constant(field.one_element())),
            Self::Power(base, 1) => Simplest::Form(base),
            Self::Power(base, exponent) if base.terms.is_empty() => {
                Simplest::Form(Form::constant(field.power(&base.constant, exponent.into())))
            }
            Self::Power(mut base, 2) => {
                let scale = take_scale(field, &mut base);
                Simplest::Multiple(field.product(&scale, &scale), Self::Power(base, 2))
            }
            Self::Power(..) => Simplest::Multiple(field.one_element(), self),
            Self::Product([a, b]) if a.terms.is_empty() => Simplest::Form(b.scaled(field, &a.constant)),
            Self::Product([a, b]) if b.terms.is_empty() => Simplest::Form(a.scaled(field, &b.constant)),
            Self::Product([mut a, mut b]) => {
                let scale = field.product(&take_scale(field, &mut a), &take_scale(field, &mut b));
                let gate = match a.atoms().cmp(b.atoms()) {
                    _ if a == b => Self::Power(a, 2),
                    std::cmp::Ordering::Greater => Self::Product([b, a]),
                    _ => Self::Product([a, b]),
                };
                Simplest::Multiple(scale, gate)
            }
        }
    }
}

/// Takes the coefficient out of a form that is one term.
fn take_scale<D: Domain>(field: &D, form: &mut Form<D::Element>) -> D::Element {
    match &mut form.terms[..] {
        [(_, coefficient)] if field.vanishes(&form.constant) => std::mem::replace(coefficient, field.one_element()),
        _ => field.one_element(),
    }
}
