//! A prime field that writes down its operations. Any algorithm that runs over it leaves a flat program.
//!
//! What is zero at this prime is taken to be zero at all, and so is left out. Then all that the result does not need is
//! dropped, as the rows that reduced to zero are. The program has no monomial, no allocation and no branch.

use crate::control::{CancelHandle, lock};
use crate::field::{Domain, PrimeField};
use crate::kernel::program::{Instruction, LANES, Program};
use crate::kernel::{Isa, KernelChoice};
use crate::polynomial::{Indexed, Supports};
use std::sync::{Arc, Mutex};

/// A residue, and the entry of the tape that gave it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taped {
    value: u32,
    entry: u32,
}

impl PartialEq for Taped {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// The first entries of every tape.
const ZERO: u32 = 0;
const ONE: u32 = 1;
const MINUS_ONE: u32 = 2;

#[derive(Clone, Copy, Debug)]
enum Entry {
    Input,
    Constant(i64),
    AddProduct { addend: u32, factors: [u32; 2] },
    Inverse(u32),
}

#[derive(Debug)]
struct Tape {
    entries: Vec<Entry>,
    /// A full tape takes no more, and stops the run.
    limit: usize,
    stop: CancelHandle,
}

impl Tape {
    #[inline]
    fn push(&mut self, value: u64, entry: Entry) -> Taped {
        if value == 0 {
            return Taped { value: 0, entry: ZERO };
        }
        if self.entries.len() < self.limit {
            self.entries.push(entry);
        } else {
            self.stop.cancel();
        }
        Taped { value: value as u32, entry: self.entries.len() as u32 - 1 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TapingField {
    field: PrimeField,
    tape: Arc<Mutex<Tape>>,
}

impl PartialEq for TapingField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tape, &other.tape)
    }
}

impl TapingField {
    /// A field for at most `limit` operations, and the input over it.
    pub fn new(field: PrimeField, input: &Indexed<u64>, limit: usize, stop: CancelHandle) -> (Self, Indexed<Taped>) {
        let tape = Tape { entries: [0, 1, -1].map(Entry::Constant).into(), limit, stop };
        let taping = Self { field, tape: Arc::new(Mutex::new(tape)) };
        let input = input.map(|&value| lock(&taping.tape).push(value, Entry::Input));
        (taping, input)
    }

    pub fn is_full(&self) -> bool {
        let tape = lock(&self.tape);
        tape.entries.len() >= tape.limit
    }

    #[inline]
    fn add_product(&self, tape: &mut Tape, addend: Taped, a: Taped, b: Taped) -> Taped {
        match (addend.entry, a.entry, b.entry) {
            (_, ZERO, _) | (_, _, ZERO) => addend,
            (ZERO, ONE, _) => b,
            (ZERO, _, ONE) => a,
            _ => {
                let value = self.field.sum(&addend.value.into(), &self.field.product(&a.value.into(), &b.value.into()));
                // The sum with a plain product becomes one entry, which can join a chain.
                let factors = match tape.entries[a.entry as usize] {
                    Entry::AddProduct { addend: ZERO, factors } if b.entry == ONE => factors,
                    _ => [a.entry, b.entry],
                };
                tape.push(value, Entry::AddProduct { addend: addend.entry, factors })
            }
        }
    }

