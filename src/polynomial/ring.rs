//! Polynomial rings.

use super::{Element, Expansion, Polynomial};
use crate::control::{Budget, Error, Result, expect_count};
use crate::field::{Domain, Field, describe};
use crate::monomial::{ExponentArray, ExponentVec, MAX_VARIABLES, MonomialRepr};
use crate::order::{AnyOrder, TermOrder};
use crate::syntax::{Source, name_length};
use std::borrow::Borrow;
use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::sync::Arc;

/// The `N` of a [`Ring`] whose number of variables is known only at run time.
pub const DYNAMIC: usize = usize::MAX;

/// A ring whose number of variables is known only at run time. Build it with [`Ring::from_names`], or with
/// [`Ring::with`] if the field or the order is a value too.
///
/// ```
/// use escalier::{DynamicRing, prelude::*};
///
/// let ring = DynamicRing::<Rational>::from_names((1..=3).map(|number| format!("x{number}")))?;
/// assert_eq!((ring.sum(ring.variable_list()) - ring.named("x2")?).to_string(), "x1+x3");
/// # Ok::<(), escalier::Error>(())
/// ```
pub type DynamicRing<K, O = AnyOrder> = Ring<K, O, DYNAMIC, ExponentVec>;

/// The polynomials over the field `K` in `N` named variables, with the term order `O` and monomials stored as `M`.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let [x, y] = ring.variables();
/// assert_eq!((&x + &y) * (x - y), ring.parse("x^2 - y^2")?);
/// # Ok::<(), escalier::Error>(())
/// ```
///
/// A ring is a cheap shared handle, which each of its polynomials holds. Most methods are in [`PolynomialRing`].
/// Rings of one type that differ in their names, or in a run-time field or order, do not mix: operators panic,
/// and all else returns [`Error::RingMismatch`]. Rings of different types do not compile together:
///
/// ```compile_fail,E0277
/// use escalier::prelude::*;
/// let [x] = Ring::<Fp<101>, Lex, 1>::new(["x"]).variables();
/// let [y] = Ring::<Fp<103>, Lex, 1>::new(["x"]).variables();
/// let _ = x + y;
/// ```
///
/// ```compile_fail,E0277
/// use escalier::prelude::*;
/// let [x] = Ring::<Fp<101>, Lex, 1>::new(["x"]).variables();
/// let [y] = Ring::<Fp<101>, DegLex, 1>::new(["x"]).variables();
/// let _ = x + y;
/// ```
///
/// ```compile_fail,E0277
/// use escalier::prelude::*;
/// let [x] = Ring::<Fp<101>, Lex, 1>::new(["x"]).variables();
/// let [y, _] = Ring::<Fp<101>, Lex, 2>::new(["x", "y"]).variables();
/// let _ = x + y;
/// ```
#[derive(Clone)]
pub struct Ring<K, O, const N: usize, M = ExponentArray<N>>(Arc<(K, O, Vec<String>)>, PhantomData<fn() -> M>);

impl<K: Field, O: TermOrder, const N: usize, M: MonomialRepr> Ring<K, O, N, M> {
    /// The ring with these variables, largest first.
    ///
    /// # Panics
    ///
    /// Where [`Ring::with`] gives an error. Use that one for names that are not written in the program.
    #[track_caller]
    pub fn new(names: [&str; N]) -> Self
    where
        O: Default,
    {
        Self::with(K::zero(), O::default(), names).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The ring with any list of names. It fails as [`Ring::with`] does.
    pub fn from_names(names: impl IntoIterator<Item: Into<String>>) -> Result<Self>
    where
        O: Default,
    {
        Self::with(K::zero(), O::default(), names)
    }

    /// The ring with an order that holds data. It fails as [`Ring::with`] does.
    pub fn with_order(order: O, names: impl IntoIterator<Item: Into<String>>) -> Result<Self> {
        Self::with(K::zero(), order, names)
    }
}

impl<K: Domain, O: TermOrder, const N: usize, M: MonomialRepr> Ring<K, O, N, M> {
    /// The ring over a field value and an order value.
    ///
    /// # Errors
    ///
    /// A name of a variable or of the field's is malformed or repeated; the number of names is not `N`, is past
    /// [`MAX_VARIABLES`], or does not fit the order or `M`; or the field's parameters give no field.
    pub fn with(field: K, order: O, names: impl IntoIterator<Item: Into<String>>) -> Result<Self> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if (N != DYNAMIC && names.len() != N) || !M::supports(names.len()) {
            return Err(Error::InvalidArgument(format!("this type of ring cannot have {} variables", names.len())));
        }
        check_names(&names, &field.named_elements().into_iter().map(|named| named.0).collect::<Vec<String>>())?;
        field.check_parameters()?;
        order.validate(names.len())?;
        Ok(Self::unchecked(field, order, names))
    }

