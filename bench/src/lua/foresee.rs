//! The calls on foresee's Lua example that are measured.

use foresee_examples::lua::Lua;

pub fn parse(text: &str) -> Option<impl Sized> {
    Lua::chunk().parse(text).ok()
}

pub fn check(text: &str) -> Option<()> {
    Lua::chunk().check(text).ok()
}

pub fn recover(text: &str) -> Option<impl Sized> {
    Some(Lua::chunk().max_errors(usize::MAX).recover(text))
}

/// Without a limit on depth, so that openers and random tokens are read to their end.
pub fn tree(text: &str) -> Option<impl Sized> {
    Some(Lua::chunk().max_errors(usize::MAX).max_depth(usize::MAX).tree(text))
}

pub fn panic_tree(text: &str) -> Option<impl Sized> {
    let parser = Lua::chunk().recovery(foresee::Recovery::Panic);
    Some(parser.max_errors(usize::MAX).max_depth(usize::MAX).tree(text))
}
