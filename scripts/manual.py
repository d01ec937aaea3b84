"""Writes man pages and bash completion from the programs' own --help.

So neither can name a command or an option that the programs lack, or miss one.
"""

import argparse
import dataclasses
import gzip
import re
import shlex
import subprocess
from pathlib import Path

COMPLETION = Path(__file__).with_name("completion.bash")
HEADING = re.compile(r"[A-Z][\w ]*:")
# "-h,--help", "--listen HOST:PORT=127.0.0.1:7411", "--token-file FILE Needs: ..." or "DOC".
TERM = re.compile(r"(?P<names>[-\w,|:]+)(?: (?P<value>[A-Z][A-Z_:,.|]*)(?![a-z]))?(?P<rest>.*)")
ALIGNED = 30  # The column at which CLI11 starts a description.


@dataclasses.dataclass
class Entry:
    """A command, an argument or an option."""

    names: list[str]
    value: str = ""
    text: str = ""
    choices: list[str] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Help:
    words: list[str]  # The program's name and the command's.
    summary: str
    usage: str
    lists: dict[str, list[Entry]]
    paragraphs: list[str]
    examples: list[str]

    def entries(self) -> list[Entry]:
        return [entry for title in self.lists if title != "Commands" for entry in self.lists[title]]

    def page_name(self) -> str:
        return "-".join(self.words)


def parse_command(line: str) -> Entry:
    name, text = re.split(r" (?=[A-Z])", line.strip(), maxsplit=1)
    return Entry([name.strip()], text=text)


def parse_parameter(line: str) -> Entry:
    term = TERM.fullmatch(line.strip())
    if not term:
        raise ValueError(f"cannot read this line of help: {line}")
    value, rest = (term["value"] or "").rstrip(":"), term["rest"]
    entry = Entry(term["names"].split(","), "" if value == "REQUIRED" else value)
    notes = []
    if choices := re.match(r"\{(.*?)\}", rest):
        entry.choices, rest = choices[1].split(","), rest[choices.end():]
        notes.append(f"One of {', '.join(entry.choices)}")
    if default := re.match(r"=(\S+(?: [KMGT]iB)?)", rest):
        rest = rest[default.end():]
        notes.append(f"Default: {default[1]}")
    while relation := re.match(r" (?:REQUIRED|(?:Needs|Excludes):(?: --\S+)+)", rest):
        rest = rest[relation.end():]
        notes.append(relation[0].strip().capitalize())
    entry.text = ". ".join(filter(None, [rest.strip(), *notes]))
    return entry


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, encoding="utf-8")


def read_help(program: Path, command: list[str]) -> Help:
    summary, usage, *lines = output_of(program, *command, "--help").splitlines()
    if not usage.startswith("Usage: "):
        raise ValueError(f"the second line of help is not the usage: {usage}")
    page = Help([program.name, *command], summary, usage.removeprefix("Usage: "), {}, [""], [])
    title = ""
    for line in lines:
        if re.search(r"Examples?:$", line):
            title = "Example"
        elif HEADING.fullmatch(line):
            title = line[:-1]
            page.lists[title] = []
        elif not line.startswith(" "):
            title = ""
            if line:
                page.paragraphs[-1] += f"{line}\n"
            else:
                page.paragraphs.append("")
        elif title == "Example":
            page.examples.append(line.strip())
        elif line.startswith(" " * ALIGNED):
            entry = page.lists[title][-1]
            entry.text = ". ".join(filter(None, [line.strip(), entry.text]))
        else:
            parse = parse_command if title == "Commands" else parse_parameter
            page.lists[title].append(parse(line))
    return page


def roff(text: str) -> str:
    for plain, escaped in ("\\", r"\e"), ("-", r"\-"), ("'", r"\(aq"), ("`", r"\(ga"):
        text = text.replace(plain, escaped)
    text = re.sub(r"[^\0-~]", lambda match: f"\\[u{ord(match[0]):04X}]", text)
    return re.sub(r"^\.", r"\\&.", text.strip(), flags=re.M)


