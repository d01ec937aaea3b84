"""The tutorial's commands print what the tutorial says."""

import unittest

from harness import SOURCE, Case

RUNNER = SOURCE / "tests/shipped/tutorial.sh"
PAGE = SOURCE / "docs/tutorial.md"


class TutorialTest(Case):
    def test_every_command_prints_what_the_page_says(self) -> None:
        self.serve()
        commands = PAGE.read_text().count("\n$ ")
        self.assertRegex(self.output(RUNNER, PAGE, SOURCE), f"^{commands} commands")

    def test_a_wrong_verdict_on_the_page_fails(self) -> None:
        for right, wrong in ("invalid", "valid"), ("valid", "invalid"):
            self.serve()
            page = self.folder / "wrong.md"
            page.write_text(
                PAGE.read_text().replace(f"\n{right} at revision 2 ", f"\n{wrong} at revision 2 ")
            )
            done = self.attempt(RUNNER, page, SOURCE)
            self.assertEqual(done.returncode, 1)
            self.assertIn(f"The page has:\n{wrong} at revision 2", done.stderr)


if __name__ == "__main__":
    unittest.main()
