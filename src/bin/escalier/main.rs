//! The `escalier` command: arguments, files and progress. The mathematics is in the library.

mod allocator;
mod answer;
mod arguments;
mod failure;
mod generate;
mod monitor;
mod output;
mod solve;
mod verbs;

use answer::Answer;
use arguments::{Command, Verb};
use clap::{CommandFactory, Parser};
use failure::Failure;
use monitor::Monitor;
use std::process::ExitCode;

fn main() -> ExitCode {
    allocator::return_large_blocks();
    let command = match Command::try_parse_from(arguments::words()) {
        Ok(command) => command,
        Err(error) if error.use_stderr() && std::env::args_os().any(|word| word == "--json") => {
            return Failure::Usage(error.to_string().trim().into()).report(true, None).into();
        }
        Err(error) => error.exit(),
    };
    let monitor = Monitor::start(&command);
    let outcome = output::probe(command.output.as_deref()).and_then(|()| answer(&command, &monitor));
    monitor.finish();
    match outcome
        .and_then(|answer| output::write(command.output.as_deref(), |sink| answer.write(&command, &monitor, sink)))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(command.json, Some(&monitor)).into(),
    }
}

fn answer(command: &Command, monitor: &std::sync::Arc<Monitor>) -> Result<Answer, Failure> {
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
