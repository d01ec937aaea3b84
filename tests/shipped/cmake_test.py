"""Hedgerow inside other CMake projects: installed, and as a part."""

import json
import unittest

from harness import BUILD, SOURCE, Case

# It found Protobuf and gRPC first, and has targets with names that Hedgerow's own build uses.
HOST_PROJECT = f"""
cmake_minimum_required(VERSION 3.25)
project(Host LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 14)
enable_testing()
find_package(Protobuf REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET gpr)
foreach(name base client core fuzzer hedgerow package proto server xml_test example_client)
  add_custom_target(${{name}})
endforeach()
include(FetchContent)
FetchContent_Declare(Hedgerow SOURCE_DIR [[{SOURCE}]])
FetchContent_MakeAvailable(Hedgerow)
foreach(part client core)
  file(TOUCH ${{part}}_user.cc)
  add_executable(${{part}}_user ${{part}}_user.cc)
  target_link_libraries(${{part}}_user PRIVATE Hedgerow::${{part}})
endforeach()
"""


class CMakeTest(Case):
    def install(self) -> None:
        """Into a folder that then moves, so that no path to it can be built in."""
        self.output("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        (self.folder / "first").rename(self.folder / "prefix")
        self.variables["CMAKE_PREFIX_PATH"] = str(self.folder / "prefix")

    def test_the_installed_examples_build_with_find_package_and_run(self) -> None:
        self.install()
        self.output("cmake", "-GNinja", "-Sprefix/share/hedgerow/examples/cpp", "-Bbuild")
        self.output("cmake", "--build", "build")
        self.assertIn("two items: valid", self.output("build/example_client", self.serve()))
        self.assertIn("1+(2+3): valid", self.output("build/example_embed"))

    def test_the_core_is_found_without_grpc(self) -> None:
        self.install()
        project = "cmake_minimum_required(VERSION 3.25)\nproject(Host LANGUAGES CXX)\n"
        for component, status in ("core", 0), ("client", 1), ("hedge", 1):
            (self.folder / "CMakeLists.txt").write_text(
                f"{project}find_package(Hedgerow 0.1 REQUIRED COMPONENTS {component})"
            )
            without = "-DCMAKE_DISABLE_FIND_PACKAGE_Protobuf=ON"
            done = self.attempt("cmake", "-GNinja", "-Bbuild", without)
            self.assertEqual(done.returncode, status, done.stderr)

    def test_as_a_part_it_brings_cpp20_and_forces_nothing_else(self) -> None:
        (self.folder / "CMakeLists.txt").write_text(HOST_PROJECT)
        self.output("cmake", "-GNinja", "-Bbuild", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        entries = json.loads((self.folder / "build/compile_commands.json").read_text())
        self.assertEqual(sum(entry["file"].endswith("_user.cc") for entry in entries), 2)
        for entry in entries:
            self.assertIn("++20 ", entry["command"])
            self.assertNotRegex(entry["command"], " -(Werror|Wall|O2|DNDEBUG) ")
            self.assertNotRegex(entry["file"].removeprefix(str(SOURCE)), "^/(tests|server)/")
            if entry["file"].endswith("_user.cc"):
                self.assertNotRegex(entry["command"], " -(w |I|-param)")
        self.assertIn("Total Tests: 0", self.output("ctest", "--test-dir", "build", "-N"))
        self.output("cmake", "--install", "build", "--prefix", "prefix")
        self.assertFalse((self.folder / "prefix").exists())


if __name__ == "__main__":
    unittest.main()
