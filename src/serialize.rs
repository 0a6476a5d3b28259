//! Polynomials and bases with serde.
//!
//! Both are stored as text, with their ring: `{"variables": ["x", "y"], "field": "101", "order": "lex",
//! "polynomials": ["y^2+100", "x+y"]}`. A polynomial is a list of one. The field is a system file's field line,
//! and the order is as [`AnyOrder`](crate::order::AnyOrder) prints it; either is null where there is no such form.
//!
//! Nothing is written that does not read back. If the field's own text does not, a coefficient is written by its
//! coordinates in [`Field::finite`]: as an integer, or as a combination of the names in a further key `basis`.

use crate::basis::GroebnerBasis;
use crate::control::{Budget, Error, Result};
use crate::field::write::{write_limbs, write_term};
use crate::field::{Domain, Field, Finite, Fp, Rational};
use crate::ideal::Ideal;
use crate::monomial::MonomialRepr;
use crate::order::TermOrder;
use crate::polynomial::{Element, Expansion, Polynomial, PolynomialRing, Ring, monomial_text};
use crate::run::Options;
use crate::syntax::Source;
use crate::text::field_line;
use serde::de::{DeserializeSeed, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::marker::PhantomData;

#[derive(Serialize, Deserialize)]
struct Stored {
    variables: Vec<String>,
    field: Option<String>,
    order: Option<String>,
    polynomials: Vec<String>,
    /// The names of the elements whose coordinates are the unit vectors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    basis: Vec<String>,
}

impl Stored {
    fn empty<R: PolynomialRing>(ring: &R) -> Self {
        Self {
            variables: ring.names().to_vec(),
            field: field_line(ring.field()),
            order: ring.order().as_builtin().map(|order| order.to_string()),
            polynomials: Vec::new(),
            basis: Vec::new(),
        }
    }

    fn new<R: PolynomialRing>(ring: &R, polynomials: &[Polynomial<R>]) -> Result<Self> {
        let mut stored = Self::empty(ring);
        let reads_back = |stored: &Self| stored.polynomials(ring).is_ok_and(|read| read == polynomials);
        stored.polynomials = polynomials.iter().map(Polynomial::to_string).collect();
        if reads_back(&stored) {
            return Ok(stored);
        }
        if let Some(finite) = ring.field().as_finite() {
            stored.basis = basis_names(ring, &finite);
            stored.polynomials = polynomials.iter().map(|f| by_coordinates(f, &finite, &stored.basis)).collect();
            if reads_back(&stored) {
                return Ok(stored);
            }
        }
        let cause = "the polynomials would not read back: a field of your own needs `Field::write` or `Field::finite`";
        Err(Error::UnsupportedField(cause.into()))
    }

    fn polynomials<R: PolynomialRing>(&self, ring: &R) -> Result<Vec<Polynomial<R>>> {
        let own = Self::empty(ring);
        if own.variables != self.variables || own.field != self.field || own.order != self.order {
            return Err(Error::RingMismatch);
        }
        let basis: Vec<Element<R>> = match ring.field().as_finite() {
            _ if self.basis.is_empty() => Vec::new(),
            Some(finite) if finite.degree() == self.basis.len() => {
                (0..finite.degree()).map(|index| finite.basis_element(index)).collect()
            }
            _ => return Err(Error::RingMismatch),
        };
        let budget = Budget::new();
        let read = |text: &String| {
            let source = Source::new(text);
            let mut expansion = Expansion::new(ring, &source, &budget);
            for (name, element) in self.basis.iter().zip(&basis) {
                expansion.name(name, element.clone());
            }
            expansion.one(0..source.text().len())
        };
        self.polynomials.iter().map(read).collect()
    }

    fn polynomial<R: PolynomialRing>(&self, ring: &R) -> Result<Polynomial<R>> {
        let [polynomial] = self
            .polynomials(ring)?
            .try_into()
            .map_err(|_| Error::InvalidArgument("one polynomial is expected".into()))?;
        Ok(polynomial)
    }

    fn basis<R: PolynomialRing>(&self, ring: &R, options: &Options) -> Result<GroebnerBasis<R>> {
        let ideal = Ideal::new(ring, self.polynomials(ring)?).options(options.clone());
        let basis = ideal.groebner_basis()?;
        let is_reduced = basis.polynomials() == ideal.generators();
        is_reduced
            .then_some(basis)
            .ok_or_else(|| Error::InvalidArgument("the polynomials are not a reduced Gröbner basis".into()))
    }
}

/// Unused names for the basis of a field's coordinates. There are none if the one coordinate is the residue.
fn basis_names<R: PolynomialRing>(ring: &R, finite: &Finite<Element<R>>) -> Vec<String> {
    if finite.has_plain_residues(ring.field()) {
        return Vec::new();
    }
    let mut prefix = String::from("_b");
    while ring.names().iter().any(|name| name.starts_with(&prefix)) {
        prefix.insert(0, '_');
    }
    (0..finite.degree()).map(|index| format!("{prefix}{index}")).collect()
}

fn by_coordinates<R: PolynomialRing>(f: &Polynomial<R>, finite: &Finite<Element<R>>, basis: &[String]) -> String {
    let write_element = |element: &Element<R>, text: &mut String| {
        let start = text.len();
        for (index, limbs) in finite.coordinates(element).chunks_exact_mut(finite.limbs()).enumerate() {
            if limbs.iter().any(|&limb| limb != 0) {
                write_term(text, start, basis.get(index).map_or("", String::as_str), |text| write_limbs(limbs, text));
            }
        }
    };
    let mut text = String::new();
    for (monomial, coefficient) in f.terms() {
        write_term(&mut text, 0, &monomial_text(f.ring().names(), monomial), |text| write_element(coefficient, text));
    }
    if f.is_zero() { "0".into() } else { text }
}

/// Reads a [`Polynomial`] or a [`GroebnerBasis`] into a given ring, as a run-time field or order needs.
///
/// What is read must belong to that ring. A basis is checked by computing the basis of its polynomials.
///
/// ```
/// use escalier::{InRing, Polynomial, prelude::*};
/// use serde::de::DeserializeSeed;
///
/// let ring = Ring::<Fp<101>, Lex, 1>::new(["x"]);
/// let json = serde_json::to_value(ring.parse("x^2 - 1")?)?;
/// let read = InRing::<_, Polynomial<_>>::new(&ring).deserialize(json)?;
/// assert_eq!(read.to_string(), "x^2+100");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct InRing<R, T> {
    ring: R,
    options: Options,
    value: PhantomData<fn() -> T>,
}

