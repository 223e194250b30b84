"""Runs imfilter for a test, in a folder of the test's own."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from readers import changes

INPUTS = Path(__file__).resolve().parent.parent / "inputs"
SAMPLES = ("samples", "samples of series", "samples in ImageJ")


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, command: str, *paths: Path) -> "subprocess.CompletedProcess[str]":
        arguments = [os.environ["IMFILTER_PROGRAM"], *command.split(), *map(str, paths)]
        return subprocess.run(arguments, capture_output=True, encoding="utf-8", timeout=60, check=False)

    def filtered(self, command: str, source: Path, name: str = "") -> Path:
        """The result of a command that must succeed without a warning."""
        result = self.folder / (name or "out-" + source.name)
        run = self.call(command, source, result)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        return result

    def filtered_alike(self, command: str, source: Path) -> Path:
        """The result must also mean what the source does, whatever its samples are."""
        result = self.filtered(command, source)
        self.assert_unchanged(source, result, *SAMPLES)
        return result

    def assert_unchanged(self, source: Path, result: Path, *but_for: str) -> None:
        changed = [f"{name}: {how}" for name, how in changes(source, result).items() if name not in but_for]
        if changed:
            self.fail("\n".join(changed))
