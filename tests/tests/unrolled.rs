//! The behaviour tests, on the table-driven form as an optimised build has it.

const DESCENDS: bool = false;

macro_rules! grammar {
    ($($grammar:tt)*) => { foresee::__private::expand_for_speed! { foresee $($grammar)* } };
}

mod behaviour;
