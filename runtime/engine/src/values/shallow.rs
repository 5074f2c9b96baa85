//! The value stacks of a large grammar. It has many types, so a short input would otherwise spend much of
//! its time allocating their stacks.

use alloc::vec::Vec;

use super::AnyStack;
use crate::driver::stack::{Stack, unbalanced};

/// A [`Stack`] that allocates nothing for its first value.
#[derive(Debug)]
pub struct ShallowStack<T> {
    first: Option<T>,
    rest: Stack<T>,
}

impl<T> ShallowStack<T> {
    #[inline]
    pub const fn new() -> Self {
        Self { first: None, rest: Stack::new() }
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        match self.first {
            None => _ = self.first.insert(value),
            Some(_) => self.rest.push(value),
        }
    }

    #[inline(never)]
    pub fn push_by_call(&mut self, value: T) {
        self.push(value);
    }

    #[inline]
    pub fn pop(&mut self) -> T {
        self.rest.0.pop().or_else(|| self.first.take()).unwrap_or_else(|| unbalanced())
    }

    #[inline]
    pub fn mark(&self) -> usize {
        usize::from(self.first.is_some()) + self.rest.mark()
    }

    #[inline]
    pub fn collect(&mut self, mark: usize) -> Vec<T> {
        if let Some(mark) = mark.checked_sub(1) {
            return self.rest.collect(mark);
        }
        let mut all = Vec::with_capacity(self.mark());
        if let Some(first) = self.first.take() {
            all.push(first);
            all.append(&mut self.rest.0);
        }
        all
    }
}

impl<T> Default for ShallowStack<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> AnyStack for ShallowStack<T> {
    fn swap(&mut self, one: usize, other: usize) {
        let (len, deeper) = (self.rest.0.len(), one.max(other));
        debug_assert!(deeper < self.mark());
        if deeper < len {
            self.rest.swap(one, other);
        } else if one != other
            && let Some(first) = &mut self.first
        {
            core::mem::swap(first, &mut self.rest.0[len - 1 - one.min(other)]);
        }
    }

    fn drop_top(&mut self) {
        self.pop();
    }
}
