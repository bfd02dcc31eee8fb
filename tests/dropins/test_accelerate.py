"""Sage's own calls under ``accelerate``. With ``check=True`` Sage is the oracle of every call."""

import importlib
import json
import pickle
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    Integer,
    KostkaFoulkesPolynomial,
    Partitions,
    RiggedConfigurations,
    RootSystem,
    WeylCharacterRing,
    crystals,
    tensor,
)
from sage.categories.loop_crystals import LocalEnergyFunction
from sage.combinat.root_system.integrable_representations import IntegrableRepresentation
from sage.dynamics.cellular_automata.solitons import (
    PeriodicSolitonCellularAutomata,
    SolitonCellularAutomata,
)
from support import KR, ROOT, failing_examples, run_python, sage_type

import sage_kmn as kmn
from sage_kmn.adapters.sage_methods import default_tensor_order
from sage_kmn.dropins.table import PATCHES
from sage_kmn.formulas.pairs import Pair

PRODUCTS = [
    (("A", 3, 1), (2, 2), (1, 2)),
    (("B", 3, 1), (3, 1), (1, 1)),
    (("B", 2, 1), (2, 2), (1, 1)),
    (("C", 2, 1), (2, 1), (1, 2)),
    (("C", 2, 1), (1, 1), (1, 3)),
    (("D", 4, 1), (4, 1), (2, 1)),
    (("A", 4, 2), (2, 1), (1, 1)),
    (("A", 3, 2), (2, 1), (1, 2)),
    (("D", 3, 2), (2, 1), (1, 1)),
    ("A4^2*", (2, 1), (1, 2)),
    (("D", 4, 3), (1, 1), (1, 2)),
    (("E", 6, 1), (1, 1), (6, 1)),
]


def forget(thing, name):
    """Drop one of Sage's cached methods from an object, so that the next call is a first one."""
    vars(thing).pop(name, None)


def only_ours(switch, *names):
    counts = switch.counts()
    return all(counts[name][0] and not counts[name][1] for name in names)


@pytest.mark.parametrize(("ct", "first", "second"), PRODUCTS, ids=str)
def test_crystals_and_their_products(ct, first, second):
    K, K2 = (KR(sage_type(ct), *shape) for shape in (first, second))
    R, T = K.R_matrix(K2), tensor([K, K2])  # These exist before the switch.
    forget(K, "b_sharp"), forget(T, "classically_highest_weight_vectors")
    with kmn.accelerate(check=True) as switch:
        for b in [*K, *K2]:
            b.e(0), b.f(0), b.epsilon(0), b.phi(0)
        K.b_sharp(), K2.b_sharp(), K2.list()[-1].energy_function()
        K.maximal_vector(), K2.maximal_vector()
        for x in T.classically_highest_weight_vectors():
            R(x), K.local_energy_function(K2)(x), LocalEnergyFunction(K, K2, 3)(x)
            x.energy_function(), x.energy_function("definition")
        tensor([K2, K, K]).classically_highest_weight_vectors()
        T.one_dimensional_configuration_sum()
        if "*" not in ct:  # There Sage's grading is no oracle.
            tensor([K]).one_dimensional_configuration_sum(ZZ["t"].gen() + 1, False)
    names = "R_matrix", "local_energy_function", "energy_function"
    assert only_ours(switch, *names, "one_dimensional_configuration_sum")
    assert ct[0] == "E" or ct[-1] == 3 or only_ours(switch, "e0", "f0", "epsilon0", "b_sharp")


@pytest.mark.parametrize(
    ("ct", "shapes"),
    [(ct, shapes) for ct, *shapes in PRODUCTS[:-1]] + [(("G", 2, 1), [(2, 1), (1, 1)])],
    ids=str,
)
def test_the_fermionic_formula_with_all_its_arguments(ct, shapes):
    RC = RiggedConfigurations(sage_type(ct), shapes)
    La = RC.weight_lattice_realization().classical().fundamental_weights()
    with kmn.accelerate(check=True) as switch:
        for weight in (0, La[1], La[2] - La[1], La[2] + La[1], 9 * La[1], None):
            RC.fermionic_formula(only_highest_weight=True, weight=weight)
            if "*" not in ct:  # There Sage's operators can bring in floats, and it raises.
                RC.fermionic_formula(ZZ["t"].gen(), weight=weight)
        RC.fermionic_formula(QQ(2), True)
    assert only_ours(switch, "fermionic_formula")


def test_the_whole_fermionic_formula_where_sage_raises():
    ct, shapes, q, expected = sage_type("A4^2*"), [(2, 1), (1, 2)], QQ["q"].gen(), Counter()
    for x in tensor([KR(ct, *shape) for shape in shapes]):
        weight = x.phi(1) - x.epsilon(1), x.phi(2) - x.epsilon(2)
        expected[weight] += q ** x.energy_function("definition")
    with kmn.accelerate():
        found = RiggedConfigurations(ct, shapes).fermionic_formula()
    assert {(weight[1], weight[2]): c for weight, c in found} == expected


