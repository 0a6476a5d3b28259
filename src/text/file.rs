//! The system file: a line of variables, a line with the field, then the polynomials.

use super::lexer::{Lexer, Token, is_blank, is_line_end};
use crate::control::{Budget, Error, ParseError, Result};
use crate::field::{BinaryField, Domain, ExtensionField, PrimeField, Rational, WidePrimeField};
use crate::kernel::integer;
use crate::monomial::{Exponents, MAX_VARIABLES};
use crate::order::Lex;
use crate::polynomial::{DynamicRing, Polynomial, PolynomialRing};
use dashu_int::UBig;
use std::collections::HashSet;
use std::ops::Range;

const NAMED_PRIMES: [(&str, &str); 6] = [
    ("bn254", "21888242871839275222246405745257275088548364400416034343698204186575808495617"),
    ("bls12-381", "52435875175126190479447740508185965837690552500527637822603658699938581184513"),
    ("goldilocks", "18446744069414584321"),
    ("babybear", "2013265921"),
    ("koalabear", "2130706433"),
    ("mersenne31", "2147483647"),
];
const MAX_PRIME_BITS: usize = 768;
/// The most bits of an extension's order. It keeps the irreducibility test within seconds.
const MAX_EXTENSION_BITS: u64 = 8192;

/// Work to do over a field whose type is known only once a file is read. See [`SystemFile::visit`].
pub trait FieldVisitor {
    /// The result of the work.
    type Output;

    /// Does the work over `field`.
    fn visit<D: Domain>(self, field: D) -> Self::Output;
}

/// A system file whose first two lines have been read.
///
/// ```
/// use escalier::{Budget, SystemFile, prelude::*};
///
/// let file = SystemFile::from_bytes("x,y\n101\nx²+y²−4, x·y−1")?;
/// let ring = Ring::<Fp<101>, DegRevLex, 2>::with_order(DegRevLex, file.variables())?;
/// assert_eq!(file.polynomials(&ring, &Budget::new())?[1].to_string(), "x*y+100");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SystemFile {
    text: String,
    variables: Vec<String>,
    characteristic: UBig,
    /// The root's name, and where the modulus stands.
    extension: Option<(String, Range<usize>)>,
    field_line: Range<usize>,
}

