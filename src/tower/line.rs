//! A field as the line of a system file.

use crate::field::write::write_dense;
use crate::field::{Domain, Finite, Rational};
use crate::kernel::integer;

/// The field line of a system file, if the format has one for this field.
///
/// It has for the rationals, prime fields, number fields, extensions whose basis is the powers of one named root, and
/// rational functions over any of those.
pub fn field_line<D: Domain>(field: &D) -> Option<String> {
    if field.as_rationals().is_some() {
        return Some("0".into());
    }
    if let Some(tower) = field.as_tower() {
        return tower.line();
    }
    let finite = field.as_finite()?;
    match &field.named_elements()[..] {
        [] if finite.degree() == 1 => Some(finite.prime.to_string()),
        [(name, root)] => Some(format!("{}[{name}]/({})", finite.prime, modulus_text(field, &finite, name, root)?)),
        _ => None,
    }
}

fn modulus_text<D: Domain>(field: &D, finite: &Finite<D::Element>, name: &str, root: &D::Element) -> Option<String> {
    let tail = finite.modulus_tail(field, root)?;
    let tail = tail.chunks_exact(finite.limbs()).map(|limbs| Rational::whole(integer::from_limbs(limbs)));
    let mut text = String::new();
    write_dense(&Rational::from(0), &tail.chain([1.into()]).collect::<Vec<Rational>>(), name, &mut text);
    Some(text)
}
