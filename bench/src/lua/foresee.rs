//! The calls on foresee's Lua example that are measured.

use foresee_examples::lua::Lua;

pub fn parse(text: &str) -> Option<impl Sized> {
    Lua::chunk().parse(text).ok()
}

pub fn recover(text: &str) -> Option<impl Sized> {
    Some(Lua::chunk().max_errors(usize::MAX).recover(text))
}

pub fn tree(text: &str) -> Option<impl Sized> {
    Some(Lua::chunk().max_errors(usize::MAX).tree(text))
}
