"""Every message can be put into words, has a code of its own, and is explained in the manual."""

import ast
import inspect
import pickle
import re
from collections import Counter

import pytest
from helpers import ROOT
from messages.examples import SECRET, examples, parameter_types

from screening.messages import catalogue
from screening.messages.base import Message
from screening.messages.general import CallersError, Stored
from screening.messages.private import disclosed, private_values

PHRASES = [kind for kind in catalogue.phrases() if kind not in (Stored, CallersError)]
MESSAGES = [kind for kind in PHRASES if issubclass(kind, Message)]
# What a parameter looks like when it was printed as Python prints it.
UNWORDED = re.compile(r"\bNone\b(?! of)|\bnan\b|\('|',\)|\['|Private\(|object at|\.\.(?!\.)|  ")
# SQL such as f"FROM evidence.{table}" is no sentence.
SENTENCE_END = re.compile(r"\b(?!FROM )\w+ \w+\.( [A-Z]|$)")


def name_of(kind):
    return f"{kind.__module__.removeprefix('screening.messages.')}.{kind.__name__}"


@pytest.mark.parametrize("kind", PHRASES, ids=name_of)
def test_every_message_is_put_into_words(kind):
    for example in examples(kind):
        text = str(example)
        assert text and text == text.strip()
        assert not UNWORDED.search(text), text
        assert not isinstance(example, Message) or re.search(r'[.?][")]?$', text), text
        assert SECRET not in f"{text} {example!r}" and SECRET.encode() not in pickle.dumps(example)
        assert not any(private_values(disclosed(example)))


@pytest.mark.parametrize("kind", PHRASES, ids=name_of)
def test_every_parameter_bears_on_the_words(kind):
    made = [disclosed(example) for example in [*examples(kind), *examples(kind, first_number=20)]]
    for name in parameter_types(kind):
        values = [example.parameters[name] for example in made]
        assert any(len({str(one.replace(**{name: value})) for value in values}) > 1 for one in made), name


@pytest.mark.parametrize("kind", MESSAGES, ids=name_of)
def test_every_message_has_a_code_a_meaning_and_a_remedy(kind):
    assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", vars(kind)["code"])
    meaning, remedy = inspect.cleandoc(kind.__doc__).split("\n\n")
    assert meaning.endswith(".") and remedy.endswith(".") and "|" not in kind.__doc__
    assert kind.merged_by in (None, *parameter_types(kind))


def test_no_two_messages_share_a_code():
    assert [code for code, times in Counter(kind.code for kind in MESSAGES).items() if times > 1] == []


def names_used(nodes):
    """The names that the code reads, as `Name` or as `module.Name`. An import alone is no use."""
    read = (node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Load))
    return {getattr(node, "id", None) or getattr(node, "attr", None) for node in read}


def names_for(kind):
    """The name of the class, and of any constant in its module that is an instance of it."""
    constants = [name for name, value in vars(inspect.getmodule(kind)).items() if type(value) is kind]
    return {kind.__name__, *constants}


def test_every_message_is_used_by_the_source():
    used = set()
    for path in (ROOT / "screening").rglob("*.py"):
        if not path.is_relative_to(ROOT / "screening" / "messages"):
            used |= names_used(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    assert [kind.code for kind in MESSAGES if used.isdisjoint(names_for(kind))] == []


@pytest.mark.parametrize("package", ["analysis", "reading", "settings", "stats", "storage"])
def test_no_sentence_is_written_outside_the_messages(package):
    sentences = []
    for path in (ROOT / "screening" / package).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and node not in docstrings and SENTENCE_END.search(node.value):
                sentences.append(f"{path.name}: {node.value}")
    assert sentences == []
