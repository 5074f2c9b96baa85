"""Just enough of an LSP client to ask rust-analyzer about open files."""

import json
import subprocess
from pathlib import Path
from typing import Any

CONTENT_MODIFIED, CANCELLED = -32801, -32802


class Client:
    def __init__(self, program: str, root: Path) -> None:
        self.server = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root)
        self.count = 0
        self.texts: dict[Path, str] = {}
        capabilities = {
            "experimental": {"serverStatusNotification": True},
            "general": {"positionEncodings": ["utf-32"]},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}, "diagnostic": {}},
        }
        options = {"checkOnSave": False, "cachePriming": {"enable": False}}
        self.ask("initialize", rootUri=root.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.send(method="initialized", params={})
        while not (self.receive().get("params") or {}).get("quiescent"):
            pass

    def send(self, **message: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> dict[str, Any]:
        header = self.server.stdout.readline()
        assert header, "rust-analyzer has ended"
        self.server.stdout.readline()
        message = json.loads(self.server.stdout.read(int(header.split(b":")[1])))
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def ask(self, method: str, **params: Any) -> Any:
        self.count += 1
        self.send(id=self.count, method=method, params=params)
        while "method" in (answer := self.receive()) or answer["id"] != self.count:
            pass
        if answer.get("error", {}).get("code") in (CONTENT_MODIFIED, CANCELLED):
            return self.ask(method, **params)
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def show(self, path: Path, text: str) -> None:
        """Puts `text` into the editor's buffer for `path`."""
        document = {"uri": path.as_uri(), "version": self.count}
        if path in self.texts:
            changes = [{"text": text}]
            self.send(method="textDocument/didChange", params={"textDocument": document, "contentChanges": changes})
        else:
            document |= {"languageId": "rust", "text": text}
            self.send(method="textDocument/didOpen", params={"textDocument": document})
        self.texts[path] = text

    def at(self, method: str, path: Path, marked: str, **params: Any) -> Any:
        """Asks about the place of the `‸` in `marked`, which without it is a part of the buffer."""
        before = self.texts[path].split(marked.replace("‸", ""))[0] + marked.split("‸")[0]
        assert marked.replace("‸", "") in self.texts[path], marked
        position = {"line": before.count("\n"), "character": len(before.split("\n")[-1])}
        return self.ask(f"textDocument/{method}", textDocument={"uri": path.as_uri()}, position=position, **params)

    def diagnostics(self, path: Path) -> list[str]:
        report = self.ask("textDocument/diagnostic", textDocument={"uri": path.as_uri()})
        return [item["message"] for item in report["items"]]
