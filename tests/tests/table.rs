//! The behaviour tests, on the table-driven form.

const DESCENDS: bool = false;

macro_rules! grammar {
    ($($grammar:tt)*) => { foresee::grammar! { $($grammar)* } };
}

mod behaviour;
