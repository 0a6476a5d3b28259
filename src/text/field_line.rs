//! The line of a system file that names the field.

use super::prime_power;
use super::variables::NameList;
use crate::control::{Budget, Error, Result};
use crate::extension::{ExtensionField, MAX_DEGREE};
use crate::field::MAX_PRIME_BITS;
use crate::field::{Domain, Rational, StandIn, WidePrimeField, bits_of_power};
use crate::kernel::integer;
use crate::order::Lex;
use crate::polynomial::{DynamicRing, Expansion, PolynomialRing};
use crate::syntax::{Lexer, Source, Token, is_blank};
use crate::tower::{AnyElement, AnyField, FunctionField, Kind};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::ops::Range;
use std::sync::Arc;

const NAMED_PRIMES: [(&str, &str); 6] = [
    ("bn254", "21888242871839275222246405745257275088548364400416034343698204186575808495617"),
    ("bls12-381", "52435875175126190479447740508185965837690552500527637822603658699938581184513"),
    ("goldilocks", "18446744069414584321"),
    ("babybear", "2013265921"),
    ("koalabear", "2130706433"),
    ("mersenne31", "2147483647"),
];
/// The most bits of an extension's order. It keeps the irreducibility test within seconds.
const MAX_EXTENSION_BITS: u64 = 8192;

pub(super) const EXPECTED: &str = "the field must stand here: 0, a prime, a name such as bn254, an extension such as 2[a]/(a^2+a+1), or one with parameters such as 0(a,b)";

/// Work to do over a field whose type is known only once a file is read. See
/// [`SystemFile::visit`](crate::SystemFile::visit).
///
/// ```
/// use escalier::{Domain, SystemFile, text::FieldVisitor};
///
/// struct MinusOne;
/// impl FieldVisitor for MinusOne {
///     type Output = String;
///     fn visit<D: Domain>(self, field: D) -> String {
///         field.show(&field.integer(-1))
///     }
/// }
/// assert_eq!(SystemFile::from_bytes("x\n7\nx")?.visit(MinusOne)?, "6");
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait FieldVisitor {
    /// The result of the work.
    type Output;

    /// Does the work over `field`.
    fn visit<D: Domain>(self, field: D) -> Self::Output;
}

/// Hands `field` to `visitor` in the fastest type for it.
pub(super) fn visit<V: FieldVisitor>(field: AnyField, visitor: V) -> V::Output {
    match field.0 {
        Kind::Rationals(field) => visitor.visit(field),
        Kind::Prime(field) => visitor.visit(field),
        Kind::BigPrime(field) => match field.as_finite() {
            Some(finite) if finite.limbs() <= StandIn::LIMBS => {
                visitor.visit(WidePrimeField::<{ StandIn::LIMBS }>::unchecked(&finite.prime))
            }
            _ => visitor.visit(field),
        },
        Kind::Binary(field) => visitor.visit(field),
        Kind::Extension(field) => visitor.visit(field),
        Kind::BigExtension(field) => visitor.visit(field),
        other => visitor.visit(AnyField(other)),
    }
}

#[derive(Clone)]
pub(super) struct FieldLine {
    source: Arc<Source<'static>>,
    start: usize,
    characteristic: UBig,
    extension: Option<Adjoined>,
    pub parameters: Vec<String>,
}

/// The `[a]/(…)` of an extension.
#[derive(Clone)]
struct Adjoined {
    name: String,
    modulus: Range<usize>,
}

/// How the characteristic is written.
enum Characteristic {
    Zero,
    Named(&'static str),
    Expression { range: Range<usize>, is_in_gf: bool },
}

impl FieldLine {
    pub fn rationals() -> Self {
        Self {
            source: Source::new("").into(),
            start: 0,
            characteristic: UBig::ZERO,
            extension: None,
            parameters: Vec::new(),
        }
    }

    /// Whether `line` looks like a field line, be its numbers right or wrong.
    /// A product such as `2(x)` is none, if x is one of the `variables`.
    pub fn is_at(source: &Source, line: Range<usize>, variables: &[String]) -> bool {
        let (line, names) = split_parameters(source, line);
        let is_product = matches!(names.map(|names| names.declare()), Some(Ok(own)) if own.len() == 1 && variables.contains(&own[0]));
        !is_product && recognise(source, split(source, line).0).is_some()
    }

