//! Simple extensions of finite fields and of the rationals.

use crate::control::{Error, Result, Rng};
use crate::field::operators::element_operators;
use crate::field::write::write_dense;
use crate::field::{Domain, Field, Finite, StandIn, Tower};
use crate::univariate::UnivariateRing;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The highest degree of a modulus, which bounds the time of the irreducibility test.
pub(crate) const MAX_DEGREE: usize = 256;

/// The extension of the field `B` by a root of an irreducible polynomial that is known at run time. `B` is finite, the
/// rationals, or a number field.
///
/// An element is the coefficients of a polynomial in the root, lowest first, without trailing zeros.
///
/// ```
/// use escalier::field::{Domain, ExtensionField, PrimeField};
///
/// let field = ExtensionField::new(PrimeField::new(3)?, "i", &[1, 0, 1])?;
/// assert_eq!(field.show(&field.power(&vec![1, 1], 2)), "2*i");
/// # Ok::<(), escalier::Error>(())
/// ```
///
/// Over the rationals it is a number field. Bases are lifted from primes, and `solve` gives the points in the field.
///
/// ```
/// use escalier::{DynamicRing, field::ExtensionField, prelude::*};
///
/// let field = ExtensionField::new(Rational::from(0), "a", &[-5, 0, 1].map(Rational::from))?;
/// let ring = DynamicRing::with(field, Lex, ["x"])?;
/// let points = ring.ideal([ring.parse("x^2 - x - 1")?]).solve()?;
/// assert_eq!(ring.show_point(&points[1]), "x = 1/2*a+1/2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct ExtensionField<B: Domain> {
    base: B,
    /// Monic, lowest coefficient first.
    modulus: Arc<[B::Element]>,
    name: Arc<str>,
}

impl<B: Domain> ExtensionField<B> {
    /// `base`\[`name`\]/(`modulus`), with the lowest coefficient first.
    ///
    /// # Errors
    ///
    /// [`Error::NotIrreducible`], [`Error::Limit`] above degree 256, and [`Error::UnsupportedField`] for any other
    /// base.
    pub fn new(base: B, name: &str, modulus: &[B::Element]) -> Result<Self> {
        base.check_parameters()?;
        let ring = UnivariateRing::new(base.clone());
        let modulus = ring.monic(&crate::field::normalized(&base, modulus));
        if modulus.len() > MAX_DEGREE + 1 {
            return Err(Error::Limit(format!("the modulus of an extension has a degree of at most {MAX_DEGREE}")));
        }
        if !ring.is_irreducible(&modulus)? {
            return Err(Error::NotIrreducible);
        }
        Ok(Self::unchecked(base, name, modulus))
    }

    /// For a modulus that is known to be monic and irreducible.
    pub(crate) fn unchecked(base: B, name: &str, modulus: Vec<B::Element>) -> Self {
        Self { base, modulus: modulus.into(), name: name.into() }
    }

    /// Some extension of a finite field whose order has at least this many bits.
    pub(crate) fn of_bits(base: &B, finite: &Finite<B::Element>, bits: f64) -> Result<Self> {
        let ring = UnivariateRing::new(base.clone());
        let degree = (bits / finite.order_bits()).ceil() as usize;
        let mut rng = Rng::new(0);
        loop {
            let modulus: Vec<B::Element> = (0..degree).map(|_| finite.random(&mut rng)).chain(ring.one()).collect();
            if ring.is_irreducible(&modulus)? {
                return Ok(Self::unchecked(base.clone(), "_root", modulus));
            }
        }
    }

    /// The field that is extended.
    pub fn base(&self) -> &B {
        &self.base
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The monic modulus, lowest coefficient first.
    pub fn modulus(&self) -> &[B::Element] {
        &self.modulus
    }
}

impl<B: Domain> std::fmt::Debug for ExtensionField<B> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut modulus = String::new();
        write_dense(&self.base, &self.modulus, &self.name, &mut modulus);
        write!(f, "{}[{}]/({modulus})", crate::field::describe(&self.base), self.name)
    }
}

