//! The `escalier` command: arguments, files and progress. The mathematics is in the library.

mod allocator;
mod answer;
mod arguments;
mod command;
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

fn main() -> std::process::ExitCode {
    allocator::return_large_blocks();
    command::status(std::env::args_os().collect()).into()
}
