//! The verb `determined`.

use crate::answer::Answer;
use crate::arguments::{Determining, split_names};
use crate::failure::Failure;
use escalier::field::AnyField;
use escalier::text::Signals;
use escalier::{Domain, System, Verdict};
use serde_json::{Map, Value, json};
use std::collections::HashMap;

/// A message names this many signals, and counts the rest.
const NAMED: usize = 20;

pub fn answer(
    system: &System<AnyField>,
    signals: Option<&Signals>,
    asked: &Determining,
    is_verbose: bool,
) -> Result<Answer, Failure> {
    let names = system.names();
    let inputs = match (&asked.inputs, signals) {
        (Some(list), _) => indices(names, list)?,
        (None, Some(signals)) => signals.inputs.clone(),
        (None, None) => return Err(Failure::Usage("give the inputs with --inputs; '' means none".into())),
    };
    let outputs = match (&asked.outputs, signals) {
        (Some(list), _) => indices(names, list)?,
        (None, Some(signals)) => signals.outputs.clone(),
        (None, None) => return Err(Failure::Usage("give the outputs with --outputs".into())),
    };
    let named = |variables: &[usize]| -> Vec<&str> { variables.iter().map(|&variable| &names[variable][..]).collect() };
    match system.determined(&inputs, &outputs)? {
        Verdict::Determined { rules, .. } => {
            let pairs = || named(&outputs).into_iter().zip(&rules);
            let fields: Map<String, Value> =
                pairs().map(|(name, rule)| (name.into(), rule.to_string().into())).collect();
            let note = match outputs.is_empty() {
                true => Some("there are no outputs".into()),
                false => is_verbose
                    .then(|| pairs().map(|(name, rule)| format!("{name}: {rule}")).collect::<Vec<String>>().join("\n")),
            };
            Ok(Answer::lines(["determined".into()], json!({ "determined": true, "rules": fields })).noting(note))
        }
        Verdict::NotDetermined { .. }
            if asked.inputs.is_none() && signals.is_some_and(|signals| signals.removed_inputs > 0) =>
        {
            Err(Failure::NoAnswer(
                "two points differ, but the compiler has removed inputs that may tell them apart: compile with --O0"
                    .into(),
            ))
        }
        Verdict::NotDetermined { points, differing, .. } => {
            let points =
                points.map(|point| point.iter().map(|value| system.field().show(value)).collect::<Vec<String>>());
            let lines = ["not determined".into(), points[0].join(","), points[1].join(",")];
            let fields = json!({ "determined": false, "points": points, "differing": named(&differing) });
            Ok(Answer::lines(lines, fields).noting(Some(format!("the points differ in {}", list(&named(&differing))))))
        }
        Verdict::Undecided { outputs, variables, .. } => Err(Failure::NoAnswer(format!(
            "undecided for the outputs {}; the signals that are left are {}",
            list(&named(&outputs)),
            list(&named(&variables))
        ))),
        _ => Err(Failure::NoAnswer("undecided".into())),
    }
}

fn indices(names: &[String], list: &str) -> Result<Vec<usize>, Failure> {
    let known: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let index =
        |name: &str| known.get(name).copied().ok_or_else(|| Failure::Usage(format!("`{name}` is not a variable")));
    split_names(list).into_iter().map(index).collect()
}

fn list(names: &[&str]) -> String {
    match names.split_at_checked(NAMED) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
