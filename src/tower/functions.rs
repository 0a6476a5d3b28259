//! Rational functions in some parameters, in lowest terms.

use super::{AnyElement, AnyField, AnyView, Kind, Value, function_roots};
use crate::control::{Budget, Error, Result, expect_count};
use crate::field::write::write_term;
use crate::field::{Domain, Rational, Tower, bits_of_power, characteristic, describe, normalized};
use crate::monomial::{Exponents, monomial_text};
use crate::multivariate::{Common, Sparse, SparseRing};
use crate::syntax::name_length;
use crate::univariate::clear_denominators;
use dashu_int::UBig;
use std::any::Any;
use std::fmt;
use std::sync::{Arc, LazyLock};

/// Each term stores every exponent.
const MAX_PARAMETERS: usize = 256;
/// What a term or a degree counts for in an estimate of size.
const BITS_PER_TERM: f64 = 64.0;

/// The arithmetic of a field cannot be stopped.
static UNBOUNDED: LazyLock<Budget> = LazyLock::new(Budget::new);

/// The fractions of polynomials in some *parameters*, over the field `B`.
///
/// An answer over it holds for general values of the parameters. [`GroebnerBasis::denominators`](crate::GroebnerBasis::denominators)
/// lists some that must not vanish, but other values may be special too. Over the rationals and over finite fields,
/// bases are interpolated from their values. Like that of integers, the arithmetic panics on an overflow: above degree
/// 2^24 in a parameter.
///
/// ```
/// use escalier::{DynamicRing, field::FunctionField, prelude::*};
///
/// let field = FunctionField::new(Rational::from(0), ["a"])?;
/// let ring = DynamicRing::with(field.clone(), Lex, ["x", "y"])?;
/// let points = ring.ideal(ring.parse_system("x + a*y, x + y = 1")?).solve()?;
/// assert_eq!(ring.show_point(&points[0]), "x = a/(a-1), y = -1/(a-1)");
/// assert_eq!(field.substitute(&points[0][0], &[2.into()])?, 2.into());
/// assert!(matches!(field.substitute(&points[0][0], &[1.into()]), Err(escalier::Error::Pole(_))));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct FunctionField<B: Domain> {
    base: B,
    names: Arc<[String]>,
}

/// An element of a [`FunctionField`]. Make and read it with the field's methods, or by parsing.
///
/// ```
/// use escalier::{Domain, Rational, field::FunctionField};
///
/// let field = FunctionField::new(Rational::from(0), ["t"])?;
/// let t = field.parameter("t")?;
/// let function = field.difference(&t, &field.reciprocal(&t).unwrap());
/// assert_eq!(field.show(&function), "(t^2-1)/t");
/// assert_eq!(field.denominator(&function), t);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RationalFunction<E>(Arc<[Sparse<E>; 2]>);

impl<E: Clone> RationalFunction<E> {
    /// For a numerator, and a monic denominator that is coprime to it.
    pub(crate) fn reduced(parts: [Sparse<E>; 2]) -> Self {
        Self(parts.into())
    }

    pub(crate) fn parts(&self) -> &[Sparse<E>; 2] {
        &self.0
    }

    /// For a map between fields.
    fn map<F: Clone>(&self, map: &dyn Fn(&E) -> F) -> RationalFunction<F> {
        RationalFunction::reduced(self.parts().each_ref().map(|part| part.map(map)))
    }
}

impl AnyElement {
    /// For an element of a field of rational functions.
    pub(crate) fn function(&self) -> &RationalFunction<Self> {
        let Value::Functions(function) = &self.0 else { unreachable!("the field has parameters") };
        function
    }
}

impl<B: Domain> FunctionField<B> {
    /// The field with these parameters. For a [`Field`](crate::Field) type, pass its zero as the `base`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if there is no name, or one is malformed or taken; [`Error::Limit`] for more than 256.
    pub fn new(base: B, parameters: impl IntoIterator<Item: Into<String>>) -> Result<Self> {
        base.check_parameters()?;
        let names: Vec<String> = parameters.into_iter().map(Into::into).collect();
        if names.len() > MAX_PARAMETERS {
            return Err(Error::Limit(format!("a field has at most {MAX_PARAMETERS} parameters")));
        }
        let mut taken: Vec<String> = base.named_elements().into_iter().map(|named| named.0).collect();
        for name in &names {
            if name.is_empty() || name_length(name) != name.len() || taken.contains(name) {
                return Err(Error::InvalidArgument(format!("`{name}` is not a new name for a parameter")));
            }
            taken.push(name.clone());
        }
        if names.is_empty() {
            return Err(Error::InvalidArgument("a field of rational functions needs a parameter".into()));
        }
        Ok(Self { base, names: names.into() })
    }

