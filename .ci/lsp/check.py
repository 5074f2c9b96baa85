"""What an editor can do in a grammar. The argument is the path of rust-analyzer."""

import re
import signal
import sys
import tempfile
import unittest
from pathlib import Path

from client import Client

ROOT = Path(__file__).resolve().parents[2]
SAMPLE = Path(__file__).with_name("sample.rs").read_text()
PROGRAM = sys.argv.pop(1)
MANIFEST = f"""
[package]
name = "sample"
edition = "2024"
[dependencies]
foresee = {{ path = "{ROOT}/runtime" }}
foresee-python = {{ path = "{ROOT}/examples/python" }}
[lib]
path = "{ROOT}/examples/src/lib.rs"
"""


class Editor(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "Cargo.toml").write_text(MANIFEST)
        (folder / "src").mkdir()
        cls.path = folder / "src/main.rs"
        cls.path.write_text(SAMPLE)
        cls.client = Client(PROGRAM, folder)
        cls.addClassCleanup(cls.client.server.communicate)
        cls.addClassCleanup(cls.client.server.kill)

    def setUp(self):
        self.client.show(self.path, SAMPLE)

    def edit(self, old, new):
        self.assertIn(old, SAMPLE)
        self.client.show(self.path, SAMPLE.replace(old, new.replace("‸", "")))

    def lines(self, method, marked, **params):
        found = self.client.at(method, self.path, marked, **params)
        return sorted({place["range"]["start"]["line"] + 1 for place in found})

    def hover(self, marked):
        return self.client.at("hover", self.path, marked)["contents"]["value"]

    def completions(self, marked):
        items = self.client.at("completion", self.path, marked)["items"]
        return {item.get("filterText", item["label"]) for item in items}

    def renamed(self, marked, name):
        changes = self.client.at("rename", self.path, marked, newName=name)["documentChanges"]
        edits = [edit for change in changes for edit in change["edits"]]
        lines = SAMPLE.split("\n")
        place = lambda edit: tuple(edit["range"]["start"][key] for key in ("line", "character"))
        for edit in sorted(edits, key=place, reverse=True):
            (line, start), end = place(edit), edit["range"]["end"]["character"]
            lines[line] = lines[line][:start] + edit["newText"] + lines[line][end:]
        return "\n".join(lines)

    def test_definition(self):
        for marked, line in [
            ("first:t‸erm", 15),
            ("digits:N‸UMBER", 7),
            ("as N‸AME", 8),
            ("(?&DI‸GIT)", 5),
            ("Calc::pro‸gram", 11),
        ]:
            self.assertEqual(self.lines("definition", marked), [line], marked)
        self.assertIn(18, self.lines("definition", "| <in-b‸rackets>"))

    def test_references(self):
        context = {"includeDeclaration": False}
        for marked, lines in [("s‸um -> ", [11, 18]), ("token N‸AME", [9, 16]), ("fragment D‸IGIT", [7])]:
            self.assertEqual(self.lines("references", marked, context=context), lines, marked)

    def test_rename(self):
        for marked, old in [
            ("first:t‸erm", "term"),
            ("token N‸UMBER", "NUMBER"),
            ("fragment D‸IGIT", "DIGIT"),
            ("pub p‸rogram", "program"),
            ("Calc::p‸rogram", "program"),
        ]:
            with self.subTest(marked):
                self.assertEqual(self.renamed(marked, "other"), re.sub(rf"\b{old}\b", "other", SAMPLE))

    def test_hover(self):
        self.assertIn("Terms, added up.", self.hover("separated(s‸um"))
        self.assertIn('sum ::= term ("+" term)*;', self.hover("separated(s‸um"))
        self.assertIn("A whole number.", self.hover("digits:N‸UMBER"))
        self.assertIn("One digit.", self.hover("(?&DI‸GIT)"))
        self.assertIn("struct Vec", self.hover("-> V‸ec<i64>"))
        self.assertNotIn("__", self.hover("| <in-b‸rackets>") + self.hover("pub p‸rogram"))

    def test_completion_of_names(self):
        for typed in ['"(" te‸ ")"', '"(" sum ‸ ")"', '"(" inner:t‸ ")"', '"(" sum ")" | N‸']:
            self.edit('"(" sum ")"', typed)
            with self.subTest(typed):
                self.assertLessEqual({"term", "sum", "NUMBER", "separated"}, self.completions(typed))

    def test_completion_of_accessors_and_variants(self):
        self.assertLessEqual({"first", "rest"}, self.completions("match sum.fi‸rst()"))
        self.assertLessEqual({"Number", "InBrackets", "Missing"}, self.completions("ast::Term::Nu‸mber"))
        self.assertIn("Terms, added up.", self.hover("ast::S‸um<"))

    def test_completion_in_an_action_has_no_name_of_ours(self):
        names = self.completions("{ wo‸rd.len()")
        self.assertLessEqual({"word", "total"}, names)
        ours = {name for name in names if name.startswith("__") or name in ("context", "outcome", "token")}
        self.assertEqual(ours, set())
        self.assertEqual({name for name in self.completions("Calc::‸program") if "__" in name}, set())

    def test_actions_keep_their_types_beside_a_slip(self):
        for old, new in [
            ("first:term", "first:trem"),
            ("| <in-brackets>", "| inner: + <in-brackets>"),
            ("| <in-brackets>", "| <in-brackets> =>"),
            ("| <in-brackets>", "| NAME"),
        ]:
            self.edit(old, new)
            self.assertIn("&", self.hover("{ wo‸rd.len()"), new)
            self.assertIn("trim", self.completions("word.‸len()"), new)
            self.assertIn("Vec<i64>", self.hover("+ re‸st.iter()"), new)
        self.edit("first:term", "first:trem")
        self.assertEqual(len(self.client.diagnostics(self.path)), 1)

    def test_a_conflict_has_no_line_numbers(self):
        self.edit("| <in-brackets>", "| <in-brackets> | NAME NAME => { 0 }")
        messages = "\n".join(self.client.diagnostics(self.path))
        self.assertIn("common prefix in `term`", messages)
        self.assertNotIn("line ", messages)

    def test_no_false_diagnostics(self):
        self.assertEqual(self.client.diagnostics(self.path), [])
        for name, marked in [("lua", "::= b‸lock"), ("template", "::= b‸ody"), ("calc", "pub p‸rogram")]:
            path = ROOT / f"examples/src/{name}/grammar.rs"
            self.client.show(path, path.read_text())
            self.assertIn("::=", self.client.at("hover", path, marked)["contents"]["value"])
            self.assertEqual(self.client.diagnostics(path), [], name)


signal.alarm(900)
unittest.main()
