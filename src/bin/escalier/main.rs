//! The `escalier` command: arguments, files and progress. The mathematics is in the library.

mod allocator;
mod answer;
mod arguments;
mod determined;
mod draft;
mod failure;
mod generate;
mod input;
mod models;
mod monitor;
mod output;
mod signals;
mod solve;
mod verbs;

use answer::Answer;
use arguments::{Command, Verb};
use clap::{CommandFactory, Parser};
use failure::Failure;
use monitor::Monitor;
use output::Output;
use std::process::ExitCode;
use std::sync::Arc;

fn main() -> ExitCode {
    allocator::return_large_blocks();
    let command = match Command::try_parse_from(arguments::words()) {
        Ok(command) => command,
        Err(error) if error.use_stderr() && std::env::args_os().any(|word| word == "--json") => {
            return Failure::Usage(error.to_string().trim().into()).report(true, None).into();
        }
        Err(error) => error.exit(),
    };
    let output = match Output::find(command.output.as_deref()) {
        Ok(output) => output,
        Err(failure) => return failure.report(command.json, None).into(),
    };
    let monitor = Monitor::start(&command);
    match run(&command, &monitor, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(command.json, Some(&monitor)).into(),
    }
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
