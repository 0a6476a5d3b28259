//! The verbs and their options.

use clap::Parser;
use escalier::order::AnyOrder;

#[derive(Parser)]
pub struct Command {
    pub verb: String,
    pub file: std::path::PathBuf,
    pub polynomials: Vec<String>,
    #[arg(long, default_value = "degrevlex")]
    pub order: AnyOrder,
    #[arg(long)]
    pub algorithm: Option<String>,
    #[arg(long)]
    pub kernel: Option<String>,
    #[arg(long, default_value = "0")]
    pub threads: usize,
    #[arg(long, default_value = "0")]
    pub seed: u64,
    #[arg(long)]
    pub exact: bool,
    #[arg(long)]
    pub real: bool,
    #[arg(long, short)]
    pub verbose: bool,
}
