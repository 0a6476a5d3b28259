//! Key recovery for MiMC with seven rounds over BN254, from one plaintext and its ciphertext.

use ark_bn254::Fr;
use escalier::prelude::*;
use escalier::{Rng, System};

const ROUNDS: usize = 7;

fn encrypt(plaintext: Fr, key: Fr, constants: &[Fr]) -> Fr {
    let round = |state: Fr, constant: &Fr| {
        let mixed = state + key + constant;
        mixed * mixed * mixed
    };
    constants.iter().fold(plaintext, round) + key
}

fn main() -> escalier::Result<()> {
    let mut rng = Rng::new(2024);
    let [secret, plaintext, constants @ ..]: [Fr; ROUNDS + 2] = std::array::from_fn(|_| Fr::sample(&mut rng));
    let ciphertext = encrypt(plaintext, secret, &constants);

    let mut system = System::<Fr>::new();
    let key = system.variable("key");
    let mut state = system.constant(plaintext);
    for constant in constants {
        state = system.define((state + &key + constant).pow(3));
    }
    system.require_zero(state + &key - ciphertext);
    println!("{}", system.forecast()?);

    let keys: Vec<Fr> = system.solve()?.iter().map(|point| key.evaluate(point)).collect::<Result<_, _>>()?;
    println!("These keys lie in the field: {keys:?}");
    assert!(keys.contains(&secret) && keys.iter().all(|&key| encrypt(plaintext, key, &constants) == ciphertext));
    Ok(())
}
