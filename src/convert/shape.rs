//! The shape lemma: a quotient ring as the polynomials in one of its elements, modulo a minimal polynomial.
//!
//! For a linear form ℓ on the ring, the series Σ ℓ(tⁱv)/xⁱ⁺¹ is a fraction whose denominator is the minimal
//! polynomial f of t. If v = g(t), its numerator is g times that for v = 1, modulo f (Faugère and Mou, 2017).

use super::Algebra;
use super::algebra::Forms;
use crate::control::Result;
use crate::field::{Domain, may_be_finite, require_finite};
use crate::linear::Codec;
use crate::linear::krylov::{Krylov, Sequences, SparseVector};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Numbering, Terms, slices};
use crate::run::observe::Phase;
use crate::univariate::{Modulus, UnivariateRing};

/// The ring is K\[t\]/(`minimal`), and each variable is a polynomial in t.
pub(crate) struct Shape<E> {
    pub minimal: Vec<E>,
    pub coordinates: Vec<Vec<E>>,
}

impl<E: Clone + 'static> Shape<E> {
    /// The lex basis, if t is the last variable.
    pub fn into_lex_basis<D: Domain<Element = E>>(mut self, field: &D) -> Indexed<E> {
        let variables = self.coordinates.len();
        let first_lead = self.minimal.len() as u32;
        let monomials = powers_and_other_variables(self.minimal.len(), variables);
        let mut polynomials = vec![Terms::from_dense(field, self.minimal)];
        self.coordinates.pop();
        for (lead, coordinate) in (first_lead..).zip(self.coordinates.into_iter().rev()) {
            polynomials.push(Terms::of_relation(field, lead, coordinate));
        }
        Indexed::sorted(variables, &ErasedOrder::LEX, &slices(&monomials), polynomials)
    }
}

/// The first `powers` powers of the last variable, and then the other variables: ascending in lex.
fn powers_and_other_variables(powers: usize, variables: usize) -> Vec<Vec<u32>> {
    let power = |variable: usize, exponent: usize| {
        let mut monomial = vec![0; variables];
        monomial[variable] = exponent as u32;
        monomial
    };
    let others = (0..variables - 1).rev().map(|variable| power(variable, 1));
    (0..powers).map(|exponent| power(variables - 1, exponent)).chain(others).collect()
}

impl<D: Domain> Algebra<'_, D> {
    /// Over a finite field, the shape in `element`; unless there is none, or the random forms were unlucky.
    ///
    /// It is proved right by substitution into `generators`. Only a lift, which confirms its result, gives none.
    pub fn shape_by_krylov(
        &self,
        element: &Indexed<D::Element>,
        generators: Option<&Indexed<D::Element>>,
    ) -> Result<Option<Shape<D::Element>>> {
        if const { !may_be_finite::<D>() } {
            return Ok(None);
        }
        let codec = Codec::new(self.field, self.session.options.kernel);
        let Some(sequences) = self.sequences(&codec, element)? else { return Ok(None) };
        for form in 0..sequences.form_count() {
            let terms = sequences.of_form(form, 2 * self.degree(), self.session.budget())?;
            let ring = self.univariate();
            let minimal = ring.recurrence(&codec.decode(&terms[0]))?;
            if minimal.len() != self.degree() + 1 {
                continue;
            }
            let numerator = |sequence: usize| self.numerator(&ring, &minimal, codec.decode(&terms[sequence]));
            let Some(inverse) = ring.inverse_modulo(&numerator(0), &minimal)? else { return Ok(None) };
            let modulus = Modulus::new(&ring, &minimal);
            let mut coordinates = Vec::with_capacity(self.variables());
            for variable in 0..self.variables() {
                self.session.budget().check()?;
                coordinates.push(modulus.multiply(&numerator(variable + 1), &inverse));
            }
            if let Some(generators) = generators
                && !Substitution::new(self, &ring, &modulus, &coordinates).is_isomorphism(generators, element)?
            {
                return Ok(None);
            }
            return Ok(Some(Shape { minimal, coordinates }));
        }
        Ok(None)
    }

    /// Over a finite field, a guess at the shape of the radical, from one sequence and with no basis of the radical.
    ///
    /// At a multiple root of the minimal polynomial, the numerators' ratio is still the coordinate, provided that no
    /// other linear form is nilpotent there to a higher order than `element`. The caller must check that on one image.
    pub fn guess_radical_shape(&self, element: &Indexed<D::Element>) -> Result<Option<Shape<D::Element>>> {
        if const { !may_be_finite::<D>() } {
            return Ok(None);
        }
        let codec = Codec::new(self.field, self.session.options.kernel);
        let Some(sequences) = self.sequences(&codec, element)? else { return Ok(None) };
        let terms = sequences.of_form(0, 2 * self.degree(), self.session.budget())?;
        let ring = self.univariate();
        let recurrence = ring.recurrence(&codec.decode(&terms[0]))?;
        let minimal = ring.square_free_part(&recurrence)?;
        let numerator = |sequence: usize| {
            ring.remainder(&self.numerator(&ring, &recurrence, codec.decode(&terms[sequence])), &minimal)
        };
        let Some(inverse) = ring.inverse_modulo(&numerator(0), &minimal)? else { return Ok(None) };
        let modulus = Modulus::new(&ring, &minimal);
        let coordinates = (1..terms.len()).map(|sequence| modulus.multiply(&numerator(sequence), &inverse)).collect();
        Ok(Some(Shape { minimal, coordinates }))
    }

    /// The sequences of 1 and of each variable, under multiplication by `element`.
    fn sequences(&self, codec: &Codec<D>, element: &Indexed<D::Element>) -> Result<Option<Box<dyn Sequences>>> {
        let session = self.session;
        let encode = |forms: &Forms<D>, index: usize| {
            let terms = forms.sparse(index);
            SparseVector { scalars: codec.encode(&terms.coefficients), indices: terms.indices }
        };
        let matrix = self.multiplication(element)?;
        let first_forms = self.one_and_variables()?;
        let column_lengths: Vec<usize> = (0..matrix.len()).map(|index| matrix.term_count(index)).collect();
        let vectors: Vec<SparseVector> = (0..first_forms.len()).map(|index| encode(&first_forms, index)).collect();
        let krylov = Krylov {
            column_lengths: &column_lengths,
            column: &|index| encode(&matrix, index),
            vectors: &vectors,
            field_bits: require_finite(self.field, "a Krylov sequence")?.order_bits(),
            threads: session.threads(),
            budget: session.budget(),
            step: &|done, total| session.step(Phase::ChangeOfOrder, done, total),
        };
        krylov.sequences(codec, &mut session.rng(0))
    }

    /// The numerator of the series with these `terms`, over the denominator `minimal`.
    fn numerator(
        &self,
        ring: &UnivariateRing<D>,
        minimal: &[D::Element],
        mut terms: Vec<D::Element>,
    ) -> Vec<D::Element> {
        let degree = minimal.len() - 1;
        terms.truncate(degree);
        terms.reverse();
        ring.multiply(minimal, &terms).get(degree..).unwrap_or_default().to_vec()
    }
}

