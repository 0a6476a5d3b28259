//! The verbs and their options.

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use escalier::order::AnyOrder;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const FILE_FORMAT: &str = "\
A system file has the variables, the field, and the polynomials:
  x,y,z
  101
  x^3+y^2+x*z-1, x^2+y^2 = 1-z
The field is 0 or QQ (the rationals), a prime such as 2^31-1, a name (bn254, bls12-381, goldilocks, babybear,
koalabear, mersenne31), or an extension such as 2[a]/(a^8+a^4+a^3+a+1) or 0[i]/(i^2+1).
Parameters may follow in brackets: 0(a,b). Without the first two lines, it is the
rationals and the variables are the file's names; --variables and --field say otherwise.

Status: 0 done; 2 wrong input or options; 3 no answer (infinitely many solutions, or a bound was reached).";

/// Gröbner bases and polynomial system solving over any field.
#[derive(Parser)]
#[command(name = "escalier", version, after_help = FILE_FORMAT)]
pub struct Command {
    #[command(subcommand)]
    pub verb: Verb,
    /// degrevlex, deglex, lex, block:K1,K2,…, weights:W1,W2,… or matrix:ROW;ROW;…
    #[arg(long, global = true, default_value = "degrevlex", help_heading = "Computation")]
    pub order: AnyOrder,
    /// The algorithm of the basis [default: the fastest route]
    #[arg(long, global = true, help_heading = "Computation")]
    pub algorithm: Option<Algorithm>,
    /// Let no randomised step decide the result
    #[arg(long, global = true, help_heading = "Computation")]
    pub exact: bool,
    /// The seed of the randomised steps
    #[arg(long, global = true, default_value = "0", value_name = "N", help_heading = "Computation")]
    pub seed: u64,
    /// The most threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Computation")]
    pub threads: Option<u32>,
    /// Force a kind of elimination kernel [default: the fastest]
    #[arg(long, global = true, help_heading = "Computation")]
    pub kernel: Option<Kernel>,
    /// Stop after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, help_heading = "Bounds")]
    pub timeout: Option<Duration>,
    /// Stop at this much memory, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes, help_heading = "Bounds")]
    pub max_memory: Option<u64>,
    /// Stop before a step of a higher degree
    #[arg(long, global = true, value_name = "D", help_heading = "Bounds")]
    pub max_degree: Option<u64>,
    /// Write the whole result to this file, or leave the file as it was
    #[arg(long, short, global = true, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Print the result, or the error, as one JSON document
    #[arg(long, global = true, help_heading = "Output")]
    pub json: bool,
    /// Print for people: any of signed, spaced and latex, with commas between
    #[arg(long, global = true, value_delimiter = ',', conflicts_with = "json", help_heading = "Output")]
    pub style: Vec<Style>,
    /// Print the plan and a line for each round; twice, also small matrices and the new polynomials
    #[arg(long, short, global = true, action = ArgAction::Count, help_heading = "Output")]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Verb {
    #[command(flatten)]
    Ask(Question),
    /// Print a standard system, or a model of a permutation
    #[command(
        after_help = "Examples:\n  escalier generate katsura 9 --field bn254 | escalier info -\n  escalier generate griffin 2 | escalier solve -"
    )]
    Generate(Request),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  escalier completions bash > ~/.local/share/bash-completion/completions/escalier"
    )]
    Completions { shell: clap_complete::Shell },
}

