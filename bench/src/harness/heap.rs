//! A global allocator that counts on request. Otherwise it adds one load and one branch to a call.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

#[derive(Clone, Copy)]
pub struct Usage {
    /// The most bytes that were live at once, the result included.
    pub peak: usize,
    /// Calls of `alloc` and `realloc`.
    pub allocations: usize,
}

pub fn measure<T>(work: impl FnOnce() -> T) -> Usage {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    ALLOCATIONS.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    let _result = black_box(work());
    COUNTING.store(false, Relaxed);
    Usage { peak: PEAK.load(Relaxed) as usize, allocations: ALLOCATIONS.load(Relaxed) }
}

/// glibc keeps freed memory in proportion to the largest block freed so far, up to 32 MiB. Freeing
/// such a block first stops one parser's page faults from depending on which others have run.
pub fn settle() {
    drop(black_box(Vec::<u8>::with_capacity(31 << 20)));
}

static COUNTING: AtomicBool = AtomicBool::new(false);
// Signed, because the work may free what was allocated before it began.
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

// SAFETY: every call goes to the system's allocator with its arguments unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline(always)]
fn record(old_size: usize, new_size: usize) {
    if COUNTING.load(Relaxed) {
        count(old_size, new_size);
    }
}

#[cold]
fn count(old_size: usize, new_size: usize) {
    let growth = new_size as isize - old_size as isize;
    PEAK.fetch_max(LIVE.fetch_add(growth, Relaxed) + growth, Relaxed);
    ALLOCATIONS.fetch_add(usize::from(new_size > 0), Relaxed);
}
