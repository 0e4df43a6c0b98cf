"""Which of a derivation's quantities a statement is about, which its left side mostly tells."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lotbook.checker import trials
from lotbook.checker.brackets import outside
from lotbook.checker.lines import Statement
from lotbook.checker.names import (
    as_typed,
    has_the_variable,
    is_a_name,
    is_a_slope,
    is_starred,
    named,
)
from lotbook.checker.questions import Question, Unfit, question, sign_question
from lotbook.checker.spelling import check_subscripts
from lotbook.checker.target import Target, name_of, substitute, symbols_of
from lotsched.errors import InputError

NUMBER = re.compile(r"[\d./]+")


def questions(
    formulas: Sequence[Target],
    steps: Sequence[Target],
    statement: Statement,
    name: str | None,
    is_alone: bool,
) -> list[Question]:
    """One for each quantity that the statement may mean. `name` leaves one of the formulas."""
    if statement.refusal:
        raise InputError(statement.refusal)
    everything = [*formulas, *steps]
    left, right, meant = _restated(statement, formulas, steps, is_alone)
    if meant and (sign := re.fullmatch(r"([<>]=?) *0", right)):  # as in C'' = 2A/T^3 > 0
        return [sign_question(meant[0], sign[1])]
    if left is None and not (is_alone or name or re.search("[<>]", right)):
        raise InputError("it has no left side that names a quantity")
    if meant and name is not None and is_alone:
        if name not in [x.name for x in meant]:
            raise InputError(f"the left side names {meant[0].name}, and not {name}")
        meant = [x for x in meant if x.name == name]
    candidates = meant or [x for x in formulas if name in (None, x.name)]
    if not meant:
        of_its_kind = [x for x in steps if x.derived.is_Relational == (left is None)]
        candidates += [x for x in steps if x.name == name] if is_alone else of_its_kind

    asked, refusals = [], []
    for target in candidates:
        others = [x for x in (everything if target.is_step else steps) if x is not target]
        try:
            sides = left, _with_names_written_out(right, target, others)
            if left is not None and not meant and not is_a_name(left):
                sides = _with_names_written_out(left, target, others), sides[1]
            found = question(target, [] if target.is_step else formulas, *sides, bool(meant))
            typed = statement.typed.split("=", 1)[-1] if meant else statement.typed
            check_subscripts(typed, [*found.target.symbols, *(x.name for x in everything)])
        except InputError as refusal:
            refusals.append(refusal)
            continue
        if statement.left is None and meant and not is_alone:
            asked.append(_as_a_bound(found))
        else:
            is_meant = bool(meant) or is_alone or _aims_at_the_result(found, steps)
            asked.append(replace(found, is_meant=is_meant))
    if left is None and not is_alone and (signed := re.fullmatch(r"(.+?)([<>]=?) *0", right)):
        quantities = _best_named(signed[1].strip(), everything)[:1]  # as in C'' > 0
        asked += [replace(sign_question(x, signed[2]), is_meant=False) for x in quantities]
    if asked:
        return asked
    if left is not None and not meant and all(isinstance(x, Unfit) for x in refusals):
        raise _unknown_left_side(left, everything, refusals[0])
    # That a formula is of the other kind says least about the text.
    raise min(refusals, key=lambda refusal: isinstance(refusal, Unfit))


def _restated(
    statement: Statement, formulas: Sequence[Target], steps: Sequence[Target], is_alone: bool
) -> tuple[str | None, str, list[Target]]:
    """The two sides that are to be read, and the quantities that the left one names."""
    left, right, before = statement.left, statement.right, statement.before
    if before == "0" and not right.startswith(("<", ">")):  # as in dC/dT = 0 = H - A/T^2
        left, right, before = right, "0", None
    if left is None:
        shortest = [x for x in (*formulas, *steps) if x.name == "T_min"]
        bound = re.fullmatch(r"T *>=([^<>]*)", right)  # as the thesis gives the shortest cycle
        has_a_rival = is_alone and any(x.derived.is_Relational for x in formulas)
        if shortest and bound and not has_a_rival:
            return "T_min", bound[1], shortest
        return None, right, []
    meant = _named_by(left, formulas, steps, is_alone)
    if right.startswith(("<", ">")) and not (meant and re.fullmatch(r"[<>]=? *0", right)):
        return None, f"{before} {right}", []
    if meant and not is_alone and NUMBER.fullmatch(right) and all(map(_can_be_set, meant)):
        raise InputError(f"it sets {left} to {right}, which is a condition and no formula")
    if right == "0" and (steps or not is_alone):
        # dC/dT = 0 sets the slope to zero, and does not say that it is zero everywhere.
        if before:
            return before, right, []
        anywhere = re.sub(r"\^? *\{?\*\}?(?= *\))", "", left)
        for slope in _named_by(anywhere, formulas, steps, is_alone):
            if is_a_slope(slope.name):
                return _as_text(slope, formulas[0]), right, []
    return left, right, meant


def _can_be_set(target: Target) -> bool:
    """Such as the idle time t_0. A slope that is set to zero is an equation for the result."""
    return not (is_a_slope(target.name) or "*" in target.name or target.derived.is_number)


def _as_a_bound(found: Question) -> Question:
    """T >= s_1 is true, although s_1 is not the shortest cycle. So only a proof counts."""
    latex = found.latex.replace(f"{found.target.label} =", r"T \geq", 1)
    return replace(found, read_as=f"T >= {found.read_as}", latex=latex, is_meant=False)


def _aims_at_the_result(found: Question, steps: Sequence[Target]) -> bool:
    """Whether a line of working that names no quantity is wrong if it differs from the target.

    An inequality is not, if it always holds, or if it is about any T and the result about T*.
    """
    if found.target.is_step or not found.mine.is_Relational:
        return not found.target.is_step
    optimised = {x.name.removesuffix("*") for x in steps if x.name.endswith("*")}
    further = symbols_of(found.mine) - found.target.reach(found.target.derived)
    is_about_any = optimised.intersection(map(name_of, further))
    return not is_about_any and trials.fails_somewhere(found.target, found.mine)


def _unknown_left_side(left: str, targets: Sequence[Target], refusal: InputError) -> InputError:
    names = ", ".join(
        dict.fromkeys(as_typed(x.name) for x in targets if not x.derived.is_Relational)
    )
    if not names:
        return refusal
    return InputError(
        f"the left side {left} names no formula of this claim; leave it out, or use one of {names}"
    )


def _named_by(
    left: str, formulas: Sequence[Target], steps: Sequence[Target], is_alone: bool
) -> list[Target]:
    """The best fit comes first. A line of working may also mean any other step that fits."""
    own, best = _best_named(left, formulas), _best_named(left, [*formulas, *steps])
    meant = own if own and best and not best[0].is_step else own + [x for x in best if x.is_step]
    if is_alone:
        return meant
    return meant + [x for x in steps if _best_named(left, [x]) and all(x is not y for y in meant)]


def _best_named(left: str, targets: Sequence[Target]) -> list[Target]:
    spellings = [(x.name, x.label) for x in targets]
    meant = [targets[position] for position in named(left, spellings)]
    if not meant:  # where there is only one product, C_1 is C
        positions = named(re.sub(r"_1(?!\w)", "", left), spellings)
        meant = [targets[x] for x in positions if targets[x].is_about_one_product]
    if is_starred(left):  # the best t_1 is not the step t_1
        meant = [x for x in meant if not x.is_step or is_starred(x.name)]
    return [x for x in meant if has_the_variable(left, x.name, x.symbols)]


def _with_names_written_out(text: str, target: Target, others: Sequence[Target]) -> str:
    """A line may use the derivation's other quantities by name, as in T^* > T_min."""
    quantities = [x for x in others if not x.derived.is_Relational and x.name != target.name]
    for sign in list(outside(r"[<>]=?", text))[:1]:
        sides = [text[: sign.start()].strip(), text[sign.end() :].strip()]
        for position, side in enumerate(sides):
            if side not in target.symbols and (meant := _best_named(side, quantities)):
                sides[position] = _as_text(meant[0], target)
        text = f" {sign[0]} ".join(sides)
    for other in quantities:
        if call := re.fullmatch(r"(\w+)('*)\((\w)(\*?)\)", other.name):
            stem, primes, argument, star = call.groups()
            word = rf"(?<![A-Za-z_]){stem} *{primes} *\( *{argument} *\)"
            if stem in target.symbols and not primes:  # the symbol p stands for p(d)
                text = re.sub(word, f"{stem} ", text)
            elif re.search(word, text) and not star and (primes or stem not in target.functions):
                text = re.sub(word, _as_text(other, target), text)
        found = re.fullmatch(r"([A-Za-z]+(?:_\w+)?)(\*?)", other.name)
        if found is None or other.name in target.symbols or f"{other.name}*" == target.name:
            continue
        star = r"(?: *(?:\^ *(?:\*|\{ *\* *\})|\*(?= *(?:$|[)}^/+<>])))|\*(?= +-))"
        word = rf"(?<![A-Za-z_\\]){found[1]}{star if found[2] else ''}(?![\w'])"
        # C* is another quantity, and C(T*) may be, so these are left to be refused.
        word += r"(?! *\^ *\{? *\*| *\* *(?:$|[-+)}/<>])| *\( *\w+[ ^{*}]*\))"
        if re.search(word, text):
            text = re.sub(word, _as_text(other, target), text)
    return text


def _as_text(quantity: Target, reader: Target) -> str:
    """Without the abbreviations that the formula which is to read it does not have."""
    derived = quantity.derived
    for _ in quantity.definitions:
        unknown = [x for x in symbols_of(derived) if name_of(x) not in reader.symbols]
        meanings = {x: quantity.definitions[x] for x in unknown if x in quantity.definitions}
        derived = substitute(derived, meanings)
    return f"({quantity.show(derived).replace('**', '^')})"
