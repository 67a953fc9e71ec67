"""Records which figures have a test of their numbers, in whichever file of this folder."""

from importlib import import_module
from pathlib import Path

_TESTED = set()


def shows(figure):
    """Marks the test of a figure's numbers."""
    _TESTED.add(figure)
    return lambda test: test


def figures_with_a_test():
    for path in Path(__file__).parent.glob("test_*.py"):
        import_module(f"figures.{path.stem}")
    return _TESTED
