//! The example programs, run as users run them.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;

use foresee_examples::json::{Json, read_stream};

const CALC: &str = env!("CARGO_BIN_EXE_calc");
const JSON: &str = env!("CARGO_BIN_EXE_json");
const LUA: &str = env!("CARGO_BIN_EXE_lua");
const PYTHON: &str = env!("CARGO_BIN_EXE_python");
const TEMPLATE: &str = env!("CARGO_BIN_EXE_template");

/// The exit code, standard output and standard error, with `contents` in the last argument's file.
fn run(program: &str, arguments: &[&str], contents: Option<&[u8]>) -> (i32, String, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    if let Some(contents) = contents {
        fs::write(folder.join(arguments[arguments.len() - 1]), contents).unwrap();
    }
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

/// Runs `template --brief` on files called `NAME.txt` and `NAME.json`.
fn fill(name: &str, page: &[u8], data: &str) -> (i32, String) {
    let (page_file, data_file) = (format!("{name}.txt"), format!("{name}.json"));
    fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(&page_file), page).unwrap();
    let (code, output, errors) =
        run(TEMPLATE, &["--brief", &page_file, &data_file], Some(data.as_bytes()));
    assert_eq!(errors, "");
    (code, output)
}

#[test]
fn calc_runs_its_own_program() {
    assert_eq!(run(CALC, &[], None), (0, "10\n5\n".into(), String::new()));
    assert_eq!(run(CALC, &["minus.calc"], Some(b"write 8 - 2 - 1 write 8 / 2 / 2")).1, "5\n2\n");
}

#[test]
fn every_flag_prints_something_of_its_own() {
    for (program, flag, part) in [
        (CALC, "--help", "usage: calc"),
        (JSON, "--help", "usage: json"),
        (LUA, "--help", "usage: lua"),
        (PYTHON, "--help", "usage: python"),
        (TEMPLATE, "--help", "usage: template"),
        (CALC, "--table", "stmt_list ::= ε"),
        (CALC, "--trace", "predict 1: program ::= stmt_list $"),
        (CALC, "--tree", "\n  stmt_list"),
        (LUA, "--table", "The LL(1) form that runs"),
        (PYTHON, "--table", "Choices that search"),
    ] {
        let (code, output, _) = run(program, &[flag], None);
        assert!(code == 0 && output.contains(part), "{flag}: {output}");
    }
    assert_eq!(
        run(LUA, &["--ast", "ast.lua"], Some(b"f(1)")).1,
        "Block\n  Call\n    Name f\n    Values\n      Numeral 1\n"
    );
    assert_eq!(run(LUA, &["--nonsense"], None).0, 2);
}

