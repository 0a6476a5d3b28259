//! The constrained-input, constrained-output problem for a Poseidon-style permutation over Goldilocks: find an
//! input that ends in 0 and whose output ends in a given value. There are three cells, and five rounds of x^7.

use escalier::prelude::*;
use escalier::{Expression, Rng, System};

type Goldilocks = Fp<0xffff_ffff_0000_0001>;
type Cell = Expression<Goldilocks>;

const ROUNDS: usize = 5;

/// The last cell of the output. The first and the last round are full, and the others have one S-box.
fn permute(system: &mut System<Goldilocks>, first: Cell) -> Cell {
    let mut rng = Rng::new(7);
    let mut state = [first, system.constant(Goldilocks::sample(&mut rng)), system.constant(Goldilocks::new(0))];
    for round in 0..ROUNDS {
        for (index, cell) in state.iter_mut().enumerate() {
            *cell += Goldilocks::sample(&mut rng);
            if index == 0 || round == 0 || round == ROUNDS - 1 {
                *cell = cell.pow(7);
            }
        }
        // The matrix 1 + J.
        let sum = &state[0] + &state[1] + &state[2];
        state = state.map(|cell| cell + &sum);
    }
    let [.., last] = state;
    last
}

fn main() -> escalier::Result<()> {
    let mut system = System::<Goldilocks>::new();
    let input = system.variable("input");
    let output = permute(&mut system, input);

    // The model also runs the permutation.
    let secret = Goldilocks::new(2026);
    let target = output.evaluate(&[secret])?;
    system.require_zero(output - target);
    println!("{}", system.forecast()?);

    let inputs = system.solve()?;
    println!("The last cell is {target} for the inputs {inputs:?}.");
    assert!(inputs.contains(&vec![secret]));
    Ok(())
}
