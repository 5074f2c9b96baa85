//! Plays a user who does what the errors say until the grammar compiles.

mod claims;
mod cure;
mod draft;
mod examples;
mod random;
mod real;
mod user;
