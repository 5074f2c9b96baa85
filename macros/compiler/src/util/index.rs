//! Typed indices, and vectors that can only be indexed with one type of them.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use super::collect::IntoVec;
use super::map::{Table, hash};

pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) usize);

        impl $crate::util::index::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0
            }
        }
    };
}

pub(crate) use id;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    pub(crate) fn filled(value: T, len: usize) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len], PhantomData)
    }

    pub(crate) fn add(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub(crate) fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, value)| (I::new(index), value))
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(items.into_iter().into_vec(), PhantomData)
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0.as_slice()[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0.as_mut_slice()[id.index()]
    }
}

/// Numbers distinct values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub(crate) struct Interner<I, T> {
    pub(crate) values: IdVec<I, T>,
    table: Table,
}

impl<I: Id, T: Eq + Hash> Interner<I, T> {
    pub(crate) fn intern(&mut self, value: T) -> I {
        let hash = hash(&value);
        if let Some(id) = self.find(hash, &value) {
            return id;
        }
        self.table.add(hash);
        self.values.add(value)
    }

    pub(crate) fn get(&self, value: &T) -> Option<I> {
        self.find(hash(value), value)
    }

    fn find(&self, hash: u64, value: &T) -> Option<I> {
        let values = self.values.as_slice();
        Some(I::new(self.table.find(hash, &|index| values[index] == *value)?))
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: IdVec::default(), table: Table::default() }
    }
}
