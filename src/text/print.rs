//! Polynomials and file headers as text.

use crate::control::parallel;
use crate::field::Domain;
use crate::field::write::{write_decimal, write_dense, write_term};
use crate::field::{Finite, Rational};
use crate::kernel::integer;
use crate::monomial::Exponents;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, Row};
use std::{fmt, io};

/// A monomial as text; empty for 1.
pub(crate) fn monomial_text<E: Exponents + ?Sized>(names: &[String], monomial: &E) -> String {
    let mut text = String::new();
    for (name, exponent) in names.iter().zip(monomial.exponents()).filter(|factor| factor.1 > 0) {
        if !text.is_empty() {
            text.push('*');
        }
        text.push_str(name);
        if exponent > 1 {
            text.push('^');
            write_decimal(exponent.into(), 1, &mut text);
        }
    }
    text
}

impl<R: PolynomialRing> fmt::Display for Polynomial<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (ring, mut text) = (self.ring(), String::new());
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

/// Some terms of a polynomial of `system` as text.
pub(crate) fn row_text<'a, D: Domain>(
    field: &D,
    names: &[String],
    system: &Indexed<D::Element>,
    terms: impl Iterator<Item = (u32, &'a D::Element)>,
) -> String {
    let mut text = String::new();
    for (index, c) in terms {
        write_term(&mut text, 0, &monomial_text(names, system.monomial(index)), |text| field.write_element(c, text));
    }
    text
}

/// Writes nonzero polynomials a line each, with commas between. Each monomial is turned into text once.
pub(crate) fn write_rows<D: Domain>(
    field: &D,
    names: &[String],
    system: &Indexed<D::Element>,
    threads: usize,
    output: &mut dyn io::Write,
) -> io::Result<()> {
    /// Terms to a piece of text, which then stays in the cache.
    const PIECE: usize = 1 << 13;
    let monomials: Vec<String> = system.monomials().map(|monomial| monomial_text(names, monomial)).collect();
    // Residues need no brackets and no signs, which spares looking at each again.
    let (one, minus_one) = (field.one_element(), field.show(&field.integer(-1)));
    let is_plain = field
        .as_finite()
        .is_some_and(|finite| finite.degree() == 1 && finite.prime - 1u8 == minus_one.parse().unwrap_or_default());
    let factors: Vec<String> = monomials
        .iter()
        .map(|text| if is_plain && !text.is_empty() { format!("*{text}") } else { String::new() })
        .collect();
    let (mut rest, mut ready, mut spare) = (&system.rows[..], Vec::<String>::new(), Vec::new());
    while !(rest.is_empty() && ready.is_empty()) {
        let mut next_piece = || {
            let (mut count, mut terms) = (0, 0);
            while count < rest.len() && terms < PIECE {
                (count, terms) = (count + 1, terms + rest[count].monomials.len());
            }
            rest.split_off(..count).unwrap_or_default()
        };
        let pieces = std::iter::repeat_with(&mut next_piece).take(8 * threads - 7).take_while(|rows| !rows.is_empty());
        let pieces: Vec<(&[Row<D::Element>], String)> =
            pieces.map(|rows| (rows, spare.pop().unwrap_or_default())).collect();
        let (workers, mut written) = (if pieces.len() > 4 { threads } else { 1 }, Ok(()));
        let format = |(rows, mut text): (&[Row<D::Element>], String)| {
            text.clear();
            for row in rows {
                let start = text.len();
                for (index, c) in row.terms() {
                    if is_plain && text.len() > start && *c != one {
                        text.push('+');
                        field.write_element(c, &mut text);
                        text.push_str(&factors[index as usize]);
                    } else {
                        write_term(&mut text, start, &monomials[index as usize], |text| field.write_element(c, text));
                    }
                }
                text.push_str(if std::ptr::eq(row, &system.rows[system.rows.len() - 1]) { "\n" } else { ",\n" });
            }
            text
        };
        let mut write = || written = ready.iter().try_for_each(|text| output.write_all(text.as_bytes()));
        let next = parallel::map_beside(workers, pieces, format, &mut write);
        written?;
        spare.append(&mut std::mem::replace(&mut ready, next));
    }
    Ok(())
}

/// The field line of a system file, if the format has one for this field.
///
/// It has for the rationals, prime fields, and extensions whose basis is the powers of one named root.
pub fn field_line<D: Domain>(field: &D) -> Option<String> {
    if field.as_rationals().is_some() {
        return Some("0".into());
    }
    let finite = field.as_finite()?;
    match &field.named_elements()[..] {
        [] if finite.degree() == 1 => Some(finite.prime.to_string()),
        [(name, root)] => Some(format!("{}[{name}]/({})", finite.prime, modulus_text(field, &finite, name, root)?)),
        _ => None,
    }
}

fn modulus_text<D: Domain>(field: &D, finite: &Finite<D::Element>, name: &str, root: &D::Element) -> Option<String> {
    let mut power = field.one_element();
    for index in 0..finite.degree() {
        power = (power == finite.basis_element(index)).then(|| field.product(&power, root))?;
    }
    let tail = finite.coordinates(&field.negative(&power));
    let tail = tail.chunks_exact(finite.limbs()).map(|limbs| Rational::whole(integer::from_limbs(limbs)));
    let mut text = String::new();
    write_dense(&Rational::from(0), &tail.chain([1.into()]).collect::<Vec<Rational>>(), name, &mut text);
    Some(text)
}

/// The first two lines of a system file in this ring, if it has a [`field_line`].
pub fn header<R: PolynomialRing>(ring: &R) -> Option<String> {
    Some(format!("{}\n{}\n", ring.names().join(","), field_line(ring.field())?))
}
