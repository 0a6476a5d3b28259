//! A flat program of sums of products, run modulo several primes at once: one in each lane.
//!
//! Residues are in Montgomery's form with the radix 2^32, and primes are below 2^30.

use super::{Isa, word};

pub(crate) const LANES: usize = 16;
/// A sum is kept below 2p·2^32. This many products add less than that again, so it stays below 2^64.
const PRODUCTS_PER_FOLD: usize = 8;
pub(crate) const PRIME_BITS: u32 = 30;
const LOW_HALF: u64 = u32::MAX as u64;

type Lanes = [u32; LANES];

/// Each gives a value for one register.
#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    /// The next of the inputs.
    Input,
    Constant(i64),
    /// Of the next so many products.
    Sum(u32),
    /// Of this register.
    Inverse(u32),
}

#[derive(Default)]
pub(crate) struct Program {
    /// Each with the register that it writes.
    pub instructions: Vec<(Instruction, u32)>,
    pub registers: usize,
    /// The registers of two factors.
    pub products: Vec<[u32; 2]>,
    pub outputs: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Moduli {
    primes: Lanes,
    /// −1/p modulo 2^32.
    inverses: Lanes,
}

impl Moduli {
    /// Takes `times`·p·2^32 from each sum that has so much. Only the high halves change.
    #[inline(always)]
    fn fold(self, sums: &mut [u64; LANES], times: u64) {
        for (sum, prime) in sums.iter_mut().zip(self.primes) {
            let lower = sum.wrapping_sub((times * u64::from(prime)) << 32);
            *sum = if (lower as i64) < 0 { *sum } else { lower };
        }
    }

    /// For sums below 2p·2^32.
    #[inline(always)]
    fn reduce(self, mut sums: [u64; LANES]) -> Lanes {
        self.fold(&mut sums, 1);
        let mut result = [0; LANES];
        for lane in 0..LANES {
            let multiple = ((sums[lane] & LOW_HALF) * u64::from(self.inverses[lane])) & LOW_HALF;
            let value = ((sums[lane] + multiple * u64::from(self.primes[lane])) >> 32) as u32;
            result[lane] = value.min(value.wrapping_sub(self.primes[lane]));
        }
        result
    }

    #[inline(always)]
    fn multiply(self, a: &Lanes, b: &Lanes) -> Lanes {
        let mut sums = [0; LANES];
        add_product(&mut sums, a, b);
        self.reduce(sums)
    }

    /// By Fermat's theorem, so zero stays zero.
    #[inline(always)]
    fn invert(self, a: &Lanes, one: Lanes) -> Lanes {
        let mut result = one;
        let mut square = *a;
        for bit in 0..PRIME_BITS {
            let product = self.multiply(&result, &square);
            for lane in 0..LANES {
                result[lane] = if (self.primes[lane] - 2) >> bit & 1 == 1 { product[lane] } else { result[lane] };
            }
            square = self.multiply(&square, &square);
        }
        result
    }
}

#[inline(always)]
fn add_product(sums: &mut [u64; LANES], a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        sums[lane] += u64::from(a[lane]) * u64::from(b[lane]);
    }
}

impl Program {
    /// Gives each value a register that is free again after its last use, so that they stay in the cache. Before,
    /// each instruction must have the register of its own position.
    pub fn share_registers(&mut self) {
        const UNSEEN: u32 = u32::MAX;
        let mut renamed = vec![UNSEEN; self.instructions.len()];
        let mut free: Vec<u32> = Vec::new();
        let mut count = 0;
        // Going backwards, a value is first seen at its last use.
        let mut rename = |register: &mut u32, free: &mut Vec<u32>| {
            if renamed[*register as usize] == UNSEEN {
                renamed[*register as usize] = free.pop().unwrap_or(count);
                count = count.max(renamed[*register as usize] + 1);
            }
            *register = renamed[*register as usize];
        };
        for output in &mut self.outputs {
            rename(output, &mut free);
        }
        let mut products = self.products.iter_mut().rev();
        for (instruction, target) in self.instructions.iter_mut().rev() {
            rename(target, &mut free);
            free.push(*target);
            match instruction {
                Instruction::Inverse(register) => rename(register, &mut free),
                Instruction::Sum(count) => {
                    for factor in products.by_ref().take(*count as usize).flatten() {
                        rename(factor, &mut free);
                    }
                }
                Instruction::Input | Instruction::Constant(_) => {}
            }
        }
        self.registers = count as usize;
    }

    /// The outputs, and for each lane whether it has divided by zero.
    pub fn run(&self, primes: Lanes, inputs: &[Lanes], isa: Isa) -> (Vec<Lanes>, [bool; LANES]) {
        assert!(primes.iter().all(|prime| prime >> PRIME_BITS == 0));
        let moduli = Moduli { primes, inverses: primes.map(|prime| word::negated_inverse(prime.into()) as u32) };
        let radix_squared = primes.map(|prime| ((u64::MAX % u64::from(prime) + 1) % u64::from(prime)) as u32);
        isa.vectorize(
            #[inline(always)]
            move || {
                let one = moduli.multiply(&radix_squared, &[1; LANES]);
                let mut registers: Vec<Lanes> = vec![[0; LANES]; self.registers];
                let mut has_failed = [false; LANES];
                let mut inputs = inputs.iter();
                let mut products = &self.products[..];
                for &(instruction, target) in &self.instructions {
                    let value = match instruction {
                        Instruction::Input => {
                            moduli.multiply(inputs.next().expect("each input is given"), &radix_squared)
                        }
                        Instruction::Constant(value) => {
                            moduli.multiply(&primes.map(|prime| value.rem_euclid(prime.into()) as u32), &radix_squared)
                        }
                        Instruction::Sum(count) => {
                            let mut sums = [0; LANES];
                            let own = products.split_off(..count as usize).expect("each product is listed");
                            for products in own.chunks(PRODUCTS_PER_FOLD) {
                                for &[a, b] in products {
                                    add_product(&mut sums, &registers[a as usize], &registers[b as usize]);
                                }
                                moduli.fold(&mut sums, 2);
                            }
                            moduli.reduce(sums)
                        }
                        Instruction::Inverse(register) => {
                            for (has_failed, &value) in has_failed.iter_mut().zip(&registers[register as usize]) {
                                *has_failed |= value == 0;
                            }
                            moduli.invert(&registers[register as usize], one)
                        }
                    };
                    registers[target as usize] = value;
                }
                let mut outputs = Vec::with_capacity(self.outputs.len());
                for &register in &self.outputs {
                    outputs.push(moduli.multiply(&registers[register as usize], &[1; LANES]));
                }
                (outputs, has_failed)
            },
        )
    }
}
