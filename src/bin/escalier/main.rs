//! The `escalier` command: arguments, files and progress. The mathematics is in the library.

mod arguments;
mod verbs;

use arguments::Command;
use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    match verbs::run(&Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("escalier: {error}");
            let no_answer = matches!(error, escalier::Error::Stopped(_) | escalier::Error::PositiveDimension { .. });
            ExitCode::from(if no_answer { 3 } else { 2 })
        }
    }
}
