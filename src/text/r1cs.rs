//! iden3's binary format for rank-1 constraint systems, as circom writes it.
//!
//! Wire 0 is the constant 1, and the others are the variables. A constraint says A·B = C for three linear forms.

use crate::circuit::{Atom, Circuit, Form, Gate, MAX_SYSTEM_VARIABLES};
use crate::control::{Budget, Error, Result};
use crate::field::{Domain, MAX_PRIME_BITS, require_finite};
use crate::syntax::name_length;
use dashu_int::UBig;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub(super) const MAGIC: &[u8] = b"r1cs";
const HEADER: u64 = 1;
const CONSTRAINTS: u64 = 2;
const LABELS: u64 = 3;
const CUSTOM_GATE_USES: u64 = 5;

/// The roles of a circuit's variables, which are its wires from 1 on. They are given by their indices.
///
/// ```
/// use escalier::SystemFile;
///
/// fn output_names(file: &SystemFile) -> Vec<&String> {
///     file.signals().iter().flat_map(|signals| &signals.outputs).map(|&index| &file.variables()[index]).collect()
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signals {
    /// The public and the private inputs.
    pub inputs: Vec<usize>,
    /// The outputs.
    pub outputs: Vec<usize>,
    /// The inputs that the compiler has removed. If there are any, two points that differ prove nothing.
    pub removed_inputs: usize,
}

#[derive(Debug)]
pub(super) struct R1cs {
    bytes: Vec<u8>,
    pub prime: UBig,
    pub signals: Signals,
    /// The bytes of a coefficient.
    size: usize,
    wires: usize,
    count: u64,
    constraints: Range<usize>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::InvalidArgument(format!("this .r1cs file cannot be read: {cause}"))
}

struct Cursor<'a> {
    bytes: &'a [u8],
    range: Range<usize>,
    /// What is being read.
    name: &'static str,
}

impl<'a> Cursor<'a> {
    fn skip(&mut self, length: u64) -> Result<Range<usize>> {
        if length > self.range.len() as u64 {
            return Err(damaged(format!("{} ends early, so it is truncated or damaged", self.name)));
        }
        let start = self.range.start;
        self.range.start += length as usize;
        Ok(start..self.range.start)
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        Ok(&self.bytes[self.skip(length as u64)?])
    }

    fn number(&mut self, length: usize) -> Result<u64> {
        Ok(self.take(length)?.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)))
    }

    fn finish(&self) -> Result<()> {
        if self.range.is_empty() {
            Ok(())
        } else {
            Err(damaged(format!("{} is longer than its counts say", self.name)))
        }
    }
}

fn sections(bytes: &[u8]) -> Result<HashMap<u64, Range<usize>>> {
    let mut file = Cursor { bytes, range: MAGIC.len()..bytes.len(), name: "the file" };
    let version = file.number(4)?;
    if version != 1 {
        return Err(damaged(format!("it has version {version}, and only 1 is known")));
    }
    let mut sections = HashMap::new();
    for _ in 0..file.number(4)? {
        let kind = file.number(4)?;
        let length = file.number(8)?;
        if sections.insert(kind, file.skip(length)?).is_some() && kind <= CUSTOM_GATE_USES {
            return Err(damaged(format!("section {kind} stands twice")));
        }
    }
    file.finish()?;
    Ok(sections)
}

