//! glibc's allocator, with huge pages. Other systems get mimalloc.
//!
//! Most memory is in a few growing columns. glibc grows those in place or by remapping, where
//! mimalloc copies them and keeps the old pages for a while: a quarter more at the peak. And its one
//! heap is dense enough for huge pages, which save a short run most of its page faults.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::exit::Exit;
use crate::parameters::GRACE;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;
/// Blocks from this size on have a mapping of their own.
const MAPPED: usize = 4 << 20;
/// So much of the heap is reserved at the start, and gets huge pages. Large blocks are cut from
/// it too while they fit, and stay resident when they are freed, so it is small.
const HUGE_HEAP: usize = 16 << 20;
/// More than the heap has to spare at the start, so that it is extended.
const PROBE: usize = 256 << 10;

/// Address space that is set aside, untouched, for closing the output when no more is given. That
/// takes two threads and a little heap.
const RESERVE: usize = 8 << 20;

/// The mapping of that size, until it is given back.
static RESERVED: AtomicPtr<libc::c_void> = AtomicPtr::new(libc::MAP_FAILED);
static ON_EXHAUSTION: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

pub(crate) struct Allocator;

/// Has `end` close the output and end the process when an allocation fails. It runs on the thread
/// that failed, which may hold any lock.
pub(crate) fn on_exhaustion(end: impl Fn() + Send + Sync + 'static) {
    let _ = ON_EXHAUSTION.set(Box::new(end));
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping at an address of the system's choice overlaps nothing.
    let reserve = unsafe { libc::mmap(std::ptr::null_mut(), RESERVE, access, kind, -1, 0) };
    RESERVED.store(reserve, Ordering::Release);
}

/// Tunes the heap. Each step is a hint, so none is checked.
pub(crate) fn prepare() {
    // SAFETY: `mallopt` and `sbrk(0)` have no preconditions, the probe is freed once and never read,
    // and this advice changes the contents of no memory.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, MAPPED as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HUGE_HEAP as i32);
        libc::mallopt(libc::M_TOP_PAD, HUGE_HEAP as i32);
        let probe = black_box(libc::malloc(PROBE));
        libc::mallopt(libc::M_TOP_PAD, HUGE_PAGE as i32);
        if probe.is_null() {
            return;
        }
        // The page behind the probe has been touched, and can be part of no huge one.
        let start = (probe.addr() + PROBE + PAGE).next_multiple_of(HUGE_PAGE);
        let length = libc::sbrk(0).addr().saturating_sub(start).min(HUGE_HEAP);
        libc::madvise(probe.with_addr(start), length, libc::MADV_HUGEPAGE);
        libc::free(probe);
        // What lies before the first huge page is given away untouched.
        black_box(libc::malloc(start - probe.addr()));
    }
}

/// Ends the process as a limit does. The standard handler would allocate for a backtrace.
#[cold]
fn run_out() -> ! {
    let reserve = RESERVED.swap(libc::MAP_FAILED, Ordering::AcqRel);
    if let Some(end) = ON_EXHAUSTION.get().filter(|_| reserve != libc::MAP_FAILED) {
        // SAFETY: this is the mapping of `on_exhaustion`. Nothing points into it, and the swap gave
        // it to this thread alone.
        unsafe { libc::munmap(reserve, RESERVE) };
        end();
    }
    // Another thread may be closing the output.
    std::thread::sleep(GRACE);
    let message = b"stopped: the system gives no more memory\n";
    // SAFETY: the buffer has this length.
    unsafe { libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len()) };
    Exit::Stopped.now()
}

/// Asks for huge pages for a large block. The advice covers its whole mapping, since one that is
/// split cannot be remapped.
///
/// # Safety
/// The block is null or comes from [`System`].
#[inline]
unsafe fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        run_out();
    }
    if size >= MAPPED {
        let offset = block.addr() % PAGE;
        // SAFETY: `System` is glibc's `malloc` here, and the advice changes no contents.
        unsafe {
            let length = offset + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(offset).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
    block
}

// SAFETY: each method hands its arguments to `System` and returns the block that it gets.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is that of `System`.
        unsafe { advised(System.alloc(layout), layout.size()) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe { advised(System.alloc_zeroed(layout), layout.size()) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        unsafe { advised(System.realloc(block, layout, size), size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
