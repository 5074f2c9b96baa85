//! Lets `parse` run on a loaded grammar, with no actions and no value.

use foresee::__private::{
    ActionError, Actions, AnyStack, Entry, Job, Range, Reductions, Stop, ValueCursor, Values,
};

use super::Loaded;

struct Nothing;

impl<P> Entry<0, P, (), ()> for Loaded {
    fn run<J: Job<P>>(job: J, (): ()) -> Option<()> {
        job.run(&mut Nothing).then_some(())
    }
}

impl<P> Actions<P> for Nothing {
    const ACTS: bool = true;

    fn act<S: ValueCursor<Payload = P>>(&mut self, _: u16, _: &mut S) -> Result<(), Stop> {
        Ok(())
    }
}

impl<P> Values<P> for Nothing {}

impl<P> Reductions<P> for Nothing {
    fn keep(&mut self, _: u16, _: P) {}

    fn reduce(&mut self, _: u32, _: Range<usize>, _: usize) -> Result<(), ActionError> {
        Ok(())
    }

    fn tries(&self) -> usize {
        0
    }

    fn fall_back(&mut self, _: u16) {}

    fn stack(&mut self, _: u16) -> Option<&mut dyn AnyStack> {
        None
    }
}