impl SystemFile {
    /// Decodes UTF-8 or UTF-16, and reads the variables and the field line. Errors are [`Error::Parse`].
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let text = decode(bytes.into())?;
        let fault = |offset: usize, cause: &str| Error::from(ParseError::at(&text, offset, cause));
        let first = next_line(&text, 0).ok_or_else(|| fault(0, "the file is empty"))?;
        let (variables, end) = read_variables(&text, first)?;
        let field_line = next_line(&text, end).ok_or_else(|| fault(text.len(), "the field line is missing"))?;
        let line = text[field_line.clone()].trim_end_matches(|c| c == ',' || is_blank(c));
        let (prime, rest) = line.split_at(line.find('[').unwrap_or(line.len()));
        let prime = prime.trim_matches(is_blank).to_lowercase().replace(['–', '−', '‑', '_'], "-");
        let digits = NAMED_PRIMES.iter().find(|named| named.0 == prime).map_or(&prime[..], |named| named.1);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let cause =
                "the field must stand here: 0, a prime, a name such as bn254, or an extension such as 2[a]/(a^2+a+1)";
            return Err(fault(field_line.start, cause));
        }
        let characteristic =
            Some(digits).filter(|digits| digits.len() < MAX_PRIME_BITS).and_then(|digits| digits.parse().ok());
        let characteristic = characteristic
            .filter(|prime| integer::bits(prime) <= MAX_PRIME_BITS)
            .ok_or_else(|| fault(field_line.start, "the prime is past the limit of 768 bits"))?;
        let end = field_line.start + line.len();
        let extension =
            (!rest.is_empty()).then(|| read_extension(&text[..end], end - rest.len(), &variables)).transpose()?;
        Ok(Self { text, variables, characteristic, extension, field_line })
    }

    /// The variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Builds the file's field, and hands it to `visitor`. It fails if the field line gives no field.
    pub fn visit<V: FieldVisitor>(&self, visitor: V) -> Result<V::Output> {
        let prime = Rational::whole(self.characteristic.clone());
        let outcome = || match (u64::try_from(&self.characteristic), &self.extension) {
            (Ok(0), None) => Ok(visitor.visit(Rational::from(0))),
            (Ok(prime), None) => Ok(visitor.visit(PrimeField::new(prime)?)),
            (Err(_), None) if integer::bits(&self.characteristic) <= 256 => {
                Ok(visitor.visit(WidePrimeField::<4>::new(&prime)?))
            }
            (Err(_), None) => Ok(visitor.visit(WidePrimeField::<12>::new(&prime)?)),
            (Ok(prime), Some((name, _))) => {
                let base = PrimeField::new(prime)?;
                let modulus = self.modulus(&base)?;
                if prime != 2 || !(2..=129).contains(&modulus.len()) {
                    return Ok(visitor.visit(ExtensionField::new(base, name, &modulus)?));
                }
                let tail = modulus.iter().rev().skip(1).fold(0, |bits, &bit| bits << 1 | u128::from(bit));
                Ok(visitor.visit(BinaryField::new(name, modulus.len() as u32 - 1, tail)?))
            }
            (Err(_), Some((name, _))) => {
                let base = WidePrimeField::<12>::new(&prime)?;
                Ok(visitor.visit(ExtensionField::new(base.clone(), name, &self.modulus(&base)?)?))
            }
        };
        outcome().map_err(|error| self.on_field_line(error))
    }

    /// Reads the polynomials into `ring`.
    ///
    /// # Errors
    ///
    /// [`Error::RingMismatch`] if the ring has another characteristic or other variables than the file, and
    /// [`Error::Parse`].
    pub fn polynomials<R: PolynomialRing>(&self, ring: &R, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let characteristic = ring.field().as_finite().map_or(UBig::ZERO, |finite| finite.prime);
        if ring.names() != self.variables || characteristic != self.characteristic {
            return Err(Error::RingMismatch);
        }
        if let Some((_, place)) = &self.extension {
            let at_root = super::parse_list(ring, &self.text[..place.end], place.start, budget);
            at_root.ok().filter(|values| values.iter().all(Polynomial::is_zero)).ok_or(Error::RingMismatch)?;
        }
        super::parse_list(ring, &self.text, self.field_line.end, budget)
    }

    /// The coefficients of the extension's modulus, lowest first.
    fn modulus<B: Domain>(&self, base: &B) -> Result<Vec<B::Element>> {
        let Some((name, place)) = &self.extension else { return Ok(Vec::new()) };
        let ring = DynamicRing::with(base.clone(), Lex, [name])?;
        let [modulus] = &super::parse_list(&ring, &self.text[..place.end], place.start, &Budget::new())?[..] else {
            return Err(Error::InvalidArgument("an extension has one modulus".into()));
        };
        let degree = modulus.degree().unwrap_or(0);
        if degree * integer::bits(&self.characteristic) as u64 > MAX_EXTENSION_BITS {
            return Err(Error::Limit(format!("an extension's elements have at most {MAX_EXTENSION_BITS} bits")));
        }
        let mut coefficients = vec![base.zero_element(); degree as usize + 1];
        modulus.terms().iter().for_each(|(monomial, c)| coefficients[monomial.exponent(0) as usize] = c.clone());
        Ok(coefficients)
    }

    fn on_field_line(&self, error: Error) -> Error {
        match error {
            Error::Parse(_) => error,
            _ => ParseError::at(&self.text, self.field_line.start, error.to_string()).into(),
        }
    }
}