    /// The field of the coefficients.
    pub fn base(&self) -> &B {
        &self.base
    }

    /// The names of the parameters.
    pub fn parameters(&self) -> &[String] {
        &self.names
    }

    /// The parameter with this name, or [`Error::InvalidArgument`].
    pub fn parameter(&self, name: &str) -> Result<RationalFunction<B::Element>> {
        let index = self.names.iter().position(|known| known == name);
        index
            .map(|index| self.nth_parameter(index))
            .ok_or_else(|| Error::InvalidArgument(format!("`{name}` is not a parameter")))
    }

    /// An element of the base.
    pub fn constant(&self, mut value: B::Element) -> RationalFunction<B::Element> {
        self.base.normalize(&mut value);
        self.whole(self.ring().constant(self.names.len(), value))
    }

    /// The numerator that goes with the [`denominator`](Self::denominator).
    pub fn numerator(&self, function: &RationalFunction<B::Element>) -> RationalFunction<B::Element> {
        self.whole(function.parts()[0].clone())
    }

    /// The denominator in lowest terms. It is monic in the lex order of the parameters.
    pub fn denominator(&self, function: &RationalFunction<B::Element>) -> RationalFunction<B::Element> {
        self.whole(function.parts()[1].clone())
    }

    /// The function's value, for a value of each parameter.
    ///
    /// # Errors
    ///
    /// [`Error::Pole`] if its denominator vanishes there, and [`Error::InvalidArgument`] for too few or too many values.
    pub fn substitute(&self, function: &RationalFunction<B::Element>, values: &[B::Element]) -> Result<B::Element> {
        expect_count("values", values.len(), self.names.len())?;
        let values = normalized(&self.base, values);
        let [above, below] = function.parts().each_ref().map(|part| self.ring().evaluate(part, &values));
        let inverse =
            self.base.reciprocal(&below).ok_or_else(|| Error::Pole(self.show(&self.denominator(function))))?;
        Ok(self.base.product(&above, &inverse))
    }

    pub(super) fn ring(&self) -> SparseRing<'_, B> {
        SparseRing::new(&self.base, &UNBOUNDED)
    }

    pub(super) fn over(&self, base: B) -> Self {
        Self { base, names: self.names.clone() }
    }

    pub(super) fn whole(&self, polynomial: Sparse<B::Element>) -> RationalFunction<B::Element> {
        RationalFunction::reduced([polynomial, self.ring().one(self.names.len())])
    }

    pub(super) fn nth_parameter(&self, index: usize) -> RationalFunction<B::Element> {
        let monomial: Vec<u32> = (0..self.names.len()).map(|other| u32::from(other == index)).collect();
        self.whole(Sparse::term(&monomial, self.base.one_element()))
    }

    /// With the smallest gcds that keep the result in lowest terms (Henrici, 1956).
    fn add(
        &self,
        [a, b]: &[Sparse<B::Element>; 2],
        [c, d]: [&Sparse<B::Element>; 2],
    ) -> Result<RationalFunction<B::Element>> {
        let ring = self.ring();
        if b.is_constant() && d.is_constant() {
            return Ok(self.whole(ring.add(a, c)));
        }
        let Common { divisor: shared, cofactors: [b, d] } = ring.gcd(b, d)?;
        let sum = ring.add(&ring.multiply(a, &d)?, &ring.multiply(c, &b)?);
        if sum.is_zero() {
            return Ok(self.whole(sum));
        }
        let [sum, shared] = ring.gcd(&sum, &shared)?.cofactors;
        Ok(RationalFunction::reduced([sum, ring.multiply(&ring.multiply(&b, &d)?, &shared)?]))
    }

    fn multiply(
        &self,
        [a, b]: &[Sparse<B::Element>; 2],
        [c, d]: &[Sparse<B::Element>; 2],
    ) -> Result<RationalFunction<B::Element>> {
        let ring = self.ring();
        if a.is_zero() || c.is_zero() || (b.is_constant() && d.is_constant()) {
            return Ok(self.whole(ring.multiply(a, c)?));
        }
        let [a, d] = ring.gcd(a, d)?.cofactors;
        let [c, b] = ring.gcd(c, b)?.cofactors;
        Ok(RationalFunction::reduced([ring.multiply(&a, &c)?, ring.multiply(&b, &d)?]))
    }

    fn write_polynomial(&self, polynomial: &Sparse<B::Element>, text: &mut String) {
        let start = text.len();
        for (monomial, coefficient) in polynomial.terms() {
            write_term(text, start, &monomial_text(&self.names, monomial), |text| {
                self.base.write_element(coefficient, text)
            });
        }
        if polynomial.is_zero() {
            text.push('0');
        }
    }

    /// Over the rationals, the parts are scaled to integers. People read those more easily.
    fn integral_parts(&self, function: &RationalFunction<B::Element>) -> [Sparse<B::Element>; 2] {
        let Some(view) = self.base.as_rationals() else { return function.parts().clone() };
        let numbers: Vec<Rational> = function.parts().iter().flat_map(|part| &part.coefficients).map(view.to).collect();
        let mut integers = clear_denominators(&numbers).0.into_iter().map(Rational::whole).map(view.from);
        function.parts().each_ref().map(|part| part.map(|_| integers.next().expect("each number has an integer")))
    }
}

