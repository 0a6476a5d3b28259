//! Is a circuit's output determined by its input? Take two copies with one input, and ask that their outputs differ.
//!
//! The circuit is to give 1 for the input 0, and 0 otherwise. Its first version forgets one constraint.

use ark_bn254::Fr;
use escalier::prelude::*;
use escalier::{Polynomial, Search};

type R = Ring<Fr, DegRevLex, 6>;

fn is_zero(input: &Polynomial<R>, hint: &Polynomial<R>, output: &Polynomial<R>, repaired: bool) -> Vec<Polynomial<R>> {
    std::iter::once(input * hint + output - 1).chain(repaired.then(|| input * output)).collect()
}

fn main() -> escalier::Result<()> {
    let ring = R::new(["gap", "hint", "hint2", "out", "out2", "input"]);
    let [gap, hint, hint2, out, out2, input] = ring.variables();
    let ambiguity = |repaired: bool| {
        let differ = vec![(&out - &out2) * &gap - 1];
        ring.ideal([is_zero(&input, &hint, &out, repaired), is_zero(&input, &hint2, &out2, repaired), differ].concat())
    };

    let Search::Found(witness) = ambiguity(false).find_point()? else { panic!("the flaw was not found") };
    println!("Under-constrained: the input {} allows the outputs {} and {}.", witness[5], witness[3], witness[4]);
    assert_ne!(witness[3], witness[4]);

    let repaired = ambiguity(true);
    let proof = repaired.certificate()?.expect("the repaired circuit is sound");
    println!("Repaired, two outputs would make this sum 0, but it is 1:");
    let mut sum = ring.zero();
    for (cofactor, constraint) in proof.cofactors().iter().zip(repaired.generators()) {
        println!("  ({cofactor}) · ({constraint})");
        sum += cofactor * constraint;
    }
    assert_eq!(sum, ring.one());
    Ok(())
}
