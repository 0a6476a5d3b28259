//! Tidying up when the command is told to end.

use crate::draft;

/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Calls `tidy` and removes the draft before a signal ends the process. A signal that is ignored stays ignored.
#[cfg(unix)]
pub fn on_ending(tidy: impl Fn() + Send + 'static) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    // The thread catches the signals itself, so that they keep their default if it cannot start.
    let _ = std::thread::Builder::new().spawn(move || {
        let ending = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ];
        let signals = signal_hook::iterator::Signals::new(ending.into_iter().filter(|&signal| !is_ignored(signal)));
        drop(ready);
        let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) else { return };
        let _no_new_draft = draft::discard();
        tidy();
        if signal != SIGINT {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        std::process::exit(INTERRUPTED);
    });
    let _ = wait.recv();
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only reads the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Calls `tidy` and removes the draft before Ctrl-C ends the process.
#[cfg(not(unix))]
pub fn on_ending(tidy: impl Fn() + Send + 'static) {
    #[cfg(windows)]
    let _ = ctrlc::set_handler(move || {
        let _no_new_draft = draft::discard();
        tidy();
        std::process::exit(INTERRUPTED);
    });
}
