//! The way from a field to an equal [`AnyField`], over which the library has its algorithms compiled; and
//! to larger ones.

use super::{AnyElement, AnyField, Kind, Value};
use crate::extension::ExtensionField;
use crate::field::{BigPrimeField, BinaryField, Domain, Finite, PrimeField, Rational};
use crate::kernel::integer;
use crate::multivariate::Sparse;
use std::any::Any;
use std::sync::Arc;

/// The highest degree of a [`BinaryField`].
const MAX_BINARY_DEGREE: usize = 128;

type Conversion<A, B> = Arc<dyn Fn(&A) -> B + Send + Sync>;

pub(crate) struct AnyView<E> {
    pub field: AnyField,
    pub to: Conversion<E, AnyElement>,
    pub from: Conversion<AnyElement, E>,
}

impl<E: Clone + PartialEq + Send + Sync + 'static> AnyView<E> {
    /// `None` for a field that is not built in, unless it is the rationals, or finite with one generator.
    pub fn of<D: Domain<Element = E>>(field: &D) -> Option<Self> {
        if let Some(any) = (field as &dyn Any).downcast_ref::<AnyField>() {
            let same =
                AnyView { field: any.clone(), to: Arc::new(AnyElement::clone), from: Arc::new(AnyElement::clone) };
            return Self::recover(Box::new(same));
        }
        if let Some(tower) = field.as_tower() {
            return Self::recover(tower.any_view()?);
        }
        if let Some(ours) = field.as_rationals() {
            let field = AnyField(Kind::Rationals(0.into()));
            let theirs = field.as_rationals()?;
            let to = Arc::new(move |element: &E| (theirs.from)((ours.to)(element)));
            return Some(Self { field, to, from: Arc::new(move |element| (ours.from)((theirs.to)(element))) });
        }
        let ours = field.as_finite()?;
        let mut any = AnyField::prime(&ours.characteristic()).ok()?;
        if let [(name, root)] = &field.named_elements()[..] {
            let prime = any.as_finite()?;
            let mut modulus = prime.all_elements(&ours.modulus_tail(field, root)?);
            modulus.push(any.one_element());
            any = any.extended(name, modulus);
        } else if !ours.has_plain_residues(field) {
            return None;
        }
        let fields: Arc<(Finite<E>, Finite<AnyElement>)> = Arc::new((ours, any.as_finite()?));
        let same_fields = fields.clone();
        Some(Self {
            field: any,
            to: Arc::new(move |element| fields.1.element(&fields.0.coordinates(element))),
            from: Arc::new(move |element| same_fields.0.element(&same_fields.1.coordinates(element))),
        })
    }

    fn recover(view: Box<dyn Any>) -> Option<Self> {
        view.downcast().ok().map(|view| *view)
    }
}

impl AnyField {
    /// The field of `prime` elements, in the fastest kind.
    pub(crate) fn prime(prime: &Rational) -> crate::control::Result<Self> {
        Ok(Self(match prime.to_natural().as_ref().map(integer::to_limbs).as_deref() {
            Some(&[word]) => Kind::Prime(PrimeField::new(word)?),
            _ => Kind::BigPrime(BigPrimeField::new(prime)?),
        }))
    }

    /// The extension by a monic irreducible polynomial, in the fastest kind.
    pub(crate) fn extended(&self, name: &str, modulus: Vec<AnyElement>) -> Self {
        let degree = modulus.len() - 1;
        let words = || modulus.iter().filter_map(|own| if let Value::Prime(word) = own.0 { Some(word) } else { None });
        Self(match &self.0 {
            Kind::Prime(base) if base.prime() == 2 && degree <= MAX_BINARY_DEGREE => {
                let tail = (0..degree).zip(words()).fold(0, |bits, (power, bit)| bits | u128::from(bit) << power);
                Kind::Binary(BinaryField::new(name, degree as u32, tail).expect("the modulus is irreducible"))
            }
            Kind::Prime(base) => Kind::Extension(ExtensionField::unchecked(*base, name, words().collect())),
            Kind::BigPrime(base) => {
                let residues = modulus
                    .into_iter()
                    .filter_map(|own| if let Value::BigPrime(big) = own.0 { Some(big) } else { None });
                Kind::BigExtension(ExtensionField::unchecked(base.clone(), name, residues.collect()))
            }
            _ => Kind::Nested(ExtensionField::unchecked(self.clone(), name, modulus).into()),
        })
    }
}

/// A finite field that is large enough for random points, with a given one inside.
pub(crate) struct Enlarged {
    pub field: AnyField,
    small: Finite<AnyElement>,
    large: Finite<AnyElement>,
}

impl Enlarged {
    /// A field of at least this many bits needs no extension. A smaller one gets one of this many more.
    const ENOUGH_BITS: f64 = 29.0;
    const ADDED_BITS: f64 = 3.0;

    /// `None` for an infinite field.
    pub fn new(base: &AnyField) -> crate::control::Result<Option<Self>> {
        let Some(small) = base.as_finite() else { return Ok(None) };
        let bits = Self::ENOUGH_BITS + Self::ADDED_BITS;
        let field = match &base.0 {
            _ if small.order_bits() >= Self::ENOUGH_BITS => base.clone(),
            // The search is far faster on plain words.
            Kind::Prime(prime) => {
                let words = ExtensionField::of_bits(prime, &prime.as_finite().expect("a prime field is finite"), bits)?;
                base.extended(words.name(), small.all_elements(words.modulus()))
            }
            _ => AnyField(Kind::Nested(ExtensionField::of_bits(base, &small, bits)?.into())),
        };
        Ok(field.as_finite().map(|large| Self { field, small, large }))
    }

    pub fn raise(&self, element: &AnyElement) -> AnyElement {
        let mut coordinates = self.small.coordinates(element);
        coordinates.resize(self.large.length(), 0);
        self.large.element(&coordinates)
    }

    /// `None` unless all coefficients lie in the small field.
    pub fn lower(&self, polynomial: &Sparse<AnyElement>) -> Option<Sparse<AnyElement>> {
        let lowered = polynomial.filter_map(|element| {
            let coordinates = self.large.coordinates(element);
            let (own, others) = coordinates.split_at(self.small.length());
            others.iter().all(|&limb| limb == 0).then(|| self.small.element(own))
        });
        (lowered.len() == polynomial.len()).then_some(lowered)
    }
}
