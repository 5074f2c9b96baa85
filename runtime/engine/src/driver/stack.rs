//! The stacks that hold values and return states.
//!
//! The cold paths are `extern "C"` because such a function cannot unwind. A value that is live
//! across one then needs no place in memory to be dropped from, and is built where it is pushed.

use alloc::vec::Vec;

/// The values of one type. The compiler proves that every pop has its push.
#[derive(Debug)]
pub struct Stack<T>(pub(crate) Vec<T>);

impl<T> Stack<T> {
    #[inline]
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        // The second test lets the optimiser drop the one in `Vec::push`. A loop would too, but each
        // loop costs the optimiser time in proportion to the whole written-out loop of the driver.
        if self.0.len() == self.0.capacity() {
            self.grow();
            if self.0.len() == self.0.capacity() {
                unbalanced();
            }
        }
        self.0.push(value);
    }

    /// [`push`](Self::push) where the size of the code matters more than its speed.
    #[inline(never)]
    pub fn push_by_call(&mut self, value: T) {
        self.0.push(value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.0.pop().unwrap_or_else(|| unbalanced())
    }

    /// Where a list that starts now will begin.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    /// The values above `mark`, in an allocation of their exact size.
    #[inline]
    pub fn collect(&mut self, mark: usize) -> Vec<T> {
        self.0.split_off(mark)
    }

    /// Starts with enough room that a short input allocates once.
    #[cold]
    extern "C" fn grow(&mut self) {
        self.0.reserve((512 / size_of::<T>().max(1)).max(4));
    }
}

impl<T> Default for Stack<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

#[cold]
pub(crate) extern "C" fn unbalanced() -> ! {
    unreachable!("foresee popped a value that it never pushed")
}

/// A stack whose top `N` entries need no allocation. `N` is a power of two.
#[derive(Debug)]
pub struct SmallStack<T, const N: usize> {
    top: [T; N],
    len: usize,
    rest: Vec<T>,
}

impl<T: Copy + Default, const N: usize> SmallStack<T, N> {
    #[inline]
    pub fn new() -> Self {
        Self { top: [T::default(); N], len: 0, rest: Vec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        if self.len == N {
            self.spill();
        }
        self.top[self.len % N] = value;
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        if self.len == 0 {
            self.refill();
        }
        self.len -= 1;
        self.top[self.len % N]
    }

    pub(super) fn len(&self) -> usize {
        self.rest.len() + self.len
    }

    /// The entry at `index` from the bottom.
    pub(super) fn get(&self, index: usize) -> Option<T> {
        let top = || self.top[..self.len].get(index - self.rest.len());
        self.rest.get(index).or_else(top).copied()
    }

    /// Moves only the lower half of `top` to the heap, so that a pop does not have to fetch it back.
    #[cold]
    extern "C" fn spill(&mut self) {
        let (lower, upper) = self.top.split_at_mut(N / 2);
        self.rest.extend_from_slice(lower);
        lower.copy_from_slice(upper);
        self.len = N / 2;
    }

    #[cold]
    extern "C" fn refill(&mut self) {
        let Some(keep) = self.rest.len().checked_sub(N / 2) else { unbalanced() };
        self.top[..N / 2].copy_from_slice(&self.rest[keep..]);
        self.rest.truncate(keep);
        self.len = N / 2;
    }
}

impl<T: Copy + Default, const N: usize> Default for SmallStack<T, N> {
    fn default() -> Self {
        Self::new()
    }
}
