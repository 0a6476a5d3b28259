//! Reading the input, and writing a result whole or not at all.

use crate::failure::Failure;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The largest input. It keeps an endless stream from taking all memory.
const MAX_INPUT: u64 = 1 << 31;

/// The file that is being written, to be removed if the command is interrupted.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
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

/// Fails at once if the result could not be written at the end.
pub fn probe(path: Option<&Path>) -> Result<(), Failure> {
    let Some(path) = path.filter(|&path| is_replaced(path)) else { return Ok(()) };
    let outcome = begin(path).map(drop);
    discard();
    outcome.map_err(|error| cannot_write(path, &error))
}

pub fn write(path: Option<&Path>, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let buffered = |sink: &mut dyn Write| {
        let mut buffer = BufWriter::new(sink);
        content(&mut buffer).and_then(|()| buffer.flush())
    };
    let outcome = match path.filter(|&path| path != Path::new("-")) {
        None => buffered(&mut io::stdout().lock()),
        Some(path) if !is_replaced(path) => File::create(path).and_then(|mut device| buffered(&mut device)),
        Some(path) => begin(path).and_then(|(mut file, draft, target)| {
            buffered(&mut file)?;
            file.sync_all()?;
            fs::rename(draft, target)
        }),
    };
    discard();
    match outcome {
        // The reader has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(|error| cannot_write(path.unwrap_or(Path::new("the output")), &error)),
    }
}

/// Removes the draft, if there is one.
pub fn discard() {
    if let Some(draft) = UNFINISHED.lock().ok().and_then(|mut draft| draft.take()) {
        let _ = fs::remove_file(draft);
    }
}

/// A device or a pipe is written to; anything else is replaced by a finished draft.
fn is_replaced(path: &Path) -> bool {
    path != Path::new("-") && fs::metadata(path).ok().is_none_or(|known| known.is_file() || known.is_dir())
}

/// Opens a draft beside the file that `path` leads to. Returns it, its path and that file's.
fn begin(path: &Path) -> io::Result<(File, PathBuf, PathBuf)> {
    let target = fs::canonicalize(path).unwrap_or(path.into());
    let existing = target.exists().then(|| File::options().write(true).open(&target)?.metadata()).transpose()?;
    let draft = target.with_file_name(format!(".escalier-{}.part", std::process::id()));
    let file = File::create_new(&draft)?;
    if let Ok(mut unfinished) = UNFINISHED.lock() {
        *unfinished = Some(draft.clone());
    }
    existing.map_or(Ok(()), |known| file.set_permissions(known.permissions()))?;
    Ok((file, draft, target))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::File(format!("cannot write {}: {error}", path.display()))
}
