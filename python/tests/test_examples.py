import runpy
from pathlib import Path

import pytest

# test_theory.py runs the one that draws a figure.
EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))
EXAMPLES = [example for example in EXAMPLES if example.name != "paper_figure.py"]
WORDS = {"object_store.py": "Reed-Solomon fetches 10", "paper_example_2.py": "p3 and p4 are back"}


@pytest.mark.parametrize("example", EXAMPLES, ids=[example.name for example in EXAMPLES])
def test_the_examples_run(example: Path, capsys: pytest.CaptureFixture[str]) -> None:
    """Each example checks its own result, and raises if that is wrong."""
    runpy.run_path(str(example), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed and WORDS.get(example.name, "") in printed