    pub fn read(source: &Arc<Source<'static>>, line: Range<usize>) -> Result<Self> {
        let start = line.start;
        let (line, names) = split_parameters(source, line);
        let parameters = names.map(|names| names.declare()).transpose()?.unwrap_or_default();
        let (base, adjoined) = split(source, line);
        let characteristic = match recognise(source, base).ok_or_else(|| source.fault(start, EXPECTED))? {
            Characteristic::Zero => UBig::ZERO,
            Characteristic::Named(digits) => digits.parse().expect("the named primes are numbers"),
            Characteristic::Expression { range, is_in_gf } => {
                let value = evaluate(source, range)?;
                if is_in_gf && value.is_zero() {
                    return Err(source.fault(start, Error::NotPrime("0".into()).to_string()));
                }
                value
            }
        };
        let extension = if adjoined.is_empty() { None } else { Some(read_adjoined(source, adjoined)?) };
        Ok(Self { source: source.clone(), start, characteristic, extension, parameters })
    }

    /// The name of the root that an extension adjoins.
    pub fn generator(&self) -> Option<&str> {
        self.extension.as_ref().map(|extension| &extension.name[..])
    }

    /// The names that the field has for elements.
    pub fn names(&self) -> Vec<String> {
        self.generator().map(str::to_owned).into_iter().chain(self.parameters.iter().cloned()).collect()
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        self.source.fault(self.start, cause)
    }

    /// Builds the field.
    pub fn field(&self) -> Result<AnyField> {
        self.build().map_err(|error| match error {
            Error::Parse(_) => error,
            Error::NotPrime(_) if self.extension.is_none() => match prime_power::advice(&self.characteristic) {
                Some(advice) => self.fault(format!("{error}; {advice}")),
                None => self.fault(error.to_string()),
            },
            _ => self.fault(error.to_string()),
        })
    }

    fn build(&self) -> Result<AnyField> {
        let base = self.build_base()?;
        if self.parameters.is_empty() {
            return Ok(base);
        }
        Ok(AnyField(Kind::Functions(FunctionField::new(base, &self.parameters)?.into())))
    }

    fn build_base(&self) -> Result<AnyField> {
        let base = match self.characteristic.is_zero() {
            true => AnyField(Kind::Rationals(0.into())),
            false => AnyField::prime(&Rational::whole(self.characteristic.clone()))?,
        };
        let Some(extension) = &self.extension else { return Ok(base) };
        let modulus = self.modulus(extension, &base)?;
        let checked = match &base.0 {
            // The test is far faster on plain words.
            Kind::Prime(prime) => {
                let finite = base.as_finite().expect("a prime field is finite");
                let words = ExtensionField::new(*prime, &extension.name, &finite.all_coordinates(&modulus))?;
                finite.all_elements(words.modulus())
            }
            _ => ExtensionField::new(base.clone(), &extension.name, &modulus)?.modulus().to_vec(),
        };
        Ok(base.extended(&extension.name, checked))
    }

    /// Whether this is the field of `ring`: it has the characteristic, and its generator is a root of the modulus.
    pub fn describes<R: PolynomialRing>(&self, ring: &R) -> bool {
        let characteristic = crate::field::characteristic(ring.field()).unwrap_or_default();
        let has_root = |extension: &Adjoined| {
            let value = Expansion::new(ring, &self.source, &Budget::new()).one(extension.modulus.clone());
            value.is_ok_and(|value| value.is_zero())
        };
        characteristic == self.characteristic && self.extension.as_ref().is_none_or(has_root)
    }