impl<R: PolynomialRing, T> InRing<R, T> {
    /// Reads into `ring`.
    pub fn new(ring: &R) -> Self {
        Self { ring: ring.clone(), options: Options::new(), value: PhantomData }
    }

    /// The options of the check of a basis. Give them a budget if the data is not trusted.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }
}

macro_rules! stored_as_text {
    ($type:ident, |$value:ident| $polynomials:expr, |$stored:ident, $seed:ident| $read:expr) => {
        impl<R: PolynomialRing> Serialize for $type<R> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                Stored::new(self.ring(), $polynomials).map_err(S::Error::custom)?.serialize(serializer)
            }
        }

        impl<'de, R: PolynomialRing> DeserializeSeed<'de> for InRing<R, $type<R>> {
            type Value = $type<R>;

            fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<$type<R>, D::Error> {
                let $stored = Stored::deserialize(deserializer)?;
                let $seed = self;
                $read.map_err(D::Error::custom)
            }
        }

        /// The ring is built from the stored names and the order's default. [`InRing`] takes any ring.
        impl<'de, K: Field, O: TermOrder + Default, const N: usize, M: MonomialRepr> Deserialize<'de>
            for $type<Ring<K, O, N, M>>
        {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let $stored = Stored::deserialize(deserializer)?;
                let $seed = InRing::<_, Self>::new(
                    &Ring::with_order(O::default(), &$stored.variables).map_err(D::Error::custom)?,
                );
                $read.map_err(D::Error::custom)
            }
        }
    };
}

stored_as_text!(Polynomial, |polynomial| std::slice::from_ref(polynomial), |stored, seed| stored
    .polynomial(&seed.ring));
stored_as_text!(GroebnerBasis, |basis| basis.polynomials(), |stored, seed| stored.basis(&seed.ring, &seed.options));

/// An element is stored as its text.
macro_rules! element_as_text {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
            }
        }
    };
}

element_as_text!([const P: u64] Fp<P>);
element_as_text!([] Rational);