def test_kostka_foulkes_polynomials():
    with kmn.accelerate(check=True) as switch:
        for mu, nu in product(Partitions(6), repeat=2):
            KostkaFoulkesPolynomial(mu, nu), KostkaFoulkesPolynomial(list(mu), list(nu), ZZ(-1))
        assert KostkaFoulkesPolynomial([2, 1], [1, 1, 1], SR.var("t")).degree(SR.var("t")) == 2
    assert switch.counts() == {"KostkaFoulkesPolynomial": (220, 23)}


@pytest.mark.parametrize("ct", ["A2~", "B3~", "C2~", "G2~", ["A", 4, 2], ["A", 5, 2], ["D", 4, 3]])
@pytest.mark.parametrize("space", ["weight_lattice", "weight_space"])
def test_representations(ct, space):
    L = getattr(RootSystem(ct), space)(extended=True)
    La, alpha = L.fundamental_weights(), L.simple_roots()
    with kmn.accelerate(check=True) as switch:
        V = IntegrableRepresentation(La[0] + La[1 + (space == "weight_space")])
        V.strings(2), V.dominant_maximal_weights(), V.string(V.highest_weight() + L.null_root(), 3)
        for n in product(range(2), repeat=len(alpha)):
            V.m(n), V.mult(V.to_weight(n))
        V.branch(depth=1)
    assert type(V) is IntegrableRepresentation and not any(b for _, b in switch.counts().values())


def test_a_representation_made_meanwhile_is_sages():
    La = RootSystem("C3~").weight_lattice(extended=True).fundamental_weights()
    with kmn.accelerate() as switch:
        V, U = IntegrableRepresentation(La[3]), IntegrableRepresentation(La[2])
        found = V.strings(3), V.branch(1, WeylCharacterRing("A1xC2", style="coroots"), depth=1)
        assert U.coxeter_number() == 6 and not hasattr(V, "nothing")
    assert found == (
        V.strings(3),
        V.branch(1, WeylCharacterRing("A1xC2", style="coroots"), depth=1),
    )
    assert only_ours(switch, "IntegrableRepresentation.branch") and b"kmn" not in pickle.dumps(V)


@pytest.mark.parametrize("kind", [SolitonCellularAutomata, PeriodicSolitonCellularAutomata])
@pytest.mark.parametrize(
    "arguments",
    [
        ("..32..2", 3),
        ([Integer(1), Integer(1), Integer(2)], ["A", 1, 1]),
        ([1, 1, 2], ["A", 1, 1]),
        ([[1], [1, 1], [-2]], ["A", 3, 2]),
        ([[2, 1], [2, 1], [2, 1], [-1, 2]], ["B", 3, 1], 2),
    ],
)
def test_automata(kind, arguments, capsys):
    def history(S):
        S.evolve(2)
        S.evolve([1, 2], [2 if S._cartan_type.rank() > 2 else 1, None])
        S.evolve(number=2)
        S.print_states()
        if len(arguments) < 3:
            S.print_state_evolution(0)
        return str(S), capsys.readouterr().out

    def outcome(make):
        try:
            return history(make())
        except Exception as error:
            capsys.readouterr()
            return type(error), str(error)

    expected = outcome(lambda: kind(*arguments))
    for check in (False, True):
        with kmn.accelerate(check) as switch:
            assert outcome(lambda: kind(*arguments)) == expected
    assert isinstance(expected[0], type) or only_ours(switch, f"{kind.__name__}.evolve")


def test_automata_across_the_switch():
    before, sages = SolitonCellularAutomata("....22.2"), SolitonCellularAutomata("....22.2")
    with kmn.accelerate() as switch:
        meanwhile = SolitonCellularAutomata("....22.2")
        before.evolve(), meanwhile.evolve()
    sages.evolve(number=2)
    for S in (before, meanwhile, pickle.loads(pickle.dumps(meanwhile))):
        S.evolve()
        assert str(S) == str(sages) and sages == S and type(S) is SolitonCellularAutomata
    assert switch.counts()["SolitonCellularAutomata.evolve"] == (2, 0)
    assert b"kmn" not in pickle.dumps(before) + pickle.dumps(meanwhile)


def test_what_is_not_covered_is_sages_with_its_errors():
    class Mine(SolitonCellularAutomata):
        pass

    K, K2 = KR(["A", 2, 1], 1, 1), KR(["A", 2, 1], 1, 2)
    x = tensor([K, K2]).first()
    with kmn.accelerate() as switch:
        with pytest.raises(ValueError, match=r"^invalid algorithm$") as error:
            x.energy_function("other")
        assert error.value.__context__ is None
        with pytest.raises(NotImplementedError, match="perfect of the same level"):
            x.energy_function("grading")
        Mine("..2").evolve()
        L = KR(["A", 2, 1], 1, 1, model="LSPaths")
        assert L.R_matrix(L)(tensor([L, L]).first()) == tensor([L, L]).first()
    assert not any(
        switch.counts()[name][0] for name in ("energy_function", "SolitonCellularAutomata")
    )


