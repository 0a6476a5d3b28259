//! From the words of a command line to a status.

use crate::answer::Answer;
use crate::arguments::{self, Command, Verb};
use crate::failure::{Failure, passed_limit};
use crate::monitor::Monitor;
use crate::output::Output;
use crate::{generate, verbs};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::sync::Arc;

pub fn status(words: Vec<OsString>) -> u8 {
    let wants_json = words.iter().any(|word| word == "--json");
    let command = match Command::try_parse_from(arguments::shielded(words)) {
        Ok(command) => command,
        Err(error) if error.use_stderr() && wants_json => {
            return Failure::Usage(error.to_string().trim().into()).report(true, None);
        }
        Err(error) => error.exit(),
    };
    let output = match Output::find(command.output.as_deref()) {
        Ok(output) => output,
        Err(failure) => return failure.report(command.json, None),
    };
    let monitor = Monitor::start(&command);
    report_passed_limits(command.json, monitor.clone());
    match run(&command, &monitor, output) {
        Ok(()) => 0,
        Err(failure) => failure.report(command.json, Some(&monitor)),
    }
}

fn report_passed_limits(as_json: bool, monitor: Arc<Monitor>) {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match passed_limit(panic.payload()) {
        Some(limit) => {
            monitor.finish();
            std::process::exit(Failure::from(limit).report(as_json, Some(&monitor)).into())
        }
        None => usual_hook(panic),
    }));
}

fn run(command: &Command, monitor: &Arc<Monitor>, output: Output) -> Result<(), Failure> {
    let outcome = output.probe().and_then(|warnings| {
        monitor.warn(warnings);
        answer(command, monitor)
    });
    monitor.finish();
    let answer = outcome?;
    output.write(|sink| answer.write(command, monitor, sink))
}

fn answer(command: &Command, monitor: &Arc<Monitor>) -> Result<Answer, Failure> {
    match &command.verb {
        Verb::Ask(question) => verbs::ask(question, command, monitor),
        Verb::Generate(request) => generate::system(request, command),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "escalier", &mut script);
            Ok(Answer::document("script", String::from_utf8_lossy(&script).into()))
        }
    }
}