/// The verbs that read a system.
#[derive(Subcommand)]
pub enum Question {
    /// Print the reduced Gröbner basis, as a system file
    #[command(after_help = "Example:\n  escalier gb system.ms --order lex")]
    Gb {
        #[command(flatten)]
        input: Input,
        /// Take only the pairs and inputs up to this degree; the result need not be a basis
        #[arg(long, value_name = "D", conflicts_with = "algorithm")]
        truncate: Option<u64>,
    },
    /// Print every point with coordinates in the field
    #[command(
        after_help = "Examples:\n  escalier solve system.ms\n  escalier solve system.ms --real --digits 30\n  escalier solve system.ms --guess 3 --part 1/8"
    )]
    Solve(Solving),
    /// Print whether the inputs determine the outputs, or two points that show otherwise
    #[command(
        after_help = "Examples:\n  escalier determined circuit.r1cs\n  escalier determined system.ms --inputs a,b --outputs c"
    )]
    Determined(Determining),
    /// Print the normal form of each polynomial
    #[command(after_help = "Example:\n  escalier reduce system.ms 'x^5' 'x*y - 1'")]
    Reduce {
        #[command(flatten)]
        input: Input,
        /// The polynomials to reduce
        #[arg(required = true, value_name = "POLY")]
        polynomials: Vec<String>,
    },
    /// Print the dimension, the degree and other figures
    #[command(after_help = "Examples:\n  escalier info system.ms\n  escalier info permutation.ms --plan")]
    Info {
        #[command(flatten)]
        input: Input,
        /// Print, without solving, the route that `solve` would take, its degree, and the order of its time and memory
        #[arg(long, conflicts_with = "algorithm")]
        plan: bool,
    },
    /// Print the basis of the polynomials of the ideal that are free of some variables
    #[command(
        after_help = "Example, from the curve x = t^2, y = t^3 to its equation:\n  printf 't,x,y\\n0\\nx-t^2, y-t^3' | escalier eliminate - t"
    )]
    Eliminate {
        #[command(flatten)]
        input: Input,
        /// The variables to eliminate
        #[arg(required = true, value_name = "VARIABLE")]
        variables: Vec<String>,
    },
    /// Print the basis of the ideal without the solutions at which all given polynomials vanish
    #[command(after_help = "Example, to require that x is not zero:\n  escalier saturate system.ms x")]
    Saturate {
        #[command(flatten)]
        input: Input,
        /// The generators of the ideal to saturate by
        #[arg(required = true, value_name = "POLY")]
        polynomials: Vec<String>,
    },
    /// Write 1, or a polynomial, as a combination of the inputs: one cofactor a line
    #[command(after_help = "Examples:\n  escalier certificate inconsistent.ms\n  escalier certificate system.ms 'y^3'")]
    Certificate {
        #[command(flatten)]
        input: Input,
        /// A member of the ideal [default: 1, which proves that there is no solution]
        #[arg(value_name = "POLY")]
        member: Option<String>,
    },
    /// Print a picture as SVG
    #[command(
        after_help = "Examples:\n  escalier draw staircase system.ms -o staircase.svg\n  escalier draw solutions system.ms --axes x,z -o solutions.svg"
    )]
    Draw {
        /// What to draw
        picture: Picture,
        #[command(flatten)]
        input: Input,
        /// The round whose matrix is drawn, from 1 [default: the largest]
        #[arg(long, value_name = "N")]
        round: Option<usize>,
        /// The two variables in which solutions are drawn [default: the first two]
        #[arg(long, value_name = "X,Y")]
        axes: Option<String>,
    },
}

impl Question {
    pub fn input(&self) -> &Input {
        match self {
            Self::Gb { input, .. }
            | Self::Solve(Solving { input, .. })
            | Self::Determined(Determining { input, .. })
            | Self::Reduce { input, .. }
            | Self::Info { input, .. }
            | Self::Eliminate { input, .. }
            | Self::Saturate { input, .. }
            | Self::Certificate { input, .. }
            | Self::Draw { input, .. } => input,
        }
    }
}

#[derive(Args)]
pub struct Input {
    /// The system file or .r1cs file, or - for standard input
    pub file: PathBuf,
    /// The variables, largest first, for a file without a header or in place of its own
    #[arg(long = "variables", value_name = "NAMES")]
    pub declared: Option<String>,
    /// The field, for a file without a header or in place of its own
    #[arg(long, value_name = "FIELD")]
    pub field: Option<String>,
    /// Take these names as parameters of the field, and not as variables
    #[arg(long, value_name = "NAMES")]
    pub parameters: Option<String>,
    /// Add x^q - x for each variable, over a field of q elements
    #[arg(long)]
    pub field_equations: bool,
}

