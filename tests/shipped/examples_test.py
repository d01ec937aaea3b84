"""The programs in examples/, against a real server."""

import sys
import unittest
from pathlib import Path

from harness import BUILD, SOURCE, Case


class ExamplesTest(Case):
    def check_client(self, command: list[str | Path], expected: str) -> None:
        address = self.serve()
        # The second run shows that the first left nothing behind.
        for _ in range(2):
            self.assertRegex(self.output(*command, address), expected)
        del self.variables["HEDGEROW_TOKEN"]
        refused = self.attempt(*command, address)
        self.assertEqual(refused.returncode, 1)
        self.assertRegex(refused.stderr, "^UNAUTHENTICATED: ")

    def generate_python_modules(self) -> None:
        protos = sorted(SOURCE.glob("proto/hedgerow/v1/*.proto"))
        plugin = "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin"
        self.output(
            "protoc", f"-I{SOURCE}/proto", "--python_out=.", "--grpc_out=.", plugin, *protos
        )
        self.variables["PYTHONPATH"] = f"{self.folder}:{SOURCE}/examples/python"

    def test_cpp_client(self) -> None:
        self.check_client(
            [BUILD / "bin/example_client"],
            "^an empty list: invalid at revision 1\n"
            "/list: <list> is incomplete.*\n"
            "two items: valid at revision 2\n$",
        )

    def test_python_client(self) -> None:
        self.generate_python_modules()
        self.check_client(
            [sys.executable, SOURCE / "examples/python/hedgerow_client.py"],
            "^loaded: valid at revision 1\n"
            "a typing error: invalid at revision 2\n"
            "(/list/itme.*<itme>.*\n)+"
            "mended: valid at revision 3\n"
            "<list><item>hazel</item><item>holly</item></list>\n+$",
        )

    def test_python_encodes_the_routing_header_as_the_cpp_client_does(self) -> None:
        self.generate_python_modules()
        program = r"from hedgerow_client import *; print(Client().headers('a/b 100%\xe9')[0][1])"
        self.assertEqual(self.output(sys.executable, "-B", "-c", program), "a/b%20100%25%C3%A9\n")

    def test_embedded_core_agrees_with_a_server(self) -> None:
        self.serve()
        source = (SOURCE / "examples/cpp/embed.cc").read_text()
        (self.folder / "sum.abnf").write_text(source.split('R"abnf(')[1].split(')abnf"')[0])
        self.output("hedgerow", "language", "add", "sum", "sum.abnf")
        self.output("hedgerow", "create", "typed", "--language", "sum")
        verdicts = []
        for position, line in enumerate(self.output(BUILD / "bin/example_embed").splitlines()):
            text, verdict, _, work = line.replace(":", "").replace(",", "").split()
            reply = self.output("hedgerow", "insert", "typed", str(position), text[-1])
            self.assertRegex(reply, rf"^{verdict} .*\bwork {work}\b")
            verdicts.append(verdict)
        self.assertEqual(verdicts, ["valid", *5 * ["invalid"], "valid"])


if __name__ == "__main__":
    unittest.main()