    /// The program that gives `result` from the input.
    pub fn compile(&self, result: &Indexed<Taped>) -> Compiled {
        let entries = std::mem::take(&mut lock(&self.tape).entries);
        let outputs: Vec<u32> = result.coefficients.iter().flatten().map(|taped| taped.entry).collect();
        let roles = roles(&entries, &outputs);
        let mut program = Program::default();
        let mut registers = vec![0; entries.len()];
        for (index, entry) in entries.iter().enumerate() {
            let instruction = match (*entry, roles[index]) {
                (Entry::Input, _) => Instruction::Input,
                (_, Role::Unused | Role::PartialSum) => continue,
                (Entry::Constant(value), _) => Instruction::Constant(value),
                (Entry::Inverse(entry), _) => Instruction::Inverse(registers[entry as usize]),
                (Entry::AddProduct { .. }, _) => {
                    let first = program.products.len();
                    let mut link = index as u32;
                    while let Entry::AddProduct { addend, factors } = entries[link as usize]
                        && (link == index as u32 || roles[link as usize] == Role::PartialSum)
                    {
                        program.products.push(factors.map(|factor| registers[factor as usize]));
                        link = addend;
                    }
                    if link != ZERO {
                        program.products.push([link, ONE].map(|entry| registers[entry as usize]));
                    }
                    Instruction::Sum((program.products.len() - first) as u32)
                }
            };
            registers[index] = program.instructions.len() as u32;
            program.instructions.push((instruction, registers[index]));
        }
        program.outputs = outputs.iter().map(|&entry| registers[entry as usize]).collect();
        program.share_registers();
        Compiled { program, supports: result.supports.clone() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    /// Its one use is as an addend, so it needs no reduction and no register.
    PartialSum,
    Kept,
}

fn roles(entries: &[Entry], outputs: &[u32]) -> Vec<Role> {
    let mut roles = vec![Role::Unused; entries.len()];
    for &entry in outputs.iter().chain(&[ONE]) {
        roles[entry as usize] = Role::Kept;
    }
    for (index, entry) in entries.iter().enumerate().rev() {
        match *entry {
            _ if roles[index] == Role::Unused => {}
            Entry::AddProduct { addend, factors } => {
                let is_sum = matches!(entries[addend as usize], Entry::AddProduct { .. });
                let role = &mut roles[addend as usize];
                *role = if is_sum && *role == Role::Unused { Role::PartialSum } else { Role::Kept };
                for factor in factors {
                    roles[factor as usize] = Role::Kept;
                }
            }
            Entry::Inverse(entry) => roles[entry as usize] = Role::Kept,
            Entry::Input | Entry::Constant(_) => {}
        }
    }
    roles
}

impl Domain for TapingField {
    type Element = Taped;

    #[inline]
    fn integer(&self, value: i64) -> Taped {
        match value {
            0 => Taped { value: 0, entry: ZERO },
            1 => Taped { value: 1, entry: ONE },
            -1 => Taped { value: self.field.prime() as u32 - 1, entry: MINUS_ONE },
            _ => lock(&self.tape).push(self.field.integer(value), Entry::Constant(value)),
        }
    }

    fn sum(&self, a: &Taped, b: &Taped) -> Taped {
        self.add_product(&mut lock(&self.tape), *a, *b, self.integer(1))
    }

    fn difference(&self, a: &Taped, b: &Taped) -> Taped {
        self.add_product(&mut lock(&self.tape), *a, *b, self.integer(-1))
    }

    fn product(&self, a: &Taped, b: &Taped) -> Taped {
        self.add_product(&mut lock(&self.tape), self.integer(0), *a, *b)
    }

    fn reciprocal(&self, a: &Taped) -> Option<Taped> {
        if a.entry == ONE || a.entry == MINUS_ONE {
            return Some(*a);
        }
        Some(lock(&self.tape).push(self.field.reciprocal(&a.value.into())?, Entry::Inverse(a.entry)))
    }

    fn write_element(&self, a: &Taped, text: &mut String) {
        self.field.write_element(&a.value.into(), text);
    }

    fn add_multiple(&self, target: &mut [Taped], source: &[Taped], factor: &Taped) {
        let tape = &mut *lock(&self.tape);
        for (target, &source) in target.iter_mut().zip(source) {
            *target = self.add_product(tape, *target, source, *factor);
        }
    }

    fn inner_product(&self, a: &[Taped], b: &[Taped]) -> Taped {
        let tape = &mut *lock(&self.tape);
        a.iter().zip(b).fold(self.integer(0), |sum, (&a, &b)| self.add_product(tape, sum, a, b))
    }
}

pub(crate) struct Compiled {
    program: Program,
    supports: Supports,
}

impl Compiled {
    pub fn supports(&self) -> &Supports {
        &self.supports
    }

    /// The results for up to [`LANES`] images of the input. There is none where something vanishes that should not.
    pub fn run(&self, images: &[(&PrimeField, Indexed<u64>)], kernel: KernelChoice) -> Vec<Option<Indexed<u64>>> {
        let lists: Vec<(&PrimeField, Vec<u64>)> =
            images.iter().map(|(field, image)| (*field, image.coefficients.concat())).collect();
        let result = |values: Vec<u64>| (!values.contains(&0)).then(|| Indexed::on_supports(&self.supports, values));
        self.run_on_lists(&lists, kernel).into_iter().map(|values| result(values?)).collect()
    }

    /// The same for the coefficients alone, of which some may be zero.
    pub fn run_on_lists(&self, lists: &[(&PrimeField, Vec<u64>)], kernel: KernelChoice) -> Vec<Option<Vec<u64>>> {
        let Some((_, first)) = lists.first() else { return Vec::new() };
        let mut inputs = vec![[0; LANES]; first.len()];
        for (lane, (_, list)) in lists.iter().enumerate() {
            for (input, &value) in inputs.iter_mut().zip(list) {
                input[lane] = value as u32;
            }
        }
        let primes = std::array::from_fn(|lane| lists[lane % lists.len()].0.prime() as u32);
        let (outputs, has_failed) = self.program.run(primes, &inputs, Isa::best(kernel));
        let values =
            |lane: usize| (!has_failed[lane]).then(|| outputs.iter().map(|output| output[lane].into()).collect());
        (0..lists.len()).map(values).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Budget;

    /// A long sum, a shared partial sum, a constant and a division.
    fn work<D: Domain>(field: &D, input: &Indexed<D::Element>) -> Indexed<D::Element> {
        let values = &input.coefficients[0];
        let squares = field.inner_product(values, values);
        let shifted = field.sum(&squares, &field.integer(-7));
        let inverse = field.reciprocal(&field.difference(&values[0], &values[1])).unwrap();
        Indexed::univariate(field, 1, 0, vec![vec![squares, shifted, inverse]])
    }

    #[test]
    fn a_tape_gives_at_other_primes_what_the_work_gives() {
        let fields = [1073741789, 1073741783, 1073741741, 101].map(|prime| PrimeField::new(prime).unwrap());
        // The leading two agree modulo 101.
        let image = |field: &PrimeField| {
            let values = (1..40).map(|k| -k).chain([-140]).map(|value| field.integer(value));
            Indexed::univariate(field, 1, 0, vec![values.collect()])
        };
        let (taping, input) = TapingField::new(fields[0], &image(&fields[0]), 1000, Budget::new().for_side_run().1);
        let compiled = taping.compile(&work(&taping, &input));
        let images: Vec<_> = fields[1..].iter().map(|field| (field, image(field))).collect();
        let expected = [1, 2].map(|index| Some(work(&fields[index], &image(&fields[index]))));
        for kernel in KernelChoice::available() {
            let results = compiled.run(&images, kernel);
            assert!(results[..2] == expected && results[2].is_none());
        }
    }
}
