//! The value stack of a large grammar, against a `Vec`.

use foresee::__private::{AnyStack, ShallowStack};
use foresee_tests::random::Random;

use crate::seeds;

#[test]
fn a_shallow_stack_is_a_stack() {
    for seed in seeds().take(200) {
        let (random, mut stack, mut truth) =
            (&mut Random::new(seed), ShallowStack::new(), Vec::new());
        for value in 0..40 {
            let len = truth.len();
            match random.below(if len == 0 { 3 } else { 6 }) {
                0 | 1 => {
                    stack.push(value);
                    truth.push(value);
                }
                2 => {
                    let mark = random.below(len + 1);
                    assert_eq!(stack.collect(mark), truth.split_off(mark));
                }
                3 => assert_eq!(Some(stack.pop()), truth.pop()),
                _ => {
                    let [one, other] = [(); 2].map(|()| random.below(len));
                    stack.swap(one, other);
                    truth.swap(len - 1 - one, len - 1 - other);
                }
            }
            assert_eq!(stack.mark(), truth.len());
        }
        assert_eq!(stack.collect(0), truth);
    }
}