    /// The coefficients of the extension's modulus, lowest first.
    fn modulus(&self, extension: &Adjoined, base: &AnyField) -> Result<Vec<AnyElement>> {
        let ring = DynamicRing::with(base.clone(), Lex, [&extension.name])?;
        let modulus = Expansion::new(&ring, &self.source, &Budget::new()).one(extension.modulus.clone())?;
        let degree = modulus.degree().unwrap_or(0);
        let height: f64 = modulus.terms().iter().map(|term| bits_of_power(base, &term.1, 1.0)).fold(0.0, f64::max);
        if degree * integer::bits(&self.characteristic) as u64 + height as u64 > MAX_EXTENSION_BITS {
            return Err(Error::Limit(format!("an extension's elements have at most {MAX_EXTENSION_BITS} bits")));
        }
        if degree > MAX_DEGREE as u64 {
            return Err(Error::Limit(format!("the modulus of an extension has a degree of at most {MAX_DEGREE}")));
        }
        modulus.to_dense(0)
    }
}

/// The line without the `(a,b)` at its end, and those names.
fn split_parameters<'a>(source: &'a Source, line: Range<usize>) -> (Range<usize>, Option<NameList<'a>>) {
    let text = source.text()[line.clone()].trim_end_matches(|c| c == ',' || c == ';' || is_blank(c));
    let Some((before, inside)) = text.strip_suffix(')').and_then(|open| open.rsplit_once('(')) else {
        return (line, None);
    };
    let start = line.start + before.len() + 1;
    match NameList::at(source, start..start + inside.len()) {
        Some(names)
            if !before.trim_end_matches(is_blank).ends_with('/') && !before.trim().eq_ignore_ascii_case("GF") =>
        {
            (line.start..start - 1, Some(names))
        }
        _ => (line, None),
    }
}

/// The characteristic's part of a line, and the `[a]/(…)` after it, which may be empty.
fn split(source: &Source, line: Range<usize>) -> (Range<usize>, Range<usize>) {
    let text = source.text()[line.clone()].trim_end_matches(|c| c == ',' || c == ';' || is_blank(c));
    let middle = line.start + text.find('[').unwrap_or(text.len());
    (line.start..middle, middle..line.start + text.len())
}

fn recognise(source: &Source, mut range: Range<usize>) -> Option<Characteristic> {
    let mut text = source.text()[range.clone()].trim_end_matches(is_blank);
    if matches!(text.trim_start_matches(is_blank), "Q" | "QQ" | "ℚ") {
        return Some(Characteristic::Zero);
    }
    let mut is_in_gf = false;
    if let Some((name, inside)) = text.strip_suffix(')').and_then(|open| open.split_once('('))
        && name.trim_matches(is_blank).eq_ignore_ascii_case("GF")
    {
        let start = range.start + name.len() + 1;
        range = start..start + inside.len();
        text = inside;
        is_in_gf = true;
    }
    let spelled = text.trim_matches(is_blank).to_lowercase().replace(['–', '−', '‑', '_'], "-");
    if let Some(named) = NAMED_PRIMES.iter().find(|named| named.0 == spelled) {
        return Some(Characteristic::Named(named.1));
    }
    let mut lexer = Lexer::new(source, range.clone()).ok()?;
    if !matches!(lexer.token, Token::Number(_) | Token::Hexadecimal(_) | Token::Sign('(')) {
        return None;
    }
    while lexer.token != Token::End {
        match lexer.token {
            Token::Number(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {}
            Token::Hexadecimal(_) | Token::Superscript(_) | Token::Sign('+' | '-' | '*' | '^' | '(' | ')') => {}
            _ => return None,
        }
        lexer.advance().ok()?;
    }
    Some(Characteristic::Expression { range, is_in_gf })
}

/// The value of an expression in integers.
fn evaluate(source: &Source, range: Range<usize>) -> Result<UBig> {
    let start = range.start;
    let too_large = || source.fault(start, format!("the prime is past the limit of {MAX_PRIME_BITS} bits"));
    // Every digit gives more than one bit.
    if source.text()[range.clone()].trim_matches(is_blank).len() > MAX_PRIME_BITS {
        return Err(too_large());
    }
    let ring = DynamicRing::unchecked(Rational::from(0), Lex, Vec::new());
    let constant = Expansion::new(&ring, source, &Budget::new()).one(range)?;
    let value = constant.leading_coefficient().cloned().unwrap_or_default();
    if value.numerator.bit_len() > MAX_PRIME_BITS {
        return Err(too_large());
    }
    value.to_natural().ok_or_else(|| source.fault(start, Error::NotPrime(value.to_string()).to_string()))
}

fn read_adjoined(source: &Source, range: Range<usize>) -> Result<Adjoined> {
    let mut lexer = Lexer::new(source, range.start + 1..range.end)?;
    let name = lexer.token;
    lexer.advance()?;
    let is_well_formed = lexer.eat(']')? && lexer.eat('/')? && lexer.token == Token::Sign('(');
    match name {
        Token::Name(name) if is_well_formed => Ok(Adjoined { name: name.into(), modulus: lexer.start..range.end }),
        _ => Err(source.fault(range.start, "an extension field is written as 2[a]/(a^2+a+1)")),
    }
}
