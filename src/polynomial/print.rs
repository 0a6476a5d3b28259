//! Polynomials as text.

use super::{Indexed, Polynomial, PolynomialRing, Supports};
use crate::control::parallel;
use crate::field::write::write_term;
use crate::field::{Domain, Field, Rational, may_be_finite};
use crate::monomial::{Exponents, monomial_text};
use dashu_int::UBig;
use std::collections::HashMap;
use std::ops::Range;
use std::{fmt, io};

/// Terms to a piece of text, which then stays in the cache.
const PIECE_TERMS: usize = 1 << 13;
/// The pieces that each helper formats while this thread writes the last ones.
const PIECES_PER_HELPER: usize = 8;
/// Fewer pieces are not worth another thread.
const PARALLEL_PIECES: usize = 5;

/// A monomial as text that stands alone.
pub(crate) fn monomial_label<E: Exponents + ?Sized>(names: &[String], monomial: &E) -> String {
    let text = monomial_text(names, monomial);
    if text.is_empty() { "1".into() } else { text }
}

impl<R: PolynomialRing> fmt::Display for Polynomial<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ring = self.ring();
        let mut text = String::new();
        for (monomial, c) in self.terms() {
            write_term(&mut text, 0, &monomial_text(ring.names(), monomial), |text| {
                ring.field().write_element(c, text)
            });
        }
        f.pad(if self.is_zero() { "0" } else { &text })
    }
}

impl<R: PolynomialRing> fmt::Debug for Polynomial<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Writes nonzero polynomials a line each, with commas between. Each monomial is turned into text once.
pub(crate) fn write_lines<D: Domain>(
    field: &D,
    names: &[String],
    system: &Indexed<D::Element>,
    threads: usize,
    output: &mut dyn io::Write,
) -> io::Result<()> {
    let factors = factor_texts(names, &system.supports);
    let one = field.one_element();
    // Residues need no brackets and no signs, which spares looking at each again.
    let minus_one = field.show(&field.integer(-1));
    let writes_residues = minus_one.bytes().all(|byte| byte.is_ascii_digit())
        && field
            .as_finite()
            .is_some_and(|finite| finite.degree() == 1 && (finite.prime - 1u8).to_string() == minus_one);
    let own_rationals = if may_be_finite::<D>() { None } else { field.as_rationals() };
    let write_polynomial = |polynomial: usize, text: &mut String| {
        let start = text.len();
        let mut denominators = Denominators::default();
        for (index, coefficient) in system.terms(polynomial) {
            let factor = &factors[index as usize];
            if writes_residues && text.len() > start && *coefficient != one {
                text.push('+');
                field.write_element(coefficient, text);
                text.push_str(factor);
            } else if let Some(view) = &own_rationals {
                write_term(text, start, factor.trim_start_matches('*'), |text| {
                    denominators.write((view.to)(coefficient), text)
                });
            } else {
                write_term(text, start, factor.trim_start_matches('*'), |text| field.write_element(coefficient, text));
            }
        }
    };
    write_in_pieces(&system.supports, threads, &write_polynomial, output)
}

/// The fractions of one polynomial have few denominators, and each is turned into text once.
#[derive(Default)]
struct Denominators(HashMap<UBig, String>);

impl Denominators {
    fn write(&mut self, value: Rational, text: &mut String) {
        /// A shorter one is written faster than it is looked up.
        const LONG_WORDS: usize = 4;
        if value.denominator.as_words().len() < LONG_WORDS {
            return value.write(text);
        }
        Rational::whole(value.numerator).write(text);
        text.push('/');
        text.push_str(
            self.0.entry(value.denominator).or_insert_with_key(|known| Rational::whole(known.clone()).to_string()),
        );
    }
}

/// Each monomial as it follows a coefficient: `*x*y`, or nothing.
fn factor_texts(names: &[String], supports: &Supports) -> Vec<String> {
    let texts = supports.monomials().map(|monomial| monomial_text(names, monomial));
    texts.map(|text| if text.is_empty() { text } else { format!("*{text}") }).collect()
}

fn write_in_pieces(
    supports: &Supports,
    threads: usize,
    write_polynomial: &(dyn Fn(usize, &mut String) + Sync),
    output: &mut dyn io::Write,
) -> io::Result<()> {
    let format = |(piece, mut text): (Range<usize>, String)| {
        text.clear();
        for polynomial in piece {
            write_polynomial(polynomial, &mut text);
            text.push_str(if polynomial + 1 == supports.len() { "\n" } else { ",\n" });
        }
        text
    };
    let mut formatted: Vec<String> = Vec::new();
    let mut spare: Vec<String> = Vec::new();
    for batch in pieces(supports).chunks(1 + PIECES_PER_HELPER * (threads - 1)) {
        let jobs = batch.iter().map(|piece| (piece.clone(), spare.pop().unwrap_or_default()));
        let mut written = Ok(());
        let mut write = || written = formatted.iter().try_for_each(|text| output.write_all(text.as_bytes()));
        let next = parallel::map_beside(
            parallel::threads_for(batch.len(), PARALLEL_PIECES, threads),
            jobs,
            format,
            &mut write,
        );
        written?;
        spare.append(&mut formatted);
        formatted = next;
    }
    formatted.iter().try_for_each(|text| output.write_all(text.as_bytes()))
}

fn pieces(supports: &Supports) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut first = 0;
    let mut terms = 0;
    for (end, indices) in (1..).zip(&supports.indices) {
        terms += indices.len();
        if terms >= PIECE_TERMS || end == supports.len() {
            pieces.push(first..end);
            first = end;
            terms = 0;
        }
    }
    pieces
}
