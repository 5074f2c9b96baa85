//! Valid input parses, and deep input is an error on a small stack, however this is built.

use blocks::{Descent, Table};
use foresee::ErrorKind;

fn main() {
    let parse = || {
        let valid = "fn f(a) if a then let b = 1.5, \"c\"; end end";
        assert_eq!((Table::statement().parse(valid), Descent::statement().parse(valid)), (Ok(()), Ok(())));
        let deep = "do ".repeat(5000);
        for result in [Table::statement().parse(&deep), Descent::statement().parse(&deep)] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::TooDeep);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(parse).unwrap().join().unwrap();
}
