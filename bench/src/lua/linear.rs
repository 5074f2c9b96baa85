//! The `linear` section: ten times the input should cost ten times as much, however broken it is.

use super::foresee;
use super::linear_inputs::SHAPES;
use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::growth::{self, Growth};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let inputs = SHAPES.map(|shape| (shape.name, growth::SIZES.map(|size| shape.text(size))));
    let calls: Vec<Contender<()>> = vec![
        Contender::uncompared("parse", foresee::parse),
        Contender::uncompared("recover", foresee::recover),
        Contender::uncompared("tree", foresee::tree),
        Contender::uncompared("panic tree", foresee::panic_tree),
    ];
    for call in options.select(calls, |call| call.name)? {
        let growth = Growth::start(&format!("Lua's `{}` as the input grows", call.name), options);
        for (name, texts) in &inputs {
            growth.row(name, &*call.runner, texts);
        }
        println!();
    }
    Ok(())
}
