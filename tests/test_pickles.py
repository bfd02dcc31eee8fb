import base64
import json
import pickle
import pickletools
import re

import pytest
from sage.all import dumps, loads
from stored_examples import examples, outcomes
from support import ROOT

import sage_kmn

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
        return re.sub(r"\d+\.\d+ s|(?<=the exceptional type).*", "", str(thing))

    for name, thing in outcomes().items():
        assert str(loads(dumps(thing))) == str(thing)
        assert without_times_and_advice(
            loads(base64.b64decode(RELEASED[name]))
        ) == without_times_and_advice(thing)
        assert not any(reference.startswith("sage_kmn.") for reference in named_in(thing))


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
