"""Runs clang-tidy on the folders of the named files, one unit to a folder.

Most of clang-tidy's time goes to library headers, so a folder's files are
included into one unit that parses them once. Files whose local names clash
are split into smaller units. A clean unit is remembered by the content of all
that it includes, under a key that does not depend on the checkout's place.
"""

import argparse
import concurrent.futures
import dataclasses
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONFIG = ROOT / ".clang-tidy"


@dataclasses.dataclass
class Unit:
    compiler: str
    flags: list[str]
    files: list[Path]


def compile_commands(build: Path) -> dict[Path, list[str]]:
    """Each source's compiler with the flags that affect its meaning."""
    commands = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        compiler, *words = shlex.split(entry["command"])
        flags = [
            word
            for before, word in zip([""] + words, words)
            if before == "-isystem" or word.startswith(("-D", "-I", "-isystem", "-std"))
        ]
        source = Path(entry["file"])
        members = [entry["file"]]
        if source.parent.name == "Unity":
            members = re.findall(r'#include "(.*)"', source.read_text())
        for member in members:
            commands[Path(member).resolve()] = [compiler] + flags
    return commands


def folder_unit(folder: Path, commands: dict[Path, list[str]]) -> Unit:
    sources = sorted(folder.glob("*.cc"))
    for source in sources:
        if source not in commands:
            sys.exit(f"{source.relative_to(ROOT)} is in no CMake target")
    # A folder of headers borrows the flags of the sources above or below it.
    near = folder
    while not sources and not any(near in source.parents for source in commands):
        near = near.parent
    lenders = sources or sorted(source for source in commands if near in source.parents)
    flags: list[str] = []
    for command in dict.fromkeys(tuple(commands[source]) for source in lenders):
        flags += command[1:]
    return Unit(commands[lenders[0]][0], flags, sorted(folder.glob("*.h")) + sources)


class Linter:
    def __init__(self, cache: Path) -> None:
        self.cache = cache
        version = subprocess.check_output(["clang-tidy", "--version"]).split(b"Host CPU")[0]
        self.setup = version + CONFIG.read_bytes() + Path(__file__).read_bytes()

    def key(self, unit: Unit, source: str) -> str:
        rule = subprocess.run(
            [unit.compiler, *unit.flags, "-M", "-MG", source], capture_output=True, text=True
        ).stdout
        included = [Path(word) for word in shlex.split(rule.replace("\\\n", " "))[2:]]
        digest = hashlib.sha256(self.setup)
        digest.update(" ".join(unit.flags).replace(str(ROOT), "").encode())
        for path in unit.files + included:
            digest.update(str(path).replace(str(ROOT), "").encode())
            digest.update(hashlib.sha256(path.read_bytes() if path.exists() else b"").digest())
        return digest.hexdigest()

    def check(self, unit: Unit) -> str:
        """The findings; empty if there are none."""
        with tempfile.NamedTemporaryFile("w", suffix=".cc") as source:
            source.writelines(f'#include "{file}"  // NOLINT\n' for file in unit.files)
            source.flush()
            stamp = self.cache / self.key(unit, source.name)
            if stamp.exists():
                return ""
            findings = self.analyse(unit, source.name)
        if not findings:
            stamp.touch()
        return findings

    def analyse(self, unit: Unit, source: str) -> str:
        began = time.monotonic()
        result = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={CONFIG}", source, "--", *unit.flags],
            capture_output=True,
            text=True,
        )
        folder = unit.files[0].parent.relative_to(ROOT)
        print(f"clang-tidy {folder}: {time.monotonic() - began:.0f} s", flush=True)
        if result.returncode == 0:
            return ""
        if "[clang-diagnostic-error]" in result.stdout:
            # Set apart the files that did not compile beside the others.
            erring = set(re.findall(r"^(\S+):\d+:\d+: .*diagnostic-error", result.stdout, re.M))
            apart = [file for file in unit.files if str(file) in erring]
            if len(apart) == len(unit.files):
                apart = apart[: len(apart) // 2]
            rest = [file for file in unit.files if file not in apart]
            if apart:
                print(f"  apart, at a cost: {' '.join(file.name for file in apart)}", flush=True)
                parts = (dataclasses.replace(unit, files=files) for files in (rest, apart))
                return "".join(self.check(part) for part in parts)
        return result.stdout or result.stderr or f"clang-tidy failed on {folder}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    commands = compile_commands(arguments.build)
    folders = sorted({file.resolve().parent for file in arguments.files})
    units = [folder_unit(folder, commands) for folder in folders]
    linter = Linter(arguments.cache)
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(linter.check, units))
    print(findings.replace(f"{ROOT}/", ""), end="")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