#[derive(Args)]
pub struct Solving {
    #[command(flatten)]
    pub input: Input,
    /// Over the rationals: a certified box for each real solution
    #[arg(long, groups = ["mode", "numeric"])]
    pub real: bool,
    /// Over the rationals: each complex solution, with certified digits
    #[arg(long, groups = ["mode", "numeric"])]
    pub complex: bool,
    /// Make each interval at most 10^-D wide [default: 10]
    #[arg(long, value_name = "D", requires = "numeric")]
    pub digits: Option<usize>,
    /// Find one point, even among infinitely many
    #[arg(long, group = "mode")]
    pub any: bool,
    /// Describe all solutions over the algebraic closure by univariate polynomials
    #[arg(long, group = "mode")]
    pub parametrize: bool,
    /// Try all values of the last K variables
    #[arg(long, value_name = "K", group = "mode")]
    pub guess: Option<usize>,
    /// Run only share I of N of the guesses, counted from 1
    #[arg(long, value_name = "I/N", requires = "guess", value_parser = share)]
    pub part: Option<(u64, u64)>,
    /// Record finished guesses in this file, and skip those that it has
    #[arg(long, value_name = "FILE", requires = "guess")]
    pub journal: Option<PathBuf>,
}

impl Solving {
    /// Whether it asks for points in the field, by any route.
    pub fn is_plain(&self) -> bool {
        !self.real && !self.complex && !self.parametrize && self.guess.is_none()
    }
}

#[derive(Args)]
pub struct Determining {
    #[command(flatten)]
    pub input: Input,
    /// The variables that are given [default: those of an .r1cs file]
    #[arg(long, value_name = "NAMES")]
    pub inputs: Option<String>,
    /// The variables that they should determine [default: those of an .r1cs file]
    #[arg(long, value_name = "NAMES")]
    pub outputs: Option<String>,
}

/// The names in a list. The commas of `u[1,2]` belong to the name.
pub fn split_names(list: &str) -> Vec<&str> {
    let mut in_index = false;
    let names = list.split(|c| {
        in_index = c == '[' || in_index && c != ']';
        c == ',' && !in_index
    });
    names.map(str::trim).filter(|name| !name.is_empty()).collect()
}

