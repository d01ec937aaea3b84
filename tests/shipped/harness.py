"""A test case with a temporary folder, and the built programs on its PATH."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HEDGEROW_BUILD", SOURCE / "build"))


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.variables = {
            name: value for name, value in os.environ.items() if not name.startswith("HEDGEROW_")
        }
        self.variables["PATH"] = f"{BUILD / 'bin'}:{os.environ['PATH']}"

    def serve(self) -> str:
        """Starts a server that wants a token, for all later commands. Gives its address."""
        token = self.folder / "token"
        token.write_text("blackthorn")
        flags = ["--in-memory", "--listen=127.0.0.1:0", f"--token-file={token}", "--log-level=warn"]
        server = subprocess.Popen([BUILD / "bin/hedgerowd", *flags], stdout=subprocess.PIPE)
        self.enterContext(server)
        self.addCleanup(server.terminate)
        assert server.stdout
        address = server.stdout.readline().decode().split()[-1]
        self.variables.update(HEDGEROW_SERVER=address, HEDGEROW_TOKEN=token.read_text())
        return address

    def attempt(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command,
            cwd=self.folder,
            env=self.variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )

    def output(self, *command: str | Path) -> str:
        """Of a command that must succeed."""
        done = self.attempt(*command)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout
