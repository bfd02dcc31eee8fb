"""What a crystal inherits from Sage is quick at any level, or is refused."""

import inspect
import traceback
from pathlib import Path

import pytest
from cysignals.alarm import alarm, cancel_alarm
from sage.all import TestSuite, tensor
from support import EVERY, for_types, sage_row

import sage_kmn as kmn
from sage_kmn import CoordinateCrystal, PerfectCrystal

# These start a viewer or write a file.
OUTWARD = {"db", "dump", "save", "rename", "reset_name", "show", "inject_variables"}


def hanging(thing, values):
    """Call each public method on ``values``; return those that hang or crash."""
    found = []
    for name in dir(thing):
        if name.startswith("_") or name in OUTWARD:
            continue
        try:
            alarm(30)
            method = getattr(thing, name)
            try:
                parameters = inspect.signature(method).parameters.values()
            except (TypeError, ValueError):
                parameters = []
            needed = [p.name for p in parameters if p.default is p.empty and p.kind <= 1]
            for more in {"index_set"} & {p.name for p in parameters}:
                method(*(values.get(name, 1) for name in needed), **{more: [1]})
            method(*(values.get(name, 1) for name in needed))
        except KeyboardInterrupt:
            found.append(name)
        except (ValueError, NotImplementedError):  # a refusal
            pass
        except Exception as error:  # Sage's own methods may object to the made-up arguments.
            last = traceback.extract_tb(error.__traceback__)[-1]
            if "sage_kmn" in Path(last.filename).parts[-4:] and not last.line.startswith("raise "):
                found.append(f"{name}: {error!r}")
        finally:
            cancel_alarm()
    return found


@pytest.mark.parametrize(("ct", "r"), [("D4~", 1), ("A3~", 2)])
def test_no_method_hangs_at_a_high_level(ct, r):
    B = PerfectCrystal(ct, 10**7, r=r)
    b = B.random_element()
    values = {"b": b, "x": b, "obj": b, "B": B, "K": B, "list": [1], "element": b}
    R = B.R_matrix(B)
    things = [B, b, R, B.local_energy_function(B), R.domain(), R.domain()(b, b)]
    if r == 1:
        P = kmn.PathCrystal(ct, "10^7*L0")
        things += [P, P.highest_weight_vector().f(0)]
    assert {str(type(thing)): names for thing in things if (names := hanging(thing, values))} == {}


@for_types(EVERY)
def test_closed_forms_are_what_sage_walks_to(ct):
    B, K = CoordinateCrystal(ct, 3), sage_row(ct, 3)
    psi, nodes = B.isomorphism(), B.index_set()[1:]
    assert B.q_dimension() == K.q_dimension() and B.q_dimension(prec=3) == K.q_dimension(prec=3)
    assert B.unrank_range(2, 9, 3) == list(B.iterator_range(2, 9, 3)) == B.list()[2:9:3]
    for b in B:
        k = psi(b)
        assert [psi(b.s(i)) for i in B.index_set()] == [k.s(i) for i in B.index_set()]
        assert psi(b.lusztig_involution()) == k.lusztig_involution()
        assert b.to_highest_weight(nodes)[1] == k.to_highest_weight(nodes)[1]
        assert (b.lift(), b.to_tableau()) == (k.lift(), k.to_tableau())


def test_sages_cache_does_not_hide_our_method():
    P = kmn.PathCrystal("A1~", [1, 0])
    lazy = P.q_dimension()
    assert [lazy[d] for d in range(5)] == [1, 1, 1, 2, 2]
    assert P.q_dimension(prec=101)[100] == 444793  # the partitions of 100 into odd parts


def test_many_partitions_are_a_lazy_set():
    identity = kmn.RogersRamanujanIdentity("A1~", [2, 1])
    for relaxed in (False, True):
        many = identity.partitions(60, relaxed)
        assert many.cardinality() == identity.product_side(relaxed).series(61)[60]
        one = many.random_element()
        assert one.size() == 60 and one in many and many[many.rank(one)] == one
    listed = list(identity.partitions(24))
    assert len(set(listed)) == len(listed) == identity.product_side().series(25)[24] > 1000


def test_a_tensor_product_answers_as_sages_does():
    B, B2 = CoordinateCrystal("C2~", 2), CoordinateCrystal("C2~", 1)
    T, psi, psi2 = tensor([B, B2]), B.isomorphism(), B2.isomorphism()
    sages = tensor([psi.codomain(), psi2.codomain()])
    TestSuite(T).run(raise_on_failure=True)
    assert T.list() == list(T) == T.unrank_range(0, 44) == [T.first(), *map(T.next, T.list()[:-1])]
    assert T.digraph().size() == sages.digraph().size()
    assert len(T.classically_highest_weight_vectors()) == len(
        sages.classically_highest_weight_vectors()
    )
    for x in T:
        y = sages(psi(x[0]), psi2(x[1]))
        for name in ("to_highest_weight", "to_lowest_weight"):
            assert getattr(x, name)([1, 2])[1] == getattr(y, name)([1, 2])[1]
        assert x.s(0).weight() == y.s(0).weight()
    x = tensor([B, B])(B[3], B[7])
    assert x.affine_grading() == tensor([psi.codomain()] * 2)(*map(psi, x)).affine_grading()
