//! Keeps a grammar's caches from one call to the next. A call takes one out, so no two threads share one.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
#[cfg(target_has_atomic = "ptr")]
use core::sync::atomic::{AtomicPtr, Ordering};

/// How many caches a pool holds. If more threads parse at once, the others start with an empty cache.
#[cfg(target_has_atomic = "ptr")]
const SLOTS: usize = 64;
/// A cache that has grown past this many bytes is freed after its call.
const MAX_BYTES: usize = 64 << 20;

/// What a cache holds may save time, but never changes a result.
pub trait Cache: Send + 'static {
    fn bytes(&self) -> usize;
}

/// The idle caches of one grammar. On a target without atomic operations, a pool keeps nothing.
pub struct Pool<T> {
    /// Each slot is null, or the only pointer to a boxed cache.
    #[cfg(target_has_atomic = "ptr")]
    slots: [AtomicPtr<T>; SLOTS],
    cache: PhantomData<fn() -> T>,
}

/// A borrowed cache, which goes back to its pool when the lease is dropped.
pub(crate) struct Lease<T: Cache> {
    /// None only while the lease is being dropped.
    cache: Option<Box<T>>,
    pool: &'static Pool<T>,
}

impl<T: Cache> Pool<T> {
    pub const fn new() -> Self {
        Self {
            #[cfg(target_has_atomic = "ptr")]
            slots: [const { AtomicPtr::new(core::ptr::null_mut()) }; SLOTS],
            cache: PhantomData,
        }
    }

    pub(crate) fn lease(&'static self, new: impl FnOnce() -> T) -> Lease<T> {
        Lease { cache: Some(self.exchange(None).unwrap_or_else(|| Box::new(new()))), pool: self }
    }

    /// With `None`, takes a cache out and returns it. With `Some`, puts that cache in, and returns a cache
    /// only if there is no room.
    #[cfg(target_has_atomic = "ptr")]
    #[allow(unsafe_code)]
    fn exchange(&self, mut held: Option<Box<T>>) -> Option<Box<T>> {
        let is_taking = held.is_none();
        for slot in &self.slots {
            if slot.load(Ordering::Relaxed).is_null() == is_taking {
                continue;
            }
            let old =
                slot.swap(held.map_or(core::ptr::null_mut(), Box::into_raw), Ordering::AcqRel);
            // SAFETY: a slot holds only what `Box::into_raw` gave, and the swap has taken the only
            // copy of that pointer. `T` is `Send`, so it may have come from another thread.
            held = (!old.is_null()).then(|| unsafe { Box::from_raw(old) });
            if held.is_some() == is_taking {
                break;
            }
        }
        held
    }

    #[cfg(not(target_has_atomic = "ptr"))]
    fn exchange(&self, held: Option<Box<T>>) -> Option<Box<T>> {
        held
    }
}

impl<T: Cache> Default for Pool<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Cache> Deref for Lease<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.cache.as_ref().expect("a lease holds its cache")
    }
}

impl<T: Cache> DerefMut for Lease<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.cache.as_mut().expect("a lease holds its cache")
    }
}

impl<T: Cache> Drop for Lease<T> {
    fn drop(&mut self) {
        if self.bytes() <= MAX_BYTES {
            self.pool.exchange(self.cache.take());
        }
    }
}