def test_a_sage_that_is_built_otherwise(monkeypatch):
    monkeypatch.delattr("sage.combinat.sf.kfpoly.kfpoly")
    monkeypatch.delattr("sage.categories.crystals.CrystalMorphismByGenerators")
    with kmn.accelerate() as switch:
        assert KR(["A", 1, 1], 1, 12).maximal_vector().energy_function() == 0
    assert only_ours(switch, "energy_function") and switch.counts()["R_matrix"] == (0, 0)
    with pytest.raises(AssertionError, match=r"(?s)R_matrix.*KostkaFoulkes"):
        kmn.accelerate(check=True)


def test_a_changed_signature_or_field_is_left_to_sage(monkeypatch):
    def evolve(self, carrier_capacity=1, carrier_index=None, number=None):
        return "Sage's"

    monkeypatch.setattr(SolitonCellularAutomata, "evolve", evolve)
    with kmn.accelerate() as switch:
        assert SolitonCellularAutomata("..2").evolve() == "Sage's"
    assert switch.counts()["SolitonCellularAutomata.evolve"] == (0, 1)
    assert "carrier_capacity=1" in str(switch)

    def start(self, initial_state, cartan_type=2, vacuum=1):
        self._cells = initial_state

    monkeypatch.setattr(SolitonCellularAutomata, "__init__", start)
    with kmn.accelerate() as switch:
        assert SolitonCellularAutomata("..2")._cells == "..2" and "private" in str(switch)


@pytest.mark.parametrize("kind", [ValueError, KeyError])
def test_a_check_reports_our_crash(monkeypatch, kind):
    def crash(*_):
        raise kind("ours")

    monkeypatch.setattr("sage_kmn.sums.one_dimensional.plain_sums", crash)
    with kmn.accelerate():
        assert KostkaFoulkesPolynomial([2, 1], [1, 1, 1])(1) == 2
    with kmn.accelerate(check=True), pytest.raises(AssertionError, match="ours"):
        KostkaFoulkesPolynomial([2, 1], [1, 1, 1])


def test_a_users_morphism_stays_in_its_codomain():
    K, K2 = (KR(["A", 2, 1], 1, s, model="KR") for s in (1, 2))
    T, U = tensor([K, K2]), tensor([K2, K])
    top = [K.maximal_vector(), K2.maximal_vector()]
    psi = T.crystal_morphism({T(*top): U(*top[::-1])}, codomain=U, check=False)
    with kmn.accelerate(check=True):
        assert all(psi(x).parent() is U for x in T)


def test_patched_cached_methods_are_sages():
    with kmn.accelerate():
        K = KR(["D", 4, 1], 1, 7)
        forget(K, "b_sharp")
        assert not K.b_sharp.is_in_cache()
        b = K.b_sharp()
        assert K.b_sharp.is_in_cache() and pickle.loads(pickle.dumps(K.b_sharp))() == b
        K.b_sharp.set_cache(5)
        assert K.b_sharp() == 5
        K.b_sharp.clear_cache()


@pytest.mark.parametrize("ct", ["C2~", "A3~", ["A", 4, 2]], ids=str)
def test_terms_come_in_sages_order(ct):
    T, RC = tensor([KR(ct, 1, 2), KR(ct, 2, 1)]), RiggedConfigurations(ct, [[1, 2], [2, 1], [1, 1]])
    top = RootSystem(ct).weight_lattice(extended=True).fundamental_weight(1)

    def terms():
        sums = [T.one_dimensional_configuration_sum(None, flag) for flag in (True, False)]
        sums += [RC.fermionic_formula(None, flag) for flag in (True, False)]
        return [list(X) for X in sums + IntegrableRepresentation(top).branch(depth=2)]

    expected = terms()
    with kmn.accelerate():
        assert terms() == expected


def test_kostka_foulkes_refuses_what_sage_cannot_do():
    from sage.combinat.sf import kfpoly

    with kmn.accelerate():
        with pytest.raises(ValueError, match="not an element"):
            kfpoly.kfpoly([2, 1], [1, 2])
        with pytest.raises(ValueError, match="smaller partitions"):
            KostkaFoulkesPolynomial([2 * 10**12], [10**12, 10**12])


def test_one_energy_under_the_other_tensor_order():
    code = """
from sage.all import *
import sage_kmn
crystals.TensorProduct.options(convention='Kashiwara')
with sage_kmn.accelerate(check=True):
    [b.energy_function() for b in crystals.KirillovReshetikhin(['C', 2, 1], 1, 2)]
"""
    assert run_python("-c", code)[0] == 0