/// The values of polynomials at the coordinates of a shape.
struct Substitution<'a, D: Domain> {
    algebra: &'a Algebra<'a, D>,
    ring: &'a UnivariateRing<D>,
    modulus: &'a Modulus<'a, D>,
    coordinates: &'a [Vec<D::Element>],
    /// The monomials that were evaluated, and their values.
    known: Numbering,
    values: Vec<Vec<D::Element>>,
}

impl<'a, D: Domain> Substitution<'a, D> {
    fn new(
        algebra: &'a Algebra<D>,
        ring: &'a UnivariateRing<D>,
        modulus: &'a Modulus<D>,
        coordinates: &'a [Vec<D::Element>],
    ) -> Self {
        Self { algebra, ring, modulus, coordinates, known: Numbering::default(), values: Vec::new() }
    }

    /// If the generators vanish and the element becomes t, the ring maps onto K\[t\]/(f), which has its dimension.
    fn is_isomorphism(&mut self, generators: &Indexed<D::Element>, element: &Indexed<D::Element>) -> Result<bool> {
        for polynomial in 0..generators.len() {
            if !self.value(generators, polynomial)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(self.value(element, 0)? == self.ring.monomial(1))
    }

    fn value(&mut self, system: &Indexed<D::Element>, polynomial: usize) -> Result<Vec<D::Element>> {
        let field = self.algebra.field;
        let mut sum = vec![field.zero_element(); self.algebra.degree()];
        for (index, coefficient) in system.terms(polynomial) {
            self.algebra.session.budget().check()?;
            let known = self.evaluate(system.supports.monomial(index));
            field.add_multiple(&mut sum[..self.values[known].len()], &self.values[known], coefficient);
        }
        Ok(self.ring.trim(sum))
    }

    /// Where the value of a monomial is.
    fn evaluate(&mut self, monomial: &[u32]) -> usize {
        let number = self.known.number(monomial) as usize;
        if number == self.values.len() {
            self.values.push(Vec::new());
            self.values[number] = match factorise(monomial) {
                Factors::None => self.ring.one(),
                Factors::Variable(variable) => self.coordinates[variable].clone(),
                Factors::Two(halves) => {
                    let [first, second] = halves.map(|half| self.evaluate(&half));
                    self.modulus.multiply(&self.values[first], &self.values[second])
                }
            };
        }
        number
    }
}

enum Factors {
    None,
    Variable(usize),
    Two([Vec<u32>; 2]),
}

/// Splits a monomial into halves: of its variables, or else of its one exponent.
fn factorise(monomial: &[u32]) -> Factors {
    let used: Vec<usize> = (0..monomial.len()).filter(|&variable| monomial[variable] > 0).collect();
    let mut half = monomial.to_vec();
    match used[..] {
        [] => return Factors::None,
        [variable] if monomial[variable] == 1 => return Factors::Variable(variable),
        [variable] => half[variable] /= 2,
        _ => half[used[used.len() / 2]..].fill(0),
    }
    let rest = monomial.iter().zip(&half).map(|(whole, half)| whole - half).collect();
    Factors::Two([half, rest])
}
