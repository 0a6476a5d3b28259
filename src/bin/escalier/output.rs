//! Where a result goes. A file gets all of it or stays as it was, and a link is followed but never replaced.

use crate::draft::Draft;
use crate::failure::Failure;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The most links in a row, as in Linux. More are a circle.
const MAX_LINKS: usize = 40;

pub struct Output {
    /// What the user called it.
    name: String,
    destination: Destination,
}

enum Destination {
    StandardOutput,
    /// A descriptor that the command inherited. It shares its position with the shell's.
    Descriptor(File),
    /// A device, a pipe, or a descriptor of another process: it is opened at the end, and appended to.
    Stream(PathBuf),
    /// A file, which need not exist yet. A finished draft takes its place.
    File(PathBuf),
}

impl Output {
    /// Follows the links of `path`. Call it before anything else is opened, while all descriptors are inherited ones.
    pub fn find(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self { name: "the output".into(), destination: Destination::StandardOutput });
        };
        let name = path.display().to_string();
        let destination = follow(path.into()).map_err(|error| cannot_write(&name, &error))?;
        Ok(Self { name, destination })
    }

    /// Fails at once if the result could not be written at the end. Returns what the writing will change besides.
    pub fn probe(&self) -> Result<Vec<String>, Failure> {
        let Destination::File(target) = &self.destination else { return Ok(Vec::new()) };
        let draft = Draft::beside(target).map_err(|error| cannot_write(&self.name, &error))?;
        Ok(draft.side_effects().iter().map(|effect| format!("{} {effect}", self.name)).collect())
    }

    pub fn write(self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        let buffered = |sink: &mut dyn Write| {
            let mut buffer = BufWriter::new(sink);
            content(&mut buffer)?;
            buffer.flush()
        };
        let outcome = match self.destination {
            Destination::StandardOutput => buffered(&mut io::stdout().lock()),
            Destination::Descriptor(mut file) => buffered(&mut file),
            Destination::Stream(path) => {
                File::options().append(true).open(path).and_then(|mut file| buffered(&mut file))
            }
            Destination::File(target) => Draft::beside(&target).and_then(|mut draft| {
                buffered(&mut draft.file)?;
                draft.replace(&target)
            }),
        };
        match outcome {
            // The reader has all that it wants.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.map_err(|error| cannot_write(&self.name, &error)),
        }
    }
}

fn follow(mut path: PathBuf) -> io::Result<Destination> {
    for _ in 0..MAX_LINKS {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if let Some(descriptor) = descriptor(folder, &path)? {
            return Ok(descriptor);
        }
        match fs::symlink_metadata(&path) {
            Ok(entry) if entry.is_symlink() => path = folder.join(fs::read_link(&path)?),
            Ok(entry) if entry.is_file() || entry.is_dir() => return Ok(Destination::File(path)),
            Ok(_) => return Ok(Destination::Stream(path)),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Destination::File(path)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// The descriptor that `path` names, if its folder is a list of descriptors.
#[cfg(unix)]
fn descriptor(folder: &Path, path: &Path) -> io::Result<Option<Destination>> {
    use std::os::fd::{BorrowedFd, RawFd};
    let number: Option<RawFd> = path.file_name().and_then(|name| name.to_str()?.parse().ok());
    let Some((number, folder)) = number.zip(fs::canonicalize(folder).ok()) else { return Ok(None) };
    let is_folder = |known: &&str| fs::canonicalize(known).is_ok_and(|known| known == folder);
    if !["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].iter().any(is_folder) {
        let is_foreign = folder.starts_with("/proc") && folder.ends_with("fd");
        return Ok(is_foreign.then(|| Destination::Stream(path.into())));
    }
    // SAFETY: the call takes any number, and changes nothing.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFL) };
    if flags < 0 || flags & libc::O_ACCMODE == libc::O_RDONLY {
        return Err(io::Error::other(format!("descriptor {number} is not open for writing")));
    }
    // SAFETY: the descriptor was just seen to be open, and no other thread runs yet.
    let inherited = unsafe { BorrowedFd::borrow_raw(number) };
    Ok(Some(Destination::Descriptor(inherited.try_clone_to_owned()?.into())))
}

#[cfg(not(unix))]
fn descriptor(_folder: &Path, _path: &Path) -> io::Result<Option<Destination>> {
    Ok(None)
}

fn cannot_write(name: &str, error: &io::Error) -> Failure {
    Failure::File(format!("cannot write {name}: {error}"))
}