#[test]
fn json_gives_a_summary_or_every_error() {
    assert!(
        run(JSON, &["good.json"], Some(br#"{"a": ["\u00e9", 1]}"#))
            .1
            .contains("strings: 1, with 1 characters")
    );
    let (code, _, errors) = run(JSON, &["bad.json"], Some(b"[1 2,\n {\"a\" 3}]"));
    let heads: Vec<&str> = errors.lines().filter(|line| line.starts_with("bad.json")).collect();
    assert_eq!(code, 1);
    assert_eq!(
        heads,
        [
            r#"bad.json:1:4: expected "," or "]", found a number `2`"#,
            r#"bad.json:2:7: expected ":", found a number `3`"#
        ]
    );
}

#[test]
fn python_reports_every_error_whatever_ends_the_lines() {
    let text = "def f(a):\n    if a\n        return 1\n    f(a) = 2\n";
    for text in [text.into(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
        let (code, output, _) = run(PYTHON, &["--brief", "bad.py"], Some(text.as_bytes()));
        let places = Vec::from_iter(output.lines().map(|line| &line[..line.find(": ").unwrap()]));
        assert_eq!((code, &places[..]), (1, &["bad.py:2:9", "bad.py:4:10"][..]), "{output}");
    }
    assert_eq!(run(PYTHON, &["--brief", "--panic", "bad.py"], None).0, 1);
    assert_eq!(run(PYTHON, &[], None).0, 2);
}

#[test]
fn python_shows_a_tree_and_a_trace() {
    assert_eq!(run(PYTHON, &["good.py"], Some(b"a.b = 1")), (0, String::new(), String::new()));
    for (flag, part) in [("--tree", "  attributeref"), ("--trace", "predict")] {
        let (code, output, _) = run(PYTHON, &[flag, "good.py"], None);
        assert!(code == 0 && output.contains(part), "{flag}: {output}");
    }
}

#[test]
fn template_keeps_the_line_ends_but_not_the_byte_order_mark() {
    let page = "\u{feff} Dear {{\r\n name }},\r\n";
    let utf16 = Vec::from_iter(page.encode_utf16().flat_map(u16::to_le_bytes));
    for page in [page.as_bytes(), &utf16] {
        assert_eq!(
            fill("letter", page, "\u{feff}{\"name\": \"Zoë\"}"),
            (0, " Dear Zoë,\r\n".into())
        );
    }
    assert_eq!(run(TEMPLATE, &["letter.txt"], None).0, 2);
}

#[test]
fn template_names_the_file_at_fault_and_prints_no_page() {
    for (page, data, places) in [
        ("a {{ b + }}\n{% if c d %}{% endif %}", "{", &["txt:1:10", "txt:2:9", "json:1:2"][..]),
        ("a", "[]", &["json:1:1"]),
        ("\u{feff}é {{ b }}", "{}", &["txt:1:6"]),
    ] {
        let (code, output) = fill("broken", page.as_bytes(), data);
        let heads = output.lines().map(|line| &line["broken.".len()..line.find(": ").unwrap()]);
        assert_eq!((code, &Vec::from_iter(heads)[..]), (1, places), "{output}");
    }
}

#[test]
fn template_takes_long_chains_and_refuses_deep_nesting() {
    let chain = format!("{{{{ 0{} }}}}", " + 1".repeat(100_000));
    assert_eq!(fill("deep", chain.as_bytes(), "{}"), (0, "100000".into()));
    let nested = |depth| "{% if 1 %}".repeat(depth) + "x" + &"{% endif %}".repeat(depth);
    assert_eq!(fill("deep", nested(50).as_bytes(), "{}"), (0, "x".into()));
    let (code, output) = fill("deep", nested(10_000).as_bytes(), "{}");
    assert!(code == 1 && output.contains("nested"), "{output}");
}

#[test]
fn every_way_to_save_a_file_gives_the_same_place() {
    let text = "x = 1\r\n\tif '日本' f() end";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let line = "saved.lua:2:10: expected \"then\" or an operator, found a name `f` (assumed: missing `then`)\n";
    for contents in [
        text.into(),
        format!("\u{feff}{text}\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(
            run(LUA, &["--brief", "saved.lua"], Some(&contents)),
            (1, line.into(), String::new())
        );
    }
}

#[test]
fn a_file_that_cannot_be_read_gets_its_cause() {
    for (contents, cause) in [
        (Some(&b"x = 1\ny = '\xe9'"[..]), ":2:6: byte 0xE9 is not valid UTF-8"),
        (Some(b"x\0=\x001\0"), "UTF-16 without a byte-order mark"),
        (Some(b"\xff\xfe\0\0x\0\0\0"), "UTF-32"),
        (None, "cannot read this file"),
    ] {
        let (code, output, _) = run(
            LUA,
            &["--brief", if contents.is_some() { "odd.lua" } else { "absent.lua" }],
            contents,
        );
        assert!(code == 1 && output.contains(cause), "{output}");
    }
}

/// Writes the pieces to `json --brief --stream`, and gives its exit code and output.
fn stream<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> (i32, String) {
    let mut program = Command::new(JSON);
    program.args(["--brief", "--stream"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = program.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // The program may end before its input does.
    let _ = pieces.into_iter().try_for_each(|piece| input.write_all(piece));
    drop(input);
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn json_reads_a_stream_and_places_its_error() {
    let (code, output) = stream([&b"{\"a\": 1}[tr"[..], b"ue] 1", b"2"]);
    assert!(code == 0 && output.starts_with("values: 3\nobjects: 1\narrays: 1\n"), "{output}");
    assert!(stream([]).1.starts_with("values: 0\n"));
    for (text, error) in [
        (&b"1\r\n\"\xc3\xa9\" [1 2]\n"[..], "2:8: expected \",\" or \"]\", found a number"),
        (b"[] [\n1,", "2:3: expected a value, found end of input"),
        (b"[] 01", "1:5: expected whitespace between two values"),
        (b"[]\n\"a\xff\"", "2:3: this is not valid UTF-8"),
    ] {
        let (code, output) = stream([text]);
        assert!(code == 1 && output.starts_with(&format!("<stdin>:{error}")), "{output}");
    }
}

#[test]
fn a_stream_gives_each_value_before_the_next_byte_comes() {
    /// Gives a byte at a time, and after a line break waits until the line's value has been seen.
    struct Patient(std::str::Bytes<'static>, mpsc::Receiver<()>, u8);
    impl Read for Patient {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            if self.2 == b'\n' {
                self.1.recv().unwrap();
            }
            let Some(byte) = self.0.next() else { return Ok(0) };
            (buffer[0], self.2) = (byte, byte);
            Ok(1)
        }
    }
    let lines = "\u{feff}[\"é\", -1.5e3]\r\n120\n{\"a\": null}\n";
    let (mut values, (seen, waiting)) = (Vec::new(), mpsc::channel());
    let result = read_stream(Patient(lines.bytes(), waiting, 0), |value| {
        values.push(format!("{value:?}"));
        seen.send(()).unwrap();
    });
    result.unwrap();
    let whole = lines.lines().map(|line| format!("{:?}", Json::value().parse(line).unwrap()));
    assert_eq!(values, Vec::from_iter(whole));
}