fn decode(bytes: Vec<u8>) -> Result<String> {
    let refuse = |good: &str, cause: &str| Err(ParseError::at(good, good.len(), cause).into());
    // Without a byte-order mark, UTF-16 shows by the zero byte of its first line end.
    let zero = bytes.iter().take(1 << 16).position(|&byte| byte == 0).filter(|_| bytes.len().is_multiple_of(2));
    let unit: fn([u8; 2]) -> u16 =
        match (&bytes[..], zero) {
            ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], _) => {
                return refuse("", "this is UTF-32: save it as UTF-8");
            }
            ([b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'%', b'P', b'D', b'F', ..], _) => {
                return refuse("", "this is a document or an archive: save the system as plain text");
            }
            ([0xff, 0xfe, ..], _) => u16::from_le_bytes,
            ([0xfe, 0xff, ..], _) => u16::from_be_bytes,
            (_, Some(zero)) if bytes.iter().take(1 << 16).filter(|&&byte| byte == 0).nth(1).is_some() => {
                if zero % 2 == 1 { u16::from_le_bytes } else { u16::from_be_bytes }
            }
            _ => {
                return String::from_utf8(bytes).or_else(|error| {
                    let good = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
                    refuse(&good, "this byte is not UTF-8: save the file with the encoding UTF-8")
                });
            }
        };
    let ((units, odd), mut text) = (bytes.as_chunks(), String::new());
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        let Ok(c) = decoded else { return refuse(&text, "this is not valid UTF-16") };
        text.push(c);
    }
    if odd.is_empty() { Ok(text) } else { refuse(&text, "the UTF-16 text is cut off") }
}

/// The next line from `offset` on that is not empty, without its comment.
fn next_line(text: &str, mut offset: usize) -> Option<Range<usize>> {
    loop {
        let rest = text[offset..].trim_start_matches(is_blank);
        let (start, line) = (text.len() - rest.len(), &rest[..rest.find(is_line_end).unwrap_or(rest.len())]);
        if !line.starts_with('#') {
            return (!rest.is_empty()).then(|| start..start + line.find('#').unwrap_or(line.len()));
        }
        offset = start + line.len();
    }
}

/// The names, and where their line ends.
fn read_variables(text: &str, line: Range<usize>) -> Result<(Vec<String>, usize)> {
    let (mut lexer, mut names, mut seen) = (Lexer::new(&text[..line.end], line.start)?, Vec::new(), HashSet::new());
    while lexer.token != Token::End {
        let Token::Name(name) = lexer.token else {
            return Err(lexer.fault(lexer.start, "the first line must name the variables, with commas between them"));
        };
        if !seen.insert(name) {
            return Err(lexer.fault(lexer.start, format!("the variable `{name}` is declared twice")));
        }
        if names.len() == MAX_VARIABLES {
            return Err(lexer.fault(lexer.start, format!("the variables are past the limit of {MAX_VARIABLES}")));
        }
        names.push(name.to_owned());
        lexer.advance()?;
        if !lexer.eat(',')? && lexer.token != Token::End {
            return Err(lexer.fault(lexer.start, "a comma is missing: the first line names the variables"));
        }
    }
    Ok((names, line.end))
}

/// Reads `[a]/(…)`, which runs from `offset` to the end of `text`.
fn read_extension(text: &str, offset: usize, variables: &[String]) -> Result<(String, Range<usize>)> {
    let mut lexer = Lexer::new(text, offset + 1)?;
    let (token, start) = (lexer.token, lexer.start);
    lexer.advance()?;
    match (token, lexer.eat(']')? && lexer.eat('/')? && lexer.token == Token::Sign('(')) {
        (Token::Name(name), true) if variables.iter().any(|variable| variable == name) => {
            Err(lexer.fault(start, format!("`{name}` is a variable, so it cannot name the field's generator")))
        }
        (Token::Name(name), true) => Ok((name.to_owned(), lexer.start..text.len())),
        _ => Err(lexer.fault(offset, "an extension field is written as 2[a]/(a^2+a+1)")),
    }
}