fn trim<B: Domain>(base: &B, mut coefficients: Vec<B::Element>) -> Vec<B::Element> {
    while coefficients.pop_if(|last| base.vanishes(last)).is_some() {}
    coefficients
}

fn combine<B: Domain>(base: &B, a: &[B::Element], b: &[B::Element], subtract: bool) -> Vec<B::Element> {
    let mut result = a.to_vec();
    result.resize(a.len().max(b.len()), base.zero_element());
    for (a, b) in result.iter_mut().zip(b) {
        *a = if subtract { base.difference(a, b) } else { base.sum(a, b) };
    }
    trim(base, result)
}

/// The product modulo the monic polynomial whose lower coefficients are `tail`.
fn multiply<B: Domain>(base: &B, tail: &[B::Element], a: &[B::Element], b: &[B::Element]) -> Vec<B::Element> {
    let mut product = vec![base.zero_element(); (a.len() + b.len()).saturating_sub(1)];
    for (offset, factor) in a.iter().enumerate() {
        base.add_multiple(&mut product[offset..], b, factor);
    }
    while product.len() > tail.len() {
        let factor = base.negative(&product.pop().expect("longer than the modulus"));
        let offset = product.len() - tail.len();
        base.add_multiple(&mut product[offset..], tail, &factor);
    }
    trim(base, product)
}

impl<B: Domain> Domain for ExtensionField<B> {
    type Element = Vec<B::Element>;

    fn integer(&self, value: i64) -> Self::Element {
        trim(&self.base, vec![self.base.integer(value)])
    }

    fn normalize(&self, a: &mut Self::Element) {
        for coefficient in a.iter_mut() {
            self.base.normalize(coefficient);
        }
        if a.len() >= self.modulus.len() || a.last().is_some_and(|last| self.base.vanishes(last)) {
            *a = self.product(a, &self.one_element());
        }
    }

    fn zero_element(&self) -> Self::Element {
        Vec::new()
    }

    fn sum(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        combine(&self.base, a, b, false)
    }

    fn difference(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        combine(&self.base, a, b, true)
    }

    fn product(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        multiply(&self.base, &self.modulus[..self.modulus.len() - 1], a, b)
    }

    fn reciprocal(&self, a: &Self::Element) -> Option<Self::Element> {
        UnivariateRing::new(self.base.clone()).inverse_modulo(a, &self.modulus).ok().flatten()
    }

    fn write_element(&self, a: &Self::Element, text: &mut String) {
        write_dense(&self.base, a, &self.name, text);
    }

    fn named_elements(&self) -> Vec<(String, Self::Element)> {
        let root = self.product(&vec![self.base.zero_element(), self.base.one_element()], &self.one_element());
        let inherited =
            self.base.named_elements().into_iter().map(|(name, value)| (name, trim(&self.base, vec![value])));
        inherited.chain([(self.name.to_string(), root)]).collect()
    }

    fn as_finite(&self) -> Option<Finite<Self::Element>> {
        let base = self.base.clone();
        Some(self.base.as_finite()?.extend(self.modulus.len() - 1, Vec::clone, move |parts| trim(&base, parts)))
    }

    fn as_tower(&self) -> Option<&dyn Tower<Self::Element>> {
        // Such a base is a prime field, and then nothing of number fields is compiled.
        if const { matches!(B::DOMAIN_STAND_IN, StandIn::Always) } {
            return None;
        }
        (self.base.as_rationals().is_some() || self.base.as_tower().is_some()).then_some(self)
    }
}

