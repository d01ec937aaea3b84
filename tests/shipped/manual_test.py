"""The man pages and the completion that scripts/manual.py writes."""

import gzip
import re
import sys
import unittest

from harness import BUILD, SOURCE, Case

OPTION = re.compile(r"(?<![-\w])--[a-z][-a-z]*")


class ManualTest(Case):
    def setUp(self) -> None:
        super().setUp()
        programs = BUILD / "bin/hedgerow", BUILD / "bin/hedgerowd"
        self.output(sys.executable, SOURCE / "scripts/manual.py", "--output=.", *programs)

    def complete(self, line: str) -> list[str]:
        script = """source completions/hedgerow; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            compopt() { echo "($2)"; }; _hedgerow; printf '%s\\n' "${COMPREPLY[@]}" """
        words = re.sub("([=:])", r" \1 ", line).split(" ")
        offers = self.output("bash", "-c", script, "bash", *words)
        return [offer for offer in offers.splitlines() if offer]

    def test_each_command_has_a_page_and_completion_with_all_its_options(self) -> None:
        listed = self.output("hedgerow", "--help").split("Commands:\n")[1].split("\n\n")[0]
        names = re.findall(r"^  ([a-z][-a-z ]*?) +[A-Z]", listed, re.M)
        self.assertEqual(len(names), len(listed.splitlines()))
        for command in ["hedgerowd", "hedgerow", *(f"hedgerow {name}" for name in names)]:
            with self.subTest(command):
                text = self.output(*command.split(), "--help")
                options = set(OPTION.findall(" ".join(re.findall(r"^  (-\S+)", text, re.M))))
                self.assertEqual(set(self.complete(f"{command} --")), options)
                path = self.folder / f"man1/{command.replace(' ', '-')}.1.gz"
                page = gzip.decompress(path.read_bytes()).decode().replace(r"\-", "-")
                terms = " ".join(re.findall(r"^\.TP\n\\fB(.*)", page, re.M))
                self.assertEqual(set(OPTION.findall(terms)), options)
                self.assertIn(".EX\nhedgerow", page)

    def test_completes_commands_choices_and_paths(self) -> None:
        for line, offers in {
            "hedgerow exp": ["export", "explain"],
            "hedgerow --json --server localhost:1 lan": ["language"],
            "hedgerow language re": ["remove"],
            "hedgerow load book --algorithm r": ["rope"],
            "hedgerow load book --algorithm=r": ["rope"],
            "hedgerow load --epsilon 0.5 book ": ["(default)"],
            "hedgerow load book book.xml ": [],
            "hedgerow check --allow ": ["(dirnames)"],
            "hedgerowd --log-level w": ["warn"],
        }.items():
            self.assertEqual(self.complete(line), offers, line)

    def test_completes_the_names_on_the_server(self) -> None:
        address = self.serve()
        self.output("hedgerow", "language", "add", "json", SOURCE / "examples/languages/json.abnf")
        for name in "hazel", "holly bush", "yew":
            self.output("hedgerow", "create", name, "--language", "json")
        self.assertEqual(self.complete("hedgerow query h"), ["hazel", r"holly\ bush"])
        self.assertEqual(self.complete("hedgerow create new --language "), ["json"])
        del self.variables["HEDGEROW_SERVER"]
        self.assertEqual(self.complete(f"hedgerow --server {address} drop y"), ["yew"])


if __name__ == "__main__":
    unittest.main()
