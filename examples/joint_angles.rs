//! The joint angles of a planar arm as formulas in the lengths l and m of its links, and the point (x, y) to reach.

use escalier::field::FunctionField;
use escalier::prelude::*;
use escalier::{DynamicRing, Style};

fn main() -> escalier::Result<()> {
    let field = FunctionField::new(Rational::from(0), ["l", "m", "x", "y"])?;
    // The cosine and sine of the shoulder's angle, and of the elbow's.
    let ring = DynamicRing::with(field.clone(), Lex, ["c1", "s1", "c2", "s2"])?;
    let arm = ring.parse_system(
        "l*c1 + m*(c1*c2 - s1*s2) = x,
         l*s1 + m*(s1*c2 + c1*s2) = y,
         c1^2 + s1^2 = 1,
         c2^2 + s2^2 = 1",
    )?;

    // In lex, the first polynomial gives s2 up to its sign, and each other gives one more variable.
    let basis = ring.ideal(arm).groebner_basis()?;
    for formula in &basis {
        println!("{} = 0", formula.styled(Style::new().spaced(true)));
    }
    for denominator in basis.denominators() {
        println!("unless {} = 0", escalier::Domain::show(&field, &denominator));
    }
    assert_eq!(basis[1], ring.parse("c2 = (x^2 + y^2 - l^2 - m^2)/(2l*m)")?, "the law of cosines");

    // Links of 3 and 4 reach a point at distance 5 with a right angle.
    let there = basis.specialize(&[3, 4, 5, 0].map(Rational::from))?;
    assert_eq!(format!("{there:?}"), "[s2^2-1, c2, s1+4/5*s2, c1-3/5]");
    Ok(())
}