/// The modulus of an [`Extension`].
///
/// ```
/// use escalier::{field::{Extension, ExtensionModulus}, prelude::*};
///
/// struct Gaussian; // i^2 + 1
/// impl ExtensionModulus for Gaussian {
///     type Base = Fp<7>;
///     const NAME: &str = "i";
///     const TAIL: &[Fp<7>] = &[Fp::new(1), Fp::new(0)];
/// }
/// assert_eq!(Extension::<Gaussian>::new(&[Fp::new(1), Fp::new(1)]).pow(2).to_string(), "2*i");
/// ```
pub trait ExtensionModulus: 'static {
    /// The finite field that is extended.
    type Base: Field;
    /// The name of the adjoined root in text.
    const NAME: &'static str = "a";
    /// The coefficients of the monic modulus below its leading 1, lowest first.
    const TAIL: &'static [Self::Base];
}

/// An extension of a finite field as a type. A ring over it is refused if the modulus is not irreducible.
///
/// ```
/// use escalier::field::{Extension, ExtensionModulus};
/// use escalier::prelude::*;
///
/// struct Cubic; // a^3 + 2a + 1
/// impl ExtensionModulus for Cubic {
///     type Base = Fp<3>;
///     const TAIL: &[Fp<3>] = &[Fp::new(1), Fp::new(2), Fp::new(0)];
/// }
///
/// let ring = Ring::<Extension<Cubic>, Lex, 1>::new(["x"]);
/// assert_eq!(ring.parse("a^3*x")?.to_string(), "(a+2)*x");
/// # Ok::<(), escalier::Error>(())
/// ```
pub struct Extension<M: ExtensionModulus>(Vec<M::Base>);

impl<M: ExtensionModulus> Extension<M> {
    /// The value at the root of the polynomial with these coefficients, lowest first.
    pub fn new(coefficients: &[M::Base]) -> Self {
        Self(multiply(&Self::base(), M::TAIL, coefficients, &[num_traits::One::one()]))
    }

    /// The coefficients, lowest first, without trailing zeros.
    pub fn coefficients(&self) -> &[M::Base] {
        &self.0
    }

    fn base() -> M::Base {
        num_traits::Zero::zero()
    }

    fn field() -> ExtensionField<M::Base> {
        let modulus = M::TAIL.iter().cloned().chain([num_traits::One::one()]).collect();
        ExtensionField { base: Self::base(), modulus, name: M::NAME.into() }
    }
}

impl<M: ExtensionModulus> Clone for Extension<M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<M: ExtensionModulus> PartialEq for Extension<M> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<M: ExtensionModulus<Base: Eq>> Eq for Extension<M> {}

impl<M: ExtensionModulus<Base: Hash>> Hash for Extension<M> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

element_operators!([M: ExtensionModulus] Extension<M> {
    zero: Self(Vec::new()),
    one: Self(vec![num_traits::One::one()]),
    add: |a, b| Extension(combine(&Extension::<M>::base(), &a.0, &b.0, false)),
    sub: |a, b| Extension(combine(&Extension::<M>::base(), &a.0, &b.0, true)),
    mul: |a, b| Extension(multiply(&Extension::<M>::base(), M::TAIL, &a.0, &b.0)),
});

impl<M: ExtensionModulus> Field for Extension<M> {
    fn inverse(&self) -> Option<Self> {
        Self::field().reciprocal(&self.0).map(Self)
    }

    fn from_integer(value: i64) -> Self {
        Self::new(&[M::Base::from_integer(value)])
    }

    fn write(&self, text: &mut String) {
        write_dense(&Self::base(), &self.0, M::NAME, text);
    }

    fn generators() -> Vec<(String, Self)> {
        Self::field().named_elements().into_iter().map(|(name, value)| (name, Self(value))).collect()
    }

    fn finite() -> Option<Finite<Self>> {
        Some(M::Base::finite()?.extend(M::TAIL.len(), |a: &Self| a.0.clone(), |parts| Self(trim(&Self::base(), parts))))
    }

    fn validate() -> Result<()> {
        M::Base::validate()?;
        ExtensionField::new(Self::base(), M::NAME, Self::field().modulus()).map(drop)
    }
}
