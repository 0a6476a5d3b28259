//! Reading the system file.

use crate::arguments::Input;
use crate::failure::Failure;
use escalier::SystemFile;
use escalier::text::HeaderOptions;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// The largest input. It keeps an endless stream from taking all memory.
const MAX_INPUT: u64 = 1 << 31;

pub fn system_file(input: &Input) -> Result<SystemFile, Failure> {
    let mut options = HeaderOptions::new();
    if let Some(line) = &input.declared {
        options = options.variables(line);
    }
    if let Some(line) = &input.field {
        options = options.field(line);
    }
    if let Some(line) = &input.parameters {
        options = options.parameters(line);
    }
    let file = SystemFile::from_bytes_with(read(&input.file)?, &options)?;
    let symbols = input.file.with_extension("sym");
    if file.signals().is_some() && input.file != Path::new("-") && symbols.is_file() {
        return Ok(file.with_symbols(&String::from_utf8_lossy(&read(&symbols)?)));
    }
    Ok(file)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let fault = |error: io::Error| Failure::File(format!("cannot read {}: {error}", path.display()));
    let too_large = || Failure::from(escalier::Error::Limit("a system file has at most 2 GiB".into()));
    let size = fs::metadata(path).map_or(0, |file| file.len());
    if size > MAX_INPUT {
        return Err(too_large());
    }
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(fault)?) };
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let length = source.take(MAX_INPUT + 1).read_to_end(&mut bytes).map_err(fault)?;
    if length as u64 > MAX_INPUT { Err(too_large()) } else { Ok(bytes) }
}