#[derive(Args)]
pub struct Request {
    /// The family
    pub family: Family,
    /// The number of variables, at most 100; for a permutation, of rounds, at most 500
    #[arg(value_parser = clap::value_parser!(u32).range(1..=500))]
    pub size: u32,
    /// The field line
    #[arg(long, default_value = "2147483647")]
    pub field: String,
    /// The number of random quadrics, at most 1000 [default: SIZE]
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub equations: Option<u32>,
    /// A permutation's power [default: the least that permutes the field]
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(u32).range(2..=1000))]
    pub alpha: Option<u32>,
    /// The cells of poseidon or rescue [default: 3]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u32).range(2..=32))]
    pub width: Option<u32>,
    /// A permutation's unknown inputs, and given outputs [default: 1]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    pub free: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Family {
    Cyclic,
    Katsura,
    Eco,
    Noon,
    Reimer,
    /// Dense random quadrics with one planted solution, chosen by --seed
    #[value(alias = "mq", alias = "random")]
    Quadrics,
    /// A preimage for Feistel-MiMC. Like those below, it has a planted solution, chosen by --seed
    Mimc,
    /// SIZE partial rounds between two full ones
    Poseidon,
    /// A layer of powers and a layer of roots in each round
    Rescue,
    /// Three cells: a root, a power and a product
    Griffin,
    /// Two cells, with the open Flystel
    Anemoi,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Picture {
    /// Two coordinates of the real solutions; in two variables, with the curves
    Solutions,
    /// The staircase, in two or three variables
    Staircase,
    /// The pattern of an F4 matrix
    Matrix,
    /// The step degree and time of each round
    Rounds,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Style {
    /// Residues above p/2 as negative numbers
    Signed,
    /// Blanks around + and -
    Spaced,
    /// LaTeX for math mode, without the header
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Algorithm {
    /// The fast way to a basis: it takes turns with signatures
    F4,
    /// One S-polynomial at a time
    Buchberger,
    /// The same, but it foresees most reductions to zero
    Signature,
    /// F4 as textbooks state it, on dense matrices
    TextbookF4,
    /// Lazard's algorithm on Macaulay matrices
    Macaulay,
    /// F4 in degrevlex, and then the Gröbner walk
    Walk,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Kernel {
    Avx512,
    Avx2,
    Neon,
    Portable,
    Generic,
}

impl Command {
    /// `None` for the plain form.
    pub fn style(&self) -> Option<escalier::Style> {
        let has = |style: Style| self.style.contains(&style);
        let style =
            escalier::Style::new().signed(has(Style::Signed)).spaced(has(Style::Spaced)).latex(has(Style::Latex));
        (!self.style.is_empty()).then_some(style)
    }

    /// All but the budget and the observer.
    pub fn options(&self) -> escalier::Options {
        let algorithm = match self.algorithm {
            None => escalier::Algorithm::Auto,
            Some(Algorithm::F4) => escalier::Algorithm::F4,
            Some(Algorithm::Buchberger) => escalier::Algorithm::Buchberger,
            Some(Algorithm::Signature) => escalier::Algorithm::Signature,
            Some(Algorithm::TextbookF4) => escalier::Algorithm::TextbookF4,
            Some(Algorithm::Macaulay) => escalier::Algorithm::Macaulay,
            Some(Algorithm::Walk) => escalier::Algorithm::Walk,
        };
        let kernel = match self.kernel {
            None => escalier::KernelChoice::Auto,
            Some(Kernel::Avx512) => escalier::KernelChoice::Avx512,
            Some(Kernel::Neon) => escalier::KernelChoice::Neon,
            Some(Kernel::Avx2) => escalier::KernelChoice::Avx2,
            Some(Kernel::Portable) => escalier::KernelChoice::Portable,
            Some(Kernel::Generic) => escalier::KernelChoice::Generic,
        };
        let options = escalier::Options::new().exact(self.exact).seed(self.seed).algorithm(algorithm).kernel(kernel);
        options.threads(self.threads.unwrap_or(0) as usize)
    }
}

/// The command line. A polynomial such as `-x+1` gets a blank in front, so that it is not taken for options.
pub fn shielded(mut words: Vec<OsString>) -> Vec<OsString> {
    let verb = words.iter().position(|word| ["reduce", "saturate", "certificate"].iter().any(|verb| word == verb));
    for word in words.iter_mut().skip(verb.unwrap_or(usize::MAX)) {
        if let Some(rest) = word.to_str().and_then(|word| word.strip_prefix('-'))
            && !is_option(rest)
        {
            *word = format!(" -{rest}").into();
        }
    }
    words
}

/// Whether a word that starts with `-` and goes on with `rest` is taken for options.
fn is_option(rest: &str) -> bool {
    let last = rest.trim_start_matches('v');
    rest.starts_with('-') || matches!(last, "" | "o" | "h") || last.starts_with("o=")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.to_uppercase();
    let text = text.trim_end_matches("IB").trim_end_matches('B');
    let power = "KMGT".chars().position(|unit| text.ends_with(unit)).map_or(0, |index| index as i32 + 1);
    let number = text[..text.len() - usize::from(power > 0)]
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number > 0.0);
    number.map(|number| (number * 1024f64.powi(power)) as u64).ok_or("give a size such as 500M or 4G")
}

fn share(text: &str) -> Result<(u64, u64), &'static str> {
    let parts = text.split_once('/').and_then(|(number, total)| number.parse().ok().zip(total.parse().ok()));
    parts.filter(|&(number, total)| (1..=total).contains(&number)).ok_or("give I/N with I from 1 to N, such as 2/8")
}