impl R1cs {
    /// Reads all but the constraints.
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let sections = sections(&bytes)?;
        let section = |kind: u64, name: &'static str| match sections.get(&kind) {
            Some(range) => Ok(Cursor { bytes: &bytes, range: range.clone(), name }),
            None => Err(damaged(format!("{name} is missing"))),
        };
        if sections.contains_key(&CUSTOM_GATE_USES)
            && section(CUSTOM_GATE_USES, "the list of custom gates")?.number(4)? > 0
        {
            return Err(damaged("it uses custom gates, and does not say what they mean"));
        }
        let mut header = section(HEADER, "the header")?;
        let size = header.number(4)? as usize;
        if !(1..=MAX_PRIME_BITS / 8).contains(&size) {
            return Err(damaged(format!("its numbers have {size} bytes")));
        }
        let prime = UBig::from_le_bytes(header.take(size)?);
        let wires = header.number(4)?;
        let outputs = header.number(4)?;
        let inputs = header.number(4)? + header.number(4)?;
        let _labels = header.number(8)?;
        let count = header.number(4)?;
        if prime < 2u8.into() || outputs >= wires {
            return Err(damaged("its header has no prime, or more outputs than wires"));
        }
        if wires > MAX_SYSTEM_VARIABLES as u64 {
            return Err(Error::Limit(format!("a circuit has at most {MAX_SYSTEM_VARIABLES} wires")));
        }
        // The header counts removed inputs too, so only the labels tell which wires are inputs.
        let mut labels = section(LABELS, "the list of labels")?;
        labels.number(8)?;
        let mut input_wires = Vec::new();
        for variable in 0..wires as usize - 1 {
            if (outputs + 1..=outputs + inputs).contains(&labels.number(8)?) {
                input_wires.push(variable);
            }
        }
        labels.finish()?;
        let removed_inputs = (inputs as usize).saturating_sub(input_wires.len());
        let signals = Signals { inputs: input_wires, outputs: (0..outputs as usize).collect(), removed_inputs };
        let constraints = section(CONSTRAINTS, "the list of constraints")?.range;
        Ok(Self { prime, signals, size, wires: wires as usize, count, constraints, bytes })
    }

    /// A wire is named by its first usable signal in a `.sym` file, and otherwise by its number.
    pub fn names(&self, symbols: &str) -> Vec<String> {
        let mut names: Vec<String> = (1..self.wires).map(|wire| format!("w{wire}")).collect();
        let mut is_named = vec![false; names.len()];
        let mut taken: HashSet<String> =
            if symbols.is_empty() { HashSet::new() } else { names.iter().cloned().collect() };
        for line in symbols.lines() {
            let fields: Vec<&str> = line.splitn(4, ',').map(str::trim).collect();
            if let [_, wire, _, name] = fields[..]
                && let Some(variable) = wire.parse::<usize>().ok().and_then(|wire| wire.checked_sub(1))
                && is_named.get(variable) == Some(&false)
                && !name.is_empty()
                && name_length(name) == name.len()
                && taken.insert(name.into())
            {
                names[variable] = name.into();
                is_named[variable] = true;
            }
        }
        names
    }

    /// The field must have the file's prime.
    pub fn circuit<D: Domain>(&self, field: &D, budget: &Budget) -> Result<Circuit<D::Element>> {
        let finite = require_finite(field, "a circuit")?;
        if !finite.has_plain_residues(field) {
            return Err(Error::RingMismatch);
        }
        let mut body = Cursor { bytes: &self.bytes, range: self.constraints.clone(), name: "the list of constraints" };
        let mut form = |constraint: u64| {
            let mut form = Form::constant(field.zero_element());
            for _ in 0..body.number(4)? {
                let wire = body.number(4)?;
                let number = UBig::from_le_bytes(body.take(self.size)?);
                if wire >= self.wires as u64 || number >= self.prime {
                    return Err(damaged(format!("constraint {constraint} has a wire or a coefficient out of range")));
                }
                match wire.checked_sub(1) {
                    Some(variable) => form.terms.push((Atom::Variable(variable as u32), finite.residue(&number))),
                    None => form.constant = field.sum(&form.constant, &finite.residue(&number)),
                }
            }
            Ok(form)
        };
        let mut circuit = Circuit::new(self.wires - 1);
        for constraint in 1..=self.count {
            budget.check()?;
            let product = circuit.add_gate(field, Gate::Product([form(constraint)?, form(constraint)?]));
            let mut equation = form(constraint)?;
            equation.add_multiple(field, &product, &field.integer(-1));
            circuit.add_equation(field, equation.scaled(field, &field.integer(-1)));
        }
        body.finish()?;
        Ok(circuit)
    }
}
