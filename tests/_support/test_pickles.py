import base64
import json
import pickle
import pickletools
import re

import pytest
from sage.all import dumps, loads
from stored_examples import (
    examples,
    examples_of_0_3,
    examples_of_0_4,
    later_examples,
    later_outcomes,
    outcomes,
    outcomes_of_0_3,
    outcomes_of_0_4,
)
from support import ROOT

import sage_kmn
from sage_kmn.dropins import IntegrableRepresentation

RELEASED = json.loads((ROOT / "tests/data/pickles_format_1.json").read_text())
EXAMPLES = examples()


def named_in(thing):
    operations = pickletools.genops(pickle.dumps(thing, protocol=2))
    return {name for operation, name, _ in operations if operation.name == "GLOBAL"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_round_trip_and_released_pickles(name):
    thing = EXAMPLES[name]
    for copy in (loads(dumps(thing)), loads(base64.b64decode(RELEASED[name]))):
        assert copy == thing and hash(copy) == hash(thing)
    assert not any(reference.startswith("sage_kmn.") for reference in named_in(thing))


def test_outcomes_open_whole():
    def without_times_and_advice(thing):
        return re.sub(r"\d+\.\d+ s|(?<=refused: ).*(\n    .*)*", "", str(thing))

    for name, thing in outcomes().items():
        assert str(loads(dumps(thing))) == str(thing)
        opened = loads(base64.b64decode(RELEASED[name]))
        if name == "sweep":  # Its second type had no closed form when this was stored.
            assert [report.status for report in opened] == ["refused", "ok"]
            opened, thing = [*opened][1], next(iter(thing))
        assert without_times_and_advice(opened) == without_times_and_advice(thing)
        assert not any(reference.startswith("sage_kmn.") for reference in named_in(thing))


def test_the_later_kinds_open_whole():
    stored = json.loads((ROOT / "tests/data/pickles_format_1_more_kinds.json").read_text())
    opened = {name: loads(base64.b64decode(text)) for name, text in stored.items()}
    for name, thing in later_examples().items():
        assert opened[name] == thing == loads(dumps(thing)) and str(opened[name]) == str(thing)
    for name in ("automaton", "periodic automaton"):
        fresh = later_examples()[name]
        for S in (fresh, opened[name]):
            S.evolve(2)
        assert (opened[name].states_array() == fresh.states_array()).all()
    assert (opened["proof"].ok, str(opened["proof"].offset)) == (True, "l")
    assert opened["proof"].smtlib()[0].endswith("(check-sat)\n")
    assert opened["refutation"].counterexample.b1 in sage_kmn.PerfectCrystal("A1~", 1)
    assert (opened["rigged report"].pairs, opened["rigged report"].crystals[0].r()) == (20, 2)
    for thing in [*later_examples().values(), *later_outcomes().values()]:
        assert all(not n.startswith("sage_kmn.") or ".dropins " in n for n in named_in(thing))


def test_the_kinds_of_version_0_3_open_whole():
    stored = json.loads((ROOT / "tests/data/pickles_format_1_version_0_3.json").read_text())
    opened = {name: loads(base64.b64decode(text)) for name, text in stored.items()}
    for name, thing in examples_of_0_3().items():
        assert opened[name] == thing == loads(dumps(thing)) and type(opened[name]) is type(thing)
        assert all(not n.startswith("sage_kmn.") or ".dropins " in n for n in named_in(thing))
    assert opened["sums"][[0, 0, 0, 6]] == 1 and opened["restricted sums"]["2*L0 + L1"]
    for name, proof in outcomes_of_0_3().items():
        assert str(opened[name]).splitlines()[0] == str(proof).splitlines()[0]
        assert opened[name].smtlib()[0].endswith("(check-sat)\n")
    assert opened["refutation of R"].counterexample.b2.parent() is sage_kmn.PerfectCrystal("A1~", 1)


def test_the_kinds_of_version_0_4_open_whole():
    stored = json.loads((ROOT / "tests/data/pickles_format_1_version_0_4.json").read_text())
    opened = {name: loads(base64.b64decode(text)) for name, text in stored.items()}
    for name, thing in examples_of_0_4().items():
        assert opened[name] == thing == loads(dumps(thing)) and str(opened[name]) == str(thing)
        assert all(not n.startswith("sage_kmn.") or ".dropins " in n for n in named_in(thing))
    for name, thing in outcomes_of_0_4().items():
        assert str(opened[name]).splitlines()[0] == str(thing).splitlines()[0]
    assert "likely cause" in str(opened["report on two widths"])


def test_the_drop_in_representation_is_stored_by_its_weight():
    V = IntegrableRepresentation(sage_kmn.AffineCharacter("G2~", "L0").highest_weight())
    assert loads(dumps(V)) is V
    assert "sage_kmn.dropins IntegrableRepresentation" in named_in(V)


def test_an_element_is_its_type_width_and_coordinates():
    b = EXAMPLES["element"]
    bare = pickle.dumps(b)
    b.parent().energy(b, b)
    b.parent().isomorphism()
    assert pickle.dumps(b) == bare and len(bare) < 100
    assert named_in(b) == {"sage_kmn CoordinateCrystal"}


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="upgrade"):
        sage_kmn._restore("product", 2, [])
