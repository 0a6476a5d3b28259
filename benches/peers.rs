//! Times the command beside msolve and grobx, checks that the answers agree, and prints a table.
//!
//! `cargo bench --bench peers` runs a standard list, and `cargo bench --bench peers -- katsura:10:65521` others.
//! An argument may also be a folder, for all the `.ms` files in it.
//! `MSOLVE` names msolve's program and `GROBX_PYTHON` a Python that has grobx; the defaults are `msolve` and
//! `python3`. A peer that is not installed is left out. All run on one thread.

use escalier::order::DegRevLex;
use escalier::text::FieldVisitor;
use escalier::{Budget, Domain, DynamicRing, PolynomialRing, SystemFile};
use std::error::Error;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const ESCALIER: &str = env!("CARGO_BIN_EXE_escalier");
const STANDARD: [&str; 12] = [
    "katsura:12:2147483647",
    "cyclic:8:2147483647",
    "eco:13:2147483647",
    "noon:9:2147483647",
    "reimer:8:2147483647",
    "quadrics:12:2147483647",
    "katsura:12:32003",
    "katsura:12:18446744069414584321",
    "katsura:11:bn254",
    "katsura:11:0",
    "eco:12:0",
    "noon:8:0",
];
/// Prints its own time, without Python's start, and then the basis.
const GROBX: &str = "import grobx, sys, time
text = open(sys.argv[1]).read()
start = time.perf_counter()
basis = grobx.groebner(text, threads=1).basis
print(time.perf_counter() - start)
print(basis)";

fn peer(variable: &str, default: &str) -> Command {
    Command::new(std::env::var_os(variable).unwrap_or(default.into()))
}

/// The seconds and the output of a command, unless it is missing or fails.
fn time(command: &mut Command, folder: &Path) -> Option<(f64, String)> {
    let (path, start) = (folder.join("output"), Instant::now());
    let status = command.stdout(File::create(&path).ok()?).stderr(Stdio::null()).status().ok()?;
    Some((start.elapsed().as_secs_f64(), fs::read_to_string(path).ok()?)).filter(|_| status.success())
}

/// Whether a peer's list is our basis, up to scaling and sequence; or else our leading monomials.
struct Agreement<'a> {
    ours: &'a SystemFile,
    theirs: &'a str,
    only_leads: bool,
}

impl FieldVisitor for Agreement<'_> {
    type Output = escalier::Result<bool>;

    fn visit<D: Domain>(self, field: D) -> Self::Output {
        let ring = DynamicRing::with(field, DegRevLex, self.ours.variables())?;
        let [ours, theirs] =
            [self.ours.polynomials(&ring, &Budget::new())?, ring.parse_system(self.theirs)?].map(|basis| {
                let show = |f: escalier::Polynomial<DynamicRing<D, DegRevLex>>| match f
                    .leading_monomial()
                    .filter(|_| self.only_leads)
                {
                    Some(lead) => ring.show_monomial(lead),
                    None => f.monic().to_string(),
                };
                basis.into_iter().map(show).collect::<std::collections::BTreeSet<String>>()
            });
        Ok(ours == theirs)
    }
}

/// Races a generated system, or each file of a folder.
fn race(name: &str, folder: &Path) -> Result<(), Box<dyn Error>> {
    if Path::new(name).is_dir() {
        let mut paths: Vec<PathBuf> = fs::read_dir(name)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "ms"));
        paths.sort();
        for path in paths {
            race_file(&path.file_stem().unwrap_or_default().to_string_lossy(), &path, folder)?;
        }
        return Ok(());
    }
    let [family, size, field] = name.splitn(3, ':').collect::<Vec<&str>>()[..] else {
        return Err("give FAMILY:SIZE:FIELD, or a folder".into());
    };
    let input = folder.join("system.ms");
    fs::write(
        &input,
        time(Command::new(ESCALIER).args(["generate", family, size, "--field", field]), folder)
            .ok_or("no such system")?
            .1,
    )?;
    race_file(&format!("{family}-{size}"), &input, folder)
}

fn race_file(name: &str, input: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    let text = fs::read_to_string(input)?;
    let field = text.lines().nth(1).ok_or("the file has no field line")?.trim();
    let (seconds, basis) =
        time(Command::new(ESCALIER).args(["gb", "--threads", "1"]).arg(input), folder).ok_or("escalier failed")?;
    let (ours, prime) = (SystemFile::from_bytes(basis)?, field.parse::<u64>().ok());

    // Over a prime field msolve is at its fastest with these options, and prints only the leading monomials.
    let mode: &[&str] = if prime == Some(0) { &["-g", "2"] } else { &["-g", "1", "-l", "44"] };
    let msolve = prime
        .filter(|&prime| prime < 1 << 31)
        .and_then(|_| time(peer("MSOLVE", "msolve").args(mode).args(["-t", "1", "-f"]).arg(input), folder));
    let grobx = prime.and_then(|_| time(peer("GROBX_PYTHON", "python3").args(["-c", GROBX]).arg(input), folder));
    let grobx = grobx.and_then(|(_, output)| {
        output.split_once('\n').and_then(|(time, basis)| Some((time.parse().ok()?, basis.into())))
    });
    let mut row = format!("| {name} | {field} | {seconds:.2} |");
    for (outcome, only_leads) in [(msolve, prime != Some(0)), (grobx, false)] {
        row += &match outcome {
            Some((_, theirs)) if !ours.visit(Agreement { ours: &ours, theirs: &theirs, only_leads })?? => {
                return Err(format!("the answers for {name} differ").into());
            }
            Some((theirs, _)) => format!(" {theirs:.2} ({:.1}×) |", theirs / seconds),
            None => " |".into(),
        };
    }
    println!("{row}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder)?;
    println!("| System | Field | escalier, s | msolve, s | grobx, s |\n|---|---|---|---|---|");
    chosen
        .iter()
        .map(String::as_str)
        .chain(STANDARD.into_iter().filter(|_| chosen.is_empty()))
        .try_for_each(|name| race(name, &folder))?;
    Ok(fs::remove_dir_all(folder)?)
}