def test_threads_leave_no_patch_and_see_their_own_tensor_order():
    from sage.combinat.sf import kfpoly

    def work(_):
        with kmn.accelerate():
            return kfpoly.kfpoly is not original

    original, interval = kfpoly.kfpoly, sys.getswitchinterval()
    options = crystals.TensorProduct.options
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert all(pool.map(work, range(40))) and kfpoly.kfpoly is original
            options(convention="Kashiwara")
            with default_tensor_order():
                assert options.convention == "antiKashiwara"
                assert pool.submit(options, "convention").result() == "Kashiwara"
        assert options.convention == "Kashiwara"
    finally:
        options._reset()
        sys.setswitchinterval(interval)


def test_undoing_restores_sage_exactly():
    owners = [owner for patch in PATCHES for owner in patch.owners()]
    before, K = [dict(vars(owner)) for owner in owners], KR(["C", 2, 1], 1, 2)
    first = kmn.accelerate()
    with kmn.accelerate(check=True):
        assert "sharp" in K.b_sharp.__doc__
        K.b_sharp.clear_cache()
    assert str(first).startswith("Acceleration is on;")
    kept = K.b_sharp
    kmn.accelerate().undo()
    first.undo()
    assert [dict(vars(owner)) for owner in owners] == before
    assert kept() == K.b_sharp() and not first.counts()


def test_a_wrong_energy_is_caught(monkeypatch):
    honest = Pair.energy
    monkeypatch.setattr(Pair, "energy", lambda pair, x, y: 2 * honest(pair, x, y))
    K, K2 = KR(["A", 4, 1], 1, 4), KR(["A", 4, 1], 4, 1)
    x = max(tensor([K, K2]), key=kmn.local_energy_function(K, K2))
    with kmn.accelerate():
        assert K.local_energy_function(K2)(x) == 2
        assert not kmn.cross_check(K, K2).ok
    message = r"(?s)local_energy_function differs.*\[\[.*sage_kmn: 2 .*Sage: 1 "
    with kmn.accelerate(check=True), pytest.raises(AssertionError, match=message):
        K.local_energy_function(K2)(x)


def test_the_manual_lists_the_table():
    page = (ROOT / "docs/dropins.rst").read_text().partition("What is replaced")[2]
    column = "".join(re.findall(r"^    \* - (.*(?:\n {8}.*)*)", page.partition("\n\nThe")[0], re.M))
    assert set(re.findall(r"``([\w.]+)``", column)) == {patch.name for patch in PATCHES}


def test_the_extension():
    code = """
import sage.all
from sage.repl.interpreter import get_test_shell
shell, sages = get_test_shell(), sage.all.IntegrableRepresentation.m
for magic in ('load_ext', 'unload_ext'):
    shell.run_line_magic(magic, 'sage_kmn')
    print(sage.all.IntegrableRepresentation.m is sages)
"""
    assert run_python("-c", code)[1].split() == ["False", "True"]


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("categories.loop_crystals", "local_energy_function"),
        ("combinat.crystals.kirillov_reshetikhin", "f0"),
        ("combinat.crystals.kyoto_path_model", "phi0"),
        ("combinat.rigged_configurations.rigged_configurations", "fermionic_formula"),
        ("combinat.sf.kfpoly", "KostkaFoulkesPolynomial"),
        ("combinat.root_system.integrable_representations", "IntegrableRepresentation.strings"),
        ("dynamics.cellular_automata.solitons", "SolitonCellularAutomata.evolve"),
    ],
)
def test_sages_own_examples(tmp_path, module, name):
    file = tmp_path / "counts"
    write = f"_ = open({str(file)!r}, 'a').write(json.dumps(switch.counts()) + chr(10))"
    failed, output = failing_examples(
        importlib.import_module(f"sage.{module}"),
        f"import json, sage_kmn; switch = sage_kmn.accelerate(); {write}",
        tmp_path,
        lambda text: text + '\n"""\n    sage: pass\n"""',
        least=30,
    )
    assert not failed, output
    assert json.loads(file.read_text().splitlines()[-1])[name][0] > 0


def test_sums_at_a_symbol():
    RC, t = RiggedConfigurations(["C", 2, 1], [[1, 2], [2, 1]]), SR.symbol("t")
    with kmn.accelerate(check=True) as switch:
        ours = [RC.fermionic_formula(t), RC.fermionic_formula(t, only_highest_weight=True)]
    assert switch.counts()["fermionic_formula"] == (2, 0)
    expected = [RC.fermionic_formula(t), RC.fermionic_formula(t, only_highest_weight=True)]
    assert list(map(str, ours)) == list(map(str, expected))
