"""The exported queries of a proof, before a second solver."""

import cvc5
import z3


def answer_of_cvc5(text):
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    commands = iter(parser.nextCommand, None)
    said = ""
    while not (command := next(commands)).isNull():
        said += command.invoke(solver, symbols)
    return said.strip()


def hypotheses_can_hold(text):
    *hypotheses, _ = z3.parse_smt2_string(text)
    solver = z3.SimpleSolver()
    solver.add(*hypotheses)
    return solver.check() == z3.sat
