//! The process's memory settings.

/// Makes glibc hand large blocks back to the system when they are freed. By default it raises that threshold as
/// a run goes on, and the holes that one matrix leaves then add a fifth to the peak of the next.
pub fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const TRIM_THRESHOLD: c_int = -1;
        const MMAP_THRESHOLD: c_int = -3;
        unsafe extern "C" {
            fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        // SAFETY: it takes plain numbers, and is called before any thread is started.
        unsafe {
            mallopt(MMAP_THRESHOLD, 1 << 20);
            mallopt(TRIM_THRESHOLD, 1 << 21);
        }
    }
}