#[track_caller]
fn or_overflow<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

impl<B: Domain> Domain for FunctionField<B> {
    type Element = RationalFunction<B::Element>;

    fn integer(&self, value: i64) -> Self::Element {
        self.constant(self.base.integer(value))
    }

    fn vanishes(&self, a: &Self::Element) -> bool {
        a.parts()[0].is_zero()
    }

    fn sum(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        match (self.vanishes(a), self.vanishes(b)) {
            (true, _) => b.clone(),
            (_, true) => a.clone(),
            _ => or_overflow(self.add(a.parts(), b.parts().each_ref())),
        }
    }

    fn difference(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.sum(a, &self.negative(b))
    }

    fn negative(&self, a: &Self::Element) -> Self::Element {
        let [above, below] = a.parts();
        RationalFunction::reduced([above.map(|coefficient| self.base.negative(coefficient)), below.clone()])
    }

    fn product(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        or_overflow(self.multiply(a.parts(), b.parts()))
    }

    fn reciprocal(&self, a: &Self::Element) -> Option<Self::Element> {
        let [above, below] = a.parts();
        let scale = self.base.reciprocal(above.coefficients.first()?)?;
        Some(RationalFunction::reduced([below, above].map(|part| self.ring().scale(part, &scale))))
    }

    fn write_element(&self, a: &Self::Element, text: &mut String) {
        if a.parts()[1].is_constant() {
            return self.write_polynomial(&a.parts()[0], text);
        }
        let [above, below] = self.integral_parts(a);
        let is_one_power = below.len() == 1
            && below.coefficients[0] == self.base.one_element()
            && below.monomial(0).iter().filter(|&&exponent| exponent > 0).count() == 1;
        for (part, is_bare, sign) in [(&above, above.len() == 1, ""), (&below, is_one_power, "/")] {
            text.push_str(sign);
            text.push_str(if is_bare { "" } else { "(" });
            self.write_polynomial(part, text);
            text.push_str(if is_bare { "" } else { ")" });
        }
    }

    fn named_elements(&self) -> Vec<(String, Self::Element)> {
        let inherited = self.base.named_elements().into_iter().map(|(name, value)| (name, self.constant(value)));
        inherited
            .chain(self.names.iter().enumerate().map(|(index, name)| (name.clone(), self.nth_parameter(index))))
            .collect()
    }

    fn as_tower(&self) -> Option<&dyn Tower<Self::Element>> {
        Some(self)
    }
}

impl<B: Domain> Tower<RationalFunction<B::Element>> for FunctionField<B> {
    fn characteristic(&self) -> UBig {
        characteristic(&self.base).unwrap_or_default()
    }

