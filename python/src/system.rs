//! The questions of `escalier.System`. Python keeps a model as a list of steps, and each question replays those.

use crate::errors::Raise;
use crate::ideal::searched;
use crate::numbers::{Rows, rows};
use crate::polynomial::Polynomial;
use crate::ring::Ring;
use crate::work::{Settings, interruptible};
use escalier::field::AnyField;
use escalier::text::field_line;
use escalier::{Budget, Domain, Error, Expression, PolynomialRing, SystemFile, Verdict};
use pyo3::prelude::*;
use std::sync::Arc;

type Model = escalier::System<AnyField>;

/// An operation, two numbers and a text. The numbers mostly name earlier steps.
type Step = (String, usize, usize, String);

#[pyclass(frozen, module = "escalier._native")]
pub struct System {
    /// It has no variables, and reads the constants.
    constants: Ring,
    file: Option<Arc<[u8]>>,
    steps: Arc<[Step]>,
    settings: Settings,
}

/// A verdict, the points, and the rules or variables that go with it.
type Finding<'py> = (&'static str, Rows<'py>, Vec<String>);

/// The variables, the field line, the warnings; and for a circuit its inputs, its outputs, and whether it lacks inputs.
type Description = (Vec<String>, String, Vec<String>, Option<(Vec<usize>, Vec<usize>, bool)>);

#[pyfunction]
pub fn describe_file(py: Python<'_>, content: Vec<u8>, symbols: String) -> PyResult<Description> {
    interruptible(py, false, move || {
        let file = SystemFile::from_bytes(content)?.with_symbols(&symbols);
        let signals = file.signals().map(|own| (own.inputs.clone(), own.outputs.clone(), own.removed_inputs > 0));
        Ok((file.variables().to_vec(), field_line(&file.field()?).unwrap_or_default(), file.warnings(), signals))
    })
}

fn operands((operation, first, second, _): &Step) -> Vec<usize> {
    match &operation[..] {
        "+" | "-" | "*" => vec![*first, *second],
        "^" | "zero" => vec![*first],
        _ => Vec::new(),
    }
}

fn replay(constants: &Ring, file: Option<&[u8]>, steps: &[Step]) -> Result<Model, Error> {
    let field = constants.0.field();
    let mut model = match file {
        Some(content) => Model::from_file(&SystemFile::from_bytes(content)?, field.clone(), &Budget::new())?,
        None => Model::over(field.clone()),
    };
    let mut uses = vec![0usize; steps.len()];
    for operand in steps.iter().flat_map(operands) {
        uses[operand] += 1;
    }
    let mut values: Vec<Option<Expression<AnyField>>> = Vec::with_capacity(steps.len());
    for (operation, first, second, text) in steps {
        // At its last use a value is moved, so that a long sum grows in place.
        let mut take = |step: usize| {
            uses[step] -= 1;
            (if uses[step] == 0 { values[step].take() } else { values[step].clone() }).expect("the step has a value")
        };
        let value = match &operation[..] {
            "variable" => Some(model.variable(text)),
            "known" => model.names().get(*first).and_then(|name| model.named(name)),
            "constant" => {
                let constant = constants.0.parse(text)?.leading_coefficient().cloned();
                Some(model.constant(constant.unwrap_or_else(|| field.zero_element())))
            }
            "+" => Some(take(*first) + take(*second)),
            "-" => Some(take(*first) - take(*second)),
            "*" => Some(take(*first) * take(*second)),
            "^" => Some(take(*first).pow(*second as u32)),
            "zero" => {
                model.require_zero(take(*first));
                None
            }
            "field equations" => model.add_field_equations().map(|()| None)?,
            _ => model.parse(text).map(|()| None)?,
        };
        values.push(value);
    }
    Ok(model)
}

impl System {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Model) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let control = self.settings.control()?;
        let options = control.options.clone();
        let constants = self.constants.clone();
        let file = self.file.clone();
        let steps = self.steps.clone();
        self.settings.wait(py, &control, self.settings.timeout, move || {
            question(&replay(&constants, file.as_deref(), &steps)?.options(options))
        })
    }
}

#[pymethods]
impl System {
    #[new]
    fn new(constants: &Ring, file: Option<Vec<u8>>, steps: Vec<Step>, settings: Settings) -> Self {
        Self { constants: constants.clone(), file: file.map(Into::into), steps: steps.into(), settings }
    }

    /// Fails if a step does.
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        py.detach(|| replay(&self.constants, self.file.as_deref(), &self.steps).map(drop)).raise()
    }

    fn solve<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        rows(py, self.constants.0.field(), &self.ask(py, Model::solve)?)
    }

    fn find_point<'py>(&self, py: Python<'py>) -> PyResult<Option<Rows<'py>>> {
        searched(self.ask(py, Model::find_point)?).map(|points| rows(py, self.constants.0.field(), &points)).transpose()
    }

    fn forecast(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |model| Ok(model.forecast()?.to_string()))
    }

    fn expand(&self, py: Python<'_>, ring: &Ring) -> PyResult<Vec<Polynomial>> {
        let ring = ring.0.clone();
        self.ask(py, move |model| Ok(model.expand(&ring)?.into_iter().map(Polynomial::from).collect()))
    }

    fn determined<'py>(&self, py: Python<'py>, inputs: Vec<usize>, outputs: Vec<usize>) -> PyResult<Finding<'py>> {
        let texts = |numbers: Vec<usize>| numbers.iter().map(usize::to_string).collect();
        Ok(match self.ask(py, move |model| model.determined(&inputs, &outputs))? {
            Verdict::Determined { rules, .. } => {
                ("determined", Vec::new(), rules.iter().map(ToString::to_string).collect())
            }
            Verdict::NotDetermined { points, differing, .. } => {
                ("not determined", rows(py, self.constants.0.field(), &points)?, texts(differing))
            }
            Verdict::Undecided { outputs, .. } => ("undecided", Vec::new(), texts(outputs)),
            _ => ("undecided", Vec::new(), Vec::new()),
        })
    }
}