def man_page(page: Help, version: str, related: list[str]) -> str:
    name = page.page_name()
    lines = [f'.TH {roff(name.upper())} 1 "" "Hedgerow {version}" "Hedgerow manual"', ".nh"]
    lines += [".ad l", ".SH NAME", f"{roff(name)} \\- {roff(page.summary.rstrip('.'))}"]
    lines += [".SH SYNOPSIS", roff(page.usage)]
    for title, entries in page.lists.items():
        lines.append(f".SH {'ARGUMENTS' if title == 'Positionals' else title.upper()}")
        for entry in entries:
            value = f" \\fI{roff(entry.value)}\\fR" if entry.value else ""
            lines += [".TP", f"\\fB{roff(', '.join(entry.names))}\\fR{value}", roff(entry.text)]
    if paragraphs := [roff(paragraph) for paragraph in page.paragraphs if paragraph]:
        lines += [".SH NOTES", "\n.PP\n".join(paragraphs)]
    lines += [".SH EXAMPLE", ".EX", *map(roff, page.examples), ".EE", ".SH SEE ALSO"]
    lines.append(",\n".join(f"\\fB{roff(other)}\\fR(1)" for other in related if other != name))
    lines += [".PP", "The manual is in /usr/share/doc/hedgerow; begin with tutorial.md."]
    return "\n".join(lines) + "\n"


def completion(pages: list[Help]) -> str:
    """The tables that completion.bash describes, and then that file."""
    tables: dict[str, dict[str, list[str]]] = {
        name: {} for name in ("commands", "options", "arguments", "values", "choices")
    }
    for page in pages:
        for depth in range(1, len(page.words)):
            members = tables["commands"].setdefault(" ".join(page.words[:depth]), [])
            if page.words[depth] not in members:
                members.append(page.words[depth])
        command = " ".join(page.words)
        for entry in page.entries():
            name = entry.names[-1]
            table = tables["options" if name.startswith("-") else "arguments"]
            table.setdefault(command, []).append(name)
            if entry.value and name.startswith("-"):
                tables["values"][f"{command} {name}"] = [entry.value]
            if choices := entry.choices or listed_in(entry.text):
                tables["choices"][f"{command} {name}"] = choices
    text = "# Written from the programs' --help by Hedgerow's scripts/manual.py.\n"
    for name, table in tables.items():
        text += f"declare -gA _hedgerow_{name}=(\n"
        for key, words in table.items():
            text += f"  [{shlex.quote(key)}]={shlex.quote(' '.join(words))}\n"
        text += ")\n"
    return text + COMPLETION.read_text()


def listed_in(text: str) -> list[str]:
    """The words of a description that is just a list: "a (default), b or c"."""
    words = re.split(r", | or ", re.sub(r" \(.*?\)", "", text))
    is_list = len(words) > 1 and all(re.fullmatch(r"[a-z][-a-z]*", word) for word in words)
    return words if is_list else []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("programs", type=Path, nargs="+")
    arguments = parser.parse_args()
    man, completions = arguments.output / "man1", arguments.output / "completions"
    for folder in man, completions:
        folder.mkdir(parents=True, exist_ok=True)

    names = [program.name for program in arguments.programs]
    all_pages = []
    for program in arguments.programs:
        version = output_of(program, "--version").split()[-1]
        overview = read_help(program, [])
        commands = [entry.names[0].split() for entry in overview.lists.get("Commands", [])]
        pages = [overview, *(read_help(program, command) for command in commands)]
        for page in pages:
            members = [member.page_name() for member in pages[1:]] if page is overview else []
            text = man_page(page, version, names + members)
            (man / f"{page.page_name()}.1.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
        all_pages += pages
    # bash-completion looks for a file by the name of each program.
    for name in names:
        (completions / name).write_text(f"{completion(all_pages)}complete -F _hedgerow {name}\n")


if __name__ == "__main__":
    main()
