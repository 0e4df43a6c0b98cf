"""The thesis's other names for a claim's symbols, and the relations that its model adds."""

import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from lotbook.checker import distributions
from lotbook.checker.target import Target, name_of, sign_of, symbols_of
from lotbook.checker.vocabulary import Vocabulary

# A name that the claim lacks, and what it may stand for. The formula must use just one of these.
ALIASES = {
    "R_a": ["R"],
    "d_a": ["d"],
    "lambda_B": ["lambda_b"],
    "lambda_B1": ["lambda_b1"],
    "t_B": ["t_b"],
    "l": ["ell"],
    "phi": ["varphi"],
    "lam": ["lambda"],
    "lamda": ["lambda"],  # as SymPy spells it
    "n": ["N"],
    "N": ["n"],
    "t_1": ["t_i1", "t_j1"],
    "t_2": ["t_j2"],
    "t_3": ["t_j3"],
    "t_4": ["t_j4"],
    "A_i": ["K_i"],
    "S_i": ["s_i"],
    "alpha": ["alpha_a"],
}
# The thesis writes F and f for the standard normal, and f_i for the density of lot i's delay.
FUNCTION_ALIASES = {"epsilon": "varepsilon", "F": "Phi", "f": "phi", "f_i": "g"}
# Symbols that are equal in the model of the formula with this name.
EQUAL = {"equal cycles": {"T_i": "T", "T_j": "T"}}
# Each relation, solved for the symbols that may give way to the others.
Relation = Mapping[str, Callable[[Any], sp.Expr]]
OF_A_PRODUCT: Sequence[Relation] = (
    {
        "p": lambda x: x("r") / x("rho"),
        "r": lambda x: x("p") * x("rho"),
        "rho": lambda x: x("r") / x("p"),
    },
    {
        "H": lambda x: x("h") * x("r") * (1 - x("rho")) / 2,
        "h": lambda x: 2 * x("H") / (x("r") * (1 - x("rho"))),
    },
)
CRITICAL_RATIO: Relation = {
    "R": lambda x: x("lambda") / (x("lambda") + x("c")),
    "c": lambda x: x("lambda") * (1 - x("R")) / x("R"),
}
WAITING_COST: Relation = {
    "c": lambda x: x("h_bar") * x("r") * x("T"),
    "h_bar": lambda x: x("c") / (x("r") * x("T")),
}
TIME_LEFT: Relation = {"P_A": lambda x: x("ell") + x("t_a")}
INDICES = "ijkm"
MOST_MEMBERS = 6


def with_model(target: Target) -> Target:
    """The target with the symbols that the model ties to its own, such as h for H."""
    symbols, definitions = dict(target.symbols), dict(target.definitions)
    for name, other in EQUAL.get(target.name, {}).items():
        if other in symbols:
            same = symbols.setdefault(name, sp.Symbol(name, positive=True))
            definitions.setdefault(same, symbols[other])
    target = replace(target, symbols=symbols, definitions=definitions)
    for relation, subscript in list(_relations(target)):
        target = _related(target, relation, subscript)
    return _with_values_for_new_symbols(target)


def _relations(target: Target) -> Iterator[tuple[Relation, str]]:
    used = {name_of(x) for x in target.reach(target.derived)}
    # In an assembly all parts share one r, and H is not the scaled holding cost.
    assembly = "r" in target.symbols and any(re.match("rho_", name) for name in target.symbols)
    for subscript in ("", "_1", "_2", "_3", "_i", "_j"):
        if not assembly and used & {stem + subscript for stem in ("H", "h", "r", "p", "rho")}:
            yield from ((relation, subscript) for relation in OF_A_PRODUCT)
    if "R" in used or {"lambda", "c"} <= used:
        yield CRITICAL_RATIO, ""
    for subscript in ("", "_i", "_j"):
        if used & {f"c{subscript}", f"h_bar{subscript}"}:
            yield WAITING_COST, subscript
    if "ell" in used and "P_B" in target.symbols:
        yield TIME_LEFT, ""


def _related(target: Target, relation: Relation, subscript: str) -> Target:
    """Define one of the relation's symbols by the others, if the claim does not need it free."""
    symbols = dict(target.symbols)
    kin = [symbols[x + subscript] for x in (*relation, "H", "rho") if x + subscript in symbols]
    index = next((x.indices for x in kin if isinstance(x, sp.Indexed)), None)

    def symbol(stem: str) -> Any:
        new = sp.Symbol(stem + subscript, positive=True)
        if index:
            new = sp.IndexedBase(stem, positive=True)[index]
        return symbols.setdefault(stem + subscript, new)

    needed = target.reach(target.derived, *target.conditions, *target.definitions)
    spare = [stem for stem in relation if symbols.get(stem + subscript) not in needed]
    unknown = [stem for stem in spare if stem + subscript not in symbols]
    if not spare:
        return target
    stem = (unknown or spare)[0]
    meaning = relation[stem](symbol)
    definitions = {**target.definitions, symbol(stem): meaning}
    return replace(target, symbols=symbols, definitions=definitions)