    pub(crate) fn unchecked(field: K, order: O, names: Vec<String>) -> Self {
        Self(Arc::new((field, order, names)), PhantomData)
    }

    /// The variables as polynomials. For a [`DynamicRing`], use [`PolynomialRing::variable_list`].
    pub fn variables(&self) -> [Polynomial<Self>; N] {
        const { assert!(N != DYNAMIC, "a DynamicRing gives its variables with `variable_list`") };
        std::array::from_fn(|index| self.variable(index))
    }

    /// The same field and variables in another order. It fails if the order does not fit the variables.
    pub fn reordered<P: TermOrder>(&self, order: P) -> Result<Ring<K, P, N, M>> {
        order.validate(self.variable_count())?;
        Ok(Ring::unchecked(self.field().clone(), order, self.names().to_vec()))
    }
}

fn check_names(names: &[String], generators: &[String]) -> Result<()> {
    if names.len() > MAX_VARIABLES {
        return Err(Error::Limit(format!("a ring has at most {MAX_VARIABLES} variables")));
    }
    let mut taken = HashSet::new();
    for name in generators.iter().chain(names) {
        if name.is_empty() || name_length(name) != name.len() {
            return Err(Error::InvalidArgument(format!("`{name}` is not a name")));
        }
        if !taken.insert(name) {
            return Err(Error::InvalidArgument(format!("the name `{name}` is used twice")));
        }
    }
    Ok(())
}

impl<K: PartialEq, O: PartialEq, const N: usize, M> PartialEq for Ring<K, O, N, M> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl<K: Eq, O: Eq, const N: usize, M> Eq for Ring<K, O, N, M> {}

impl<K: Domain, O: Debug, const N: usize, M> Debug for Ring<K, O, N, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}] in {:?}", describe(&self.0.0), self.0.2.join(", "), self.0.1)
    }
}

mod sealed {
    pub trait Sealed {}
    impl<K, O, const N: usize, M> Sealed for super::Ring<K, O, N, M> {}
}