    fn factors(
        &self,
        polynomial: &[RationalFunction<B::Element>],
        only_linear: bool,
        budget: &Budget,
    ) -> Result<Vec<Vec<RationalFunction<B::Element>>>> {
        if polynomial.len() <= 2 {
            return Ok(Vec::from_iter((polynomial.len() == 2).then(|| polynomial.to_vec())));
        }
        let Some(AnyView { field, to, from }) = AnyView::of(&self.base).filter(|_| only_linear) else {
            return Err(Error::UnsupportedField(
                "with parameters, only roots are found, and only over built-in fields".into(),
            ));
        };
        let field = FunctionField { base: field, names: self.names.clone() };
        let roots = function_roots::roots(&field, &Vec::from_iter(polynomial.iter().map(|own| own.map(&*to))), budget)?;
        Ok(roots.iter().map(|root| vec![self.negative(&root.map(&*from)), self.one_element()]).collect())
    }

    fn line(&self) -> Option<String> {
        let base = super::field_line(&self.base)
            .filter(|_| self.base.as_tower().is_none_or(|base| base.parameters().is_empty()))?;
        Some(format!("{base}({})", self.names.join(",")))
    }

    fn bits_of_power(&self, base: &RationalFunction<B::Element>, exponent: f64) -> [f64; 2] {
        base.parts().each_ref().map(|part| {
            let height =
                part.coefficients.iter().map(|own| bits_of_power(&self.base, own, exponent)).fold(0.0, f64::max);
            if part.is_constant() {
                return height;
            }
            // The power has no more terms than there are choices of factors, or monomials within its degrees.
            let choices: f64 = (1..part.len()).map(|count| (exponent + count as f64) / count as f64).product();
            let within: f64 = part.degrees().iter().map(|&degree| f64::from(degree) * exponent + 1.0).product();
            let growth =
                if self.base.as_rationals().is_some() { (exponent - 1.0) * (part.len() as f64).log2() } else { 0.0 };
            choices.min(within) * (BITS_PER_TERM + height + growth)
                + BITS_PER_TERM * part.degrees().degree() as f64 * exponent
        })
    }

    fn parameters(&self) -> &[String] {
        &self.names
    }

    fn denominators(
        &self,
        elements: &mut dyn Iterator<Item = &RationalFunction<B::Element>>,
    ) -> Vec<RationalFunction<B::Element>> {
        let mut distinct: Vec<&Sparse<B::Element>> = Vec::new();
        for below in elements.map(|element| &element.parts()[1]) {
            if !distinct.contains(&below) {
                distinct.push(below);
            }
        }
        distinct.sort_by_key(|below| below.terms().map(|term| term.0.degree()).max());
        let mut listed: Vec<Sparse<B::Element>> = Vec::new();
        for below in distinct {
            let mut rest = below.clone();
            for parameter in (0..self.names.len()).filter(|&index| below.terms().all(|term| term.0[index] > 0)) {
                let [parameter, _] = self.nth_parameter(parameter).parts().clone();
                listed.extend((!listed.contains(&parameter)).then_some(parameter));
            }
            for known in &listed {
                while let Ok(Some(quotient)) = self.ring().divide(&rest, known) {
                    rest = quotient;
                }
            }
            listed.extend((!rest.is_constant()).then_some(rest));
        }
        let integral = |below: Sparse<B::Element>| self.integral_parts(&self.whole(below)).into_iter().next();
        listed.into_iter().filter_map(integral).map(|below| self.whole(below)).collect()
    }

    fn any_view(&self) -> Option<Box<dyn Any>> {
        let AnyView { field, to, from } = AnyView::of(&self.base)?;
        let view: AnyView<RationalFunction<B::Element>> = AnyView {
            field: AnyField(Kind::Functions(FunctionField { base: field, names: self.names.clone() }.into())),
            to: Arc::new(move |function| AnyElement(Value::Functions(function.map(&*to)))),
            from: Arc::new(move |element| element.function().map(&*from)),
        };
        Some(Box::new(view))
    }
}

impl<B: Domain> fmt::Debug for FunctionField<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", describe(&self.base), self.names.join(", "))
    }
}

/// It knows no names, so each term shows its exponents. [`Domain::show`] has the names.
impl<E: Clone + fmt::Debug> fmt::Debug for RationalFunction<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |part: &Sparse<E>| {
            Vec::from_iter(part.terms().map(|(monomial, c)| format!("{c:?}*t^{monomial:?}"))).join(" + ")
        };
        let [above, below] = self.parts();
        if above.is_zero() { f.write_str("0") } else { write!(f, "({})/({})", show(above), show(below)) }
    }
}
