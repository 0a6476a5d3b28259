//! From a degrevlex basis to a lex basis, with every matrix on the way.

use escalier::prelude::*;

fn main() -> escalier::Result<()> {
    let ring = Ring::<Fp<101>, DegRevLex, 2>::new(["x", "y"]);
    let quotient = F4::new().run(&ring.parse_system("y^2 + 34x + y + 2, x^2 + x*y + 2y")?)?.quotient_ring()?;
    for (name, monomials) in [("staircase", quotient.staircase()), ("border", &quotient.border())] {
        let shown: Vec<String> = monomials.iter().map(|monomial| ring.show_monomial(monomial)).collect();
        println!("The {name} is {}.", shown.join(", "));
    }
    for (name, matrix) in ring.names().iter().zip(quotient.multiplication_matrices()?) {
        println!("\nMultiplication by {name}:\n{matrix}");
    }
    let lex = ring.reordered(Lex)?;
    let (converted, _) = quotient.matricial_fglm(&lex, |monomial, transition| {
        println!("{} joins the new staircase, and the transition matrix is\n{transition}", lex.show_monomial(monomial));
    })?;
    println!("The lex basis is {:?}.", converted.groebner_basis());
    assert_eq!(
        converted.groebner_basis().polynomials(),
        lex.parse_system("y^4 - 32y^3 - 29y^2 + 26y + 4, x + 3y^2 + 3y + 6")?
    );
    Ok(())
}
