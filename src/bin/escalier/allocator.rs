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

/// The system's allocator, which asks Linux for huge pages under large blocks. Hash tables and matrices are read at
/// random, and with small pages a tenth of such a run goes to finding them.
#[cfg(target_os = "linux")]
mod huge_pages {
    use std::alloc::{GlobalAlloc, Layout, System};

    const PAGE: usize = 1 << 12;
    /// A smaller block need not hold a whole huge page.
    const LARGE_BLOCK: usize = 1 << 22;

    struct HugePages;

    #[global_allocator]
    static ALLOCATOR: HugePages = HugePages;

    #[inline]
    fn advised(block: *mut u8, size: usize) -> *mut u8 {
        if size >= LARGE_BLOCK && !block.is_null() {
            let offset = block.addr() % PAGE;
            // SAFETY: the advice changes no content, and it is harmless if it is refused.
            unsafe { libc::madvise(block.wrapping_sub(offset).cast(), size + offset, libc::MADV_HUGEPAGE) };
        }
        block
    }

    // SAFETY: every block is the system allocator's, and each call is passed on with its own conditions.
    unsafe impl GlobalAlloc for HugePages {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: as above.
            advised(unsafe { System.alloc(layout) }, layout.size())
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            // SAFETY: as above.
            advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            // SAFETY: as above.
            advised(unsafe { System.realloc(block, layout, size) }, size)
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: as above.
            unsafe { System.dealloc(block, layout) }
        }
    }
}
