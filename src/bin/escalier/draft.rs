//! A new file that takes the place of an old one only when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The path of the one draft, so that a signal can remove it.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the draft, if there is one. No other is begun or finished while the result is held.
pub fn discard() -> impl Sized {
    let mut unfinished = unfinished();
    if let Some(draft) = unfinished.take() {
        let _ = fs::remove_file(draft);
    }
    unfinished
}

/// Dropping it removes it.
pub struct Draft {
    pub file: File,
    replaced: Option<Metadata>,
}

impl Draft {
    /// An empty draft in the folder of `target`, with that file's owner and permissions.
    pub fn beside(target: &Path) -> io::Result<Self> {
        // Opening the file shows whether the user may write it. Renaming would not ask.
        let replaced = match File::options().write(true).open(target) {
            Ok(file) => Some(file.metadata()?),
            Err(error) if error.kind() == ErrorKind::NotFound && !names_a_folder(target) => None,
            Err(error) => return Err(error),
        };
        let file = create(target, replaced.is_some()).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied if replaced.is_some() => io::Error::other(
                "its folder is read-only, and a draft beside it is what ensures the whole result, or the file as it \
                 was; `> FILE` writes in place",
            ),
            _ => error,
        })?;
        let draft = Self { file, replaced };
        if let Some(replaced) = &draft.replaced {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away, but a member may still keep its group.
                let _ = fchown(&draft.file, None, Some(replaced.gid()));
                let _ = fchown(&draft.file, Some(replaced.uid()), None);
            }
            draft.file.set_permissions(replaced.permissions())?;
        }
        Ok(draft)
    }

    /// What replacing the file changes besides its content.
    pub fn side_effects(&self) -> Vec<&'static str> {
        #[cfg(unix)]
        if let (Some(old), Ok(new)) = (&self.replaced, self.file.metadata()) {
            use std::os::unix::fs::MetadataExt;
            let mut effects = Vec::new();
            if old.nlink() > 1 {
                effects.push(
                    "has other hard links, which keep the old content: replacing it is what ensures the whole \
                     result, or the file as it was; `> FILE` writes in place",
                );
            }
            if old.uid() != new.uid() || old.gid() != new.gid() {
                effects.push("cannot keep its owner or group when it is replaced; `> FILE` writes in place");
            }
            return effects;
        }
        Vec::new()
    }

    pub fn replace(self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        let mut unfinished = unfinished();
        fs::rename(unfinished.as_ref().ok_or(ErrorKind::Interrupted)?, target)?;
        *unfinished = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        discard();
    }
}

fn names_a_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Creates the draft under a name that no file has. A killed run may have left one with our process id.
fn create(target: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if is_private {
        // Nobody else may open it before it has the permissions of the file that it replaces.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let mut unfinished = unfinished();
    let mut attempt: u64 = 0;
    loop {
        let path = target.with_file_name(format!(".escalier-{}-{attempt}.part", std::process::id()));
        match options.open(&path) {
            Ok(file) => {
                *unfinished = Some(path);
                return Ok(file);
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            Err(error) => return Err(error),
        }
    }
}
