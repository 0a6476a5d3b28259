//! A theorem of plane geometry: a triangle's circumcentre, centroid and orthocentre lie on one line.
//!
//! The corners (0, 0), (a, 0) and (b, c) are free, so they are parameters. A statement holds for general triangles if it
//! vanishes wherever the hypotheses do.

use escalier::field::FunctionField;
use escalier::prelude::*;
use escalier::{Domain, DynamicRing};

fn main() -> escalier::Result<()> {
    let field = FunctionField::new(Rational::from(0), ["a", "b", "c"])?;
    let ring = DynamicRing::with(field.clone(), DegRevLex, ["ox", "oy", "gx", "gy", "hx", "hy"])?;
    let hypotheses = ring.ideal(ring.parse_system(
        "ox^2 + oy^2 = (ox - a)^2 + oy^2,        # O is equally far from all corners
         ox^2 + oy^2 = (ox - b)^2 + (oy - c)^2,
         3gx = a + b, 3gy = c,                   # G is their mean
         (hx - b)*a = 0,                         # H lies on two altitudes
         (hx - a)*b + hy*c = 0",
    )?);

    let are_collinear = ring.parse("(gx - ox)*(hy - oy) = (gy - oy)*(hx - ox)")?;
    assert!(hypotheses.radical_contains(&are_collinear)?);
    let g_is_midway = ring.parse("2gx = ox + hx")?;
    assert!(!hypotheses.radical_contains(&g_is_midway)?);

    // The proof is a combination of the hypotheses. Where its denominators vanish, it says nothing.
    let cofactors = hypotheses.cofactors(&are_collinear)?.expect("the statement lies in the ideal");
    let coefficients = cofactors.iter().flat_map(|cofactor| cofactor.terms()).map(|term| &term.1);
    let exceptions = escalier::field::denominators(&field, coefficients);
    let exceptions: Vec<String> = exceptions.iter().map(|denominator| field.show(denominator)).collect();
    println!("O, G and H lie on one line, unless one of these is zero: {}.", exceptions.join(", "));
    Ok(())
}
