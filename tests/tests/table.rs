//! The behaviour tests, on the table-driven form as this build has it.

const DESCENDS: bool = false;

macro_rules! grammar {
    ($($grammar:tt)*) => { foresee::grammar! { $($grammar)* } };
}

mod behaviour;