def _with_values_for_new_symbols(target: Target) -> Target:
    names = []
    for name, symbol in target.symbols.items():
        if isinstance(symbol, sp.Indexed) and symbol not in target.definitions:
            names += [f"{symbol.base.label}_{k}" for k in range(1, MOST_MEMBERS)]
        elif symbol not in target.definitions and not symbol.is_integer:
            names.append(name)
    new = [name for name in dict.fromkeys(names) if name not in target.points[0]]
    shares = {name for name in new if re.fullmatch(r"rho(_\w)?|R", name)}
    draw = random.Random(1986).randint
    points = [
        point | {name: draw(2, 15) / 100 if name in shares else draw(2, 99) / 10 for name in new}
        for point in target.points
    ]
    return replace(target, points=points, shares=target.shares | shares)


def vocabulary_of(target: Target, own: Sequence[str]) -> Vocabulary:
    """`own` names the symbols of the claim itself, which a message lists."""
    known = _members(target) | dict(target.symbols)
    used = {name_of(x): x for x in target.reach(target.derived)}
    calls = {x.func.__name__ for x in target.derived.atoms(AppliedUndef)}
    functions = {name: distributions.function(name) for name in (*target.functions, *calls)}
    if "varphi" not in known:
        functions |= {name: distributions.function(name) for name in distributions.STANDARD_NORMAL}
        functions["varphi"] = functions["phi"]
    for alias, name in FUNCTION_ALIASES.items():
        if name in (*calls, *target.functions) and alias not in (*functions, *known):
            functions[alias] = functions[name]

    aliases = {}
    for alias, meanings in ALIASES.items():
        meant = [name for name in meanings if name in used]
        if not meant and len(meanings) == 1 and meanings[0] in known:
            meant = meanings
        if len(meant) == 1 and alias not in target.symbols:
            aliases[alias] = known[meant[0]]
    for short in ("lam", "lamda"):
        aliases |= {x.replace("lambda", short): known[x] for x in known if x.startswith("lambda_")}
    one_product = _for_one_product(target, known)
    if not any("_" in name for name in functions):
        functions |= {f"{name}_i": x for name, x in functions.items() if name in target.functions}
    cycles = [used[name] for name in ("T_i", "T_j") if name in used]
    if len(cycles) == 1 and "T" not in used:  # the thesis's T, where it treats one product alone
        aliases["T"] = cycles[0]
    listed = {name: known[name] for name in own if name not in aliases}
    return Vocabulary(listed, functions, one_product | known | aliases)


def _for_one_product(target: Target, known: Mapping[str, Any]) -> dict[str, Any]:
    """In a formula about one product, H, H_i and H_1 are the same."""
    if target.derived.has(sp.Sum):
        return {}
    names = [name_of(x) for x in symbols_of(target.derived)]
    subscripts = {name.replace("_bar", "").partition("_")[2][:1] for name in names} - {""}
    if target.is_about_one_product:
        stems = {name.removesuffix("_1"): known[name] for name in known if name.endswith("_1")}
        stems |= {name: known[name] for name in known if "_" not in name.replace("_bar", "")}
        return {stem + ending: x for stem, x in stems.items() for ending in ("", "_1", "_i")}
    if not subscripts:
        plain = [name for name in known if "_" not in name.replace("_bar", "")]
        return {f"{name}_i": known[name] for name in plain}
    if subscripts not in ({"1"}, {"i"}, {"j"}):
        return {}
    ending = "_" + subscripts.pop()
    return {name.removesuffix(ending): x for name, x in known.items() if name.endswith(ending)}


def _members(target: Target) -> dict[str, Any]:
    """H_i, H_j and H_n wherever the claim has H_1 and H_2, or H[i]."""
    families = {}
    for name, symbol in target.symbols.items():
        stem, _, subscript = name.rpartition("_")
        if isinstance(symbol, sp.Indexed):
            if symbol.rank == 1:
                families[str(symbol.base.label)] = symbol.base
        elif subscript in ("1", "2") and not re.search(r"_n$|_\d$", stem):
            families.setdefault(stem, sp.IndexedBase(stem, **sign_of(symbol)))
    if not families:
        return {}
    indices = {x: sp.Symbol(x, integer=True, positive=True) for x in INDICES}
    for total in target.derived.atoms(sp.Sum):
        indices |= {index.name: index for index in total.variables}
    indices |= target.symbols
    indices = {name: x for name, x in indices.items() if x.is_integer}
    members = {
        f"{stem}_{name}": family[index]
        for stem, family in families.items()
        for name, index in indices.items()
    }
    return indices | members
