//! The textbook F4 round by round, and what the selection strategy changes.

use escalier::observe::{Observer, Round};
use escalier::prelude::*;
use escalier::strategy::{AllPairs, FirstPair, Normal};
use escalier::{Options, textbook};
use std::ops::ControlFlow;

struct Narrator;

impl Observer for Narrator {
    fn round(&self, round: &Round) -> ControlFlow<()> {
        let Round { degree, waiting, selected, new_pairs, rows, columns, polynomials, .. } = round;
        println!("degree {degree}: {selected} of {waiting} pairs, a {rows} × {columns} matrix, {new_pairs} new pairs");
        if let Some(matrix) = round.matrix.as_ref().filter(|_| !polynomials.is_empty()) {
            println!("{matrix}new: {}\n", polynomials.join(", "));
        }
        ControlFlow::Continue(())
    }

    fn wants_text(&self) -> bool {
        true
    }
}

fn main() -> escalier::Result<()> {
    let ring = Ring::<Fp<101>, DegRevLex, 3>::new(["x", "y", "z"]);
    let system =
        textbook::interreduce(&ring.parse_system("x^3 + y^2 + x*z - 1, x^2 + y^2 + z - 1, y^2*z + x*z^2 - 1")?)?;
    let basis = textbook::f4(&system, &Options::new().observer(Narrator))?;
    println!("The reduced basis is {basis:?}.\n");
    assert_eq!(basis, F4::new().run(&system)?);

    let system = ring.reordered(Lex)?.parse_system("x*y*z - 1, x*z + y^2*z")?;
    let options = Options::new;
    for (name, options, expected) in [
        ("All pairs", options().strategy(AllPairs), 3),
        ("The first pair", options().strategy(FirstPair), 6),
        ("The normal strategy", options().strategy(Normal), 5),
    ] {
        let basis = textbook::f4(&system, &options)?;
        println!("{name}: {} rounds to {basis:?}", basis.statistics().rounds);
        assert_eq!(basis.statistics().rounds, expected);
    }
    Ok(())
}