/// What every [`Ring`] can do. It lets generic code name one parameter instead of four, and is sealed.
///
/// ```
/// use escalier::{Polynomial, prelude::*};
///
/// fn sphere<R: PolynomialRing>(ring: &R) -> Polynomial<R> {
///     ring.sum(ring.variable_list().iter().map(|x| x * x)) - 1
/// }
/// assert_eq!(sphere(&Ring::<Rational, Lex, 2>::new(["x", "y"])).to_string(), "x^2+y^2-1");
/// ```
pub trait PolynomialRing: sealed::Sealed + Clone + PartialEq + Debug + Send + Sync + 'static {
    /// The field.
    type Field: Domain;
    /// The term order.
    type Order: TermOrder;
    /// How monomials are stored.
    type Monomial: MonomialRepr;

    /// The field, as a value that does the arithmetic.
    fn field(&self) -> &Self::Field;

    /// The term order.
    fn order(&self) -> &Self::Order;

    /// The variables' names, largest first.
    fn names(&self) -> &[String];

    /// The number of variables.
    fn variable_count(&self) -> usize {
        self.names().len()
    }

    /// The zero polynomial.
    fn zero(&self) -> Polynomial<Self> {
        Polynomial::from_sorted(self, Vec::new())
    }

    /// The polynomial 1.
    fn one(&self) -> Polynomial<Self> {
        self.constant(self.field().one_element())
    }

    /// A constant polynomial.
    fn constant(&self, value: Element<Self>) -> Polynomial<Self> {
        self.polynomial([(Self::Monomial::from_fn(self.variable_count(), |_| 0), value)])
    }

    /// The variable with this index. Panics if there is none, as indexing does.
    fn variable(&self, index: usize) -> Polynomial<Self> {
        assert!(index < self.variable_count(), "the ring has no variable number {index}");
        let monomial = Self::Monomial::from_fn(self.variable_count(), |variable| (variable == index).into());
        self.polynomial([(monomial, self.field().one_element())])
    }

    /// All variables, largest first.
    fn variable_list(&self) -> Vec<Polynomial<Self>> {
        (0..self.variable_count()).map(|index| self.variable(index)).collect()
    }

    /// The variable with this name, or [`Error::InvalidArgument`].
    fn named(&self, name: &str) -> Result<Polynomial<Self>> {
        self.index_of(name).map(|index| self.variable(index))
    }

    /// The index of the variable with this name, or [`Error::InvalidArgument`].
    fn index_of(&self, name: &str) -> Result<usize> {
        let index = self.names().iter().position(|known| known == name);
        index.ok_or_else(|| Error::InvalidArgument(format!("`{name}` is not a variable")))
    }

    /// The monomial with one exponent for each variable, or an error if they are too few, too many or too high.
    fn monomial(&self, exponents: &[u32]) -> Result<Self::Monomial> {
        expect_count("exponents", exponents.len(), self.variable_count())?;
        let fits = exponents.iter().all(|&exponent| exponent <= crate::monomial::MAX_EXPONENT);
        fits.then(|| Self::Monomial::from_exponents(exponents)).ok_or(Error::ExponentOverflow)
    }

    /// The sum of these terms, in any order. Panics on a monomial that [`monomial`](Self::monomial) would refuse.
    fn polynomial(&self, terms: impl IntoIterator<Item = (Self::Monomial, Element<Self>)>) -> Polynomial<Self> {
        Polynomial::from_terms(self, terms.into_iter().collect())
    }

    /// Reads a polynomial such as `3x^2*y - (y + 1)/2`, or an equation a = b as a − b.
    ///
    /// A fault is an [`Error::Parse`], with its place and its cause.
    fn parse(&self, text: &str) -> Result<Polynomial<Self>> {
        let source = Source::new(text);
        Expansion::new(self, &source, &Budget::new()).one(0..source.text().len())
    }

    /// Reads a list of polynomials or equations: with `,` or `;` between them, or one a line.
    ///
    /// If there is no separator and every later line starts with `+` or `-`, the lines are one polynomial.
    /// [`SystemFile::warnings`](crate::SystemFile::warnings) points that out in a user's text.
    fn parse_system(&self, text: &str) -> Result<Vec<Polynomial<Self>>> {
        let source = Source::new(text);
        Expansion::new(self, &source, &Budget::new()).list(0..source.text().len(), false)
    }

    /// The sum of some polynomials of this ring, which may be none. It panics as `+` does.
    #[track_caller]
    fn sum(&self, addends: impl IntoIterator<Item: Borrow<Polynomial<Self>>>) -> Polynomial<Self> {
        addends.into_iter().fold(self.zero(), |sum, addend| sum + addend.borrow())
    }

    /// The product of some polynomials of this ring, which may be none. It panics as `*` does.
    #[track_caller]
    fn product(&self, factors: impl IntoIterator<Item: Borrow<Polynomial<Self>>>) -> Polynomial<Self> {
        factors.into_iter().fold(self.one(), |product, factor| product * factor.borrow())
    }

    /// The polynomial in one variable with these coefficients, lowest first. It fails if there is no such variable.
    fn univariate(&self, variable: usize, coefficients: &[Element<Self>]) -> Result<Polynomial<Self>> {
        super::names::check_variable(self, variable)?;
        let power =
            |exponent: u32| Self::Monomial::from_fn(self.variable_count(), |v| exponent * u32::from(v == variable));
        Ok(self.polynomial((0..).map(power).zip(coefficients.iter().cloned())))
    }

    /// A point as text: `x = 4, y = 3`.
    fn show_point(&self, point: &[Element<Self>]) -> String {
        let equations =
            self.names().iter().zip(point).map(|(name, value)| format!("{name} = {}", self.field().show(value)));
        Vec::from_iter(equations).join(", ")
    }

    /// A monomial as text.
    fn show_monomial(&self, monomial: &Self::Monomial) -> String {
        super::print::monomial_label(self.names(), monomial)
    }
}

impl<K: Domain, O: TermOrder, const N: usize, M: MonomialRepr> PolynomialRing for Ring<K, O, N, M> {
    type Field = K;
    type Order = O;
    type Monomial = M;

    fn field(&self) -> &K {
        &self.0.0
    }

    fn order(&self) -> &O {
        &self.0.1
    }

    fn names(&self) -> &[String] {
        &self.0.2
    }
}
