//! From division to Buchberger's algorithm, and the same basis from Macaulay matrices.

use escalier::prelude::*;
use escalier::textbook::{self, PolynomialMatrix};
use escalier::{Budget, Options};

fn main() -> escalier::Result<()> {
    let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
    let mut system = ring.parse_system("x^2 + x + 1, x*y - x")?;
    while let Some((i, j)) = textbook::failing_pair(&system)? {
        let s = textbook::s_polynomial(&system[i], &system[j])?;
        let division = textbook::divide(&s, &system)?;
        println!("S({}, {}) = {s}", system[i], system[j]);
        println!("  quotients {:?}, remainder {}", division.quotients, division.remainder);
        system.push(division.remainder);
    }
    let reduced = textbook::interreduce(&system)?;
    println!("The reduced basis is {reduced:?}.\n");
    assert_eq!(reduced, ring.parse_system("y - 1, x^2 + x + 1")?);

    let system = ring.parse_system("x^2 + x*y + x + 1, x*y - x")?;
    for degree in [2, 3] {
        let matrix = PolynomialMatrix::macaulay(&ring, &system, degree)?;
        println!("The Macaulay matrix up to degree {degree}:\n{matrix}");
        println!("Its reduced echelon form:\n{}", matrix.reduced_echelon_form(&Budget::new())?);
    }
    let basis = textbook::lazard(&system, &Options::new())?;
    println!("Lazard's algorithm ends in degree {} with {basis:?}.", basis.statistics().highest_degree);
    assert_eq!(basis, F4::new().run(&system)?);
    Ok(())
}
