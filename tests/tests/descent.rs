//! The behaviour tests, on the recursive-descent form.

const DESCENDS: bool = true;

macro_rules! grammar {
    ($($grammar:tt)*) => { foresee::grammar! { #![recursive_descent] $($grammar)* } };
}

mod behaviour;
