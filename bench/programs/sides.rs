//! Times one call of two commits in turns, and prints the median of each in seconds. Its arguments are
//! the call, the number of runs, and a file of texts with a NUL between them.

mod heap;

fn main() {
    let [_, call, runs, file] = &Vec::from_iter(std::env::args())[..] else { panic!("see the top") };
    let file = std::fs::read_to_string(file).unwrap();
    let texts = Vec::from_iter(file.split('\0'));
    heap::settle();
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..runs.parse().unwrap() {
        for (time, times) in [then::time, now::time].iter().zip(&mut times) {
            // A discarded run pays for the caches and free lists that the other left.
            time(call, &texts);
            times.push(time(call, &texts));
        }
    }
    for mut times in times {
        times.sort();
        println!("{}", times[times.len() / 2].as_secs_f64());
    }
}
