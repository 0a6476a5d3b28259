//! Is a circuit's output determined by its input?
//!
//! The circuit is to give 1 for the input 0, and 0 otherwise. Its first version forgets one constraint.

use ark_bn254::Fr;
use escalier::{System, Verdict};

const INPUT: usize = 0;
const OUTPUT: usize = 1;

fn main() -> escalier::Result<()> {
    let mut circuit = System::<Fr>::new();
    let [input, output, hint] = ["input", "output", "hint"].map(|name| circuit.variable(name));
    circuit.require_zero(&input * hint + &output - 1);

    let Verdict::NotDetermined { points: [first, second], .. } = circuit.determined(&[INPUT], &[OUTPUT])? else {
        panic!("the flaw was not found")
    };
    println!("The input {} allows the outputs {} and {}.", first[INPUT], first[OUTPUT], second[OUTPUT]);
    assert!(first[INPUT] == second[INPUT] && first[OUTPUT] != second[OUTPUT]);

    circuit.require_zero(input * output);
    let Verdict::Determined { rules, .. } = circuit.determined(&[INPUT], &[OUTPUT])? else {
        panic!("the repaired circuit is sound")
    };
    println!("Repaired, the output is determined, by the rule `{}`.", rules[0]);
    Ok(())
}
