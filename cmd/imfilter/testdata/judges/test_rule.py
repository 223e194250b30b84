"""After blur -sigma 0, a reader sees the same samples and meaning, or a warning has named what is gone."""

from pathlib import Path
from random import Random

from command import INPUTS, SAMPLES, CommandTest
from samples import KINDS

DRAWS = 8

# The facts that may change after a warning with these words.
EXCUSES = {
    "mask": ["mask"],
    "other files of the OME set": ["OME", "series", *SAMPLES],
}


class Rule(CommandTest):
    def check(self, source: Path) -> None:
        result = self.folder / f"out-{source.name}"
        run = self.call("blur -sigma 0", source, result)
        said = run.stderr.replace(source.name, "")
        if run.returncode != 0 and "ImageDepth" in said:
            return  # a volume in one directory may be refused by name
        self.assertEqual(run.returncode, 0, said)
        excused = [fact for words, facts in EXCUSES.items() if words in said for fact in facts]
        self.assert_unchanged(source, result, *excused)
        self.assertNotIn(b"STATISTICS_", result.read_bytes())

    def test_the_same_or_a_warning(self) -> None:
        sources = sorted(INPUTS.glob("*.tif"))
        self.assertGreater(len(sources), 20)
        for draw in KINDS:
            for seed in range(DRAWS):
                sources.append(self.folder / f"{draw.__name__}-{seed}.tif")
                draw(Random(sources[-1].name), sources[-1])
        for source in sources:
            with self.subTest(source.name):
                self.check(source)
