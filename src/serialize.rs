//! Polynomials and bases with serde.
//!
//! Both are stored as text, with their ring: `{"variables": ["x", "y"], "field": "101", "order": "lex",
//! "polynomials": ["y^2+100", "x+y"]}`. A polynomial is a list of one. The field is a system file's field line,
//! and the order is as [`AnyOrder`](crate::order::AnyOrder) prints it; either is null where there is no such form.

use crate::basis::{GroebnerBasis, Options};
use crate::control::{Error, Result};
use crate::field::Field;
use crate::ideal::Ideal;
use crate::monomial::MonomialRepr;
use crate::order::TermOrder;
use crate::polynomial::{Polynomial, PolynomialRing, Ring};
use crate::text::field_line;
use serde::de::{DeserializeSeed, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::marker::PhantomData;

#[derive(Serialize, Deserialize)]
struct Stored {
    variables: Vec<String>,
    field: Option<String>,
    order: Option<String>,
    polynomials: Vec<String>,
}

impl Stored {
    fn new<R: PolynomialRing>(ring: &R, polynomials: &[Polynomial<R>]) -> Self {
        Self {
            variables: ring.names().to_vec(),
            field: field_line(ring.field()),
            order: ring.order().as_builtin().map(|order| order.to_string()),
            polynomials: polynomials.iter().map(Polynomial::to_string).collect(),
        }
    }

    fn polynomials<R: PolynomialRing>(&self, ring: &R) -> Result<Vec<Polynomial<R>>> {
        let own = Self::new(ring, &[]);
        if (&own.variables, &own.field, &own.order) != (&self.variables, &self.field, &self.order) {
            return Err(Error::RingMismatch);
        }
        self.polynomials.iter().map(|text| ring.parse(text)).collect()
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
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }
}

macro_rules! stored_as_text {
    ($type:ident, |$value:ident| $polynomials:expr, |$stored:ident, $seed:ident| $read:expr) => {
        impl<R: PolynomialRing> Serialize for $type<R> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                Stored::new(self.ring(), $polynomials).serialize(serializer)
            }
        }

        impl<'de, R: PolynomialRing> DeserializeSeed<'de> for InRing<R, $type<R>> {
            type Value = $type<R>;

            fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<$type<R>, D::Error> {
                let ($stored, $seed) = (Stored::deserialize(deserializer)?, self);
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
