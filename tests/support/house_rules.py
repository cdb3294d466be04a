"""What every notebook of the book keeps to."""

import ast
import re
from collections import Counter

from nbformat import from_dict

from finnet.notebook import commentary
from finnet.notebook.parameters import resolve
from finnet.runner import early, sources

HIDDEN = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
_CALL = re.compile(r'page\.(?:discuss|solution)\("(\w+)"(?:, \w+=\w+)?\)')
_SPEAKS = re.compile(r"page\.(say|tell|check|suppose|note|answer)\(")
_COMPUTES = re.compile(r"\bcp\.|\.solve\(|default_rng|\bfn\.(clear|[a-z]+\.[a-z_]+)\(")
_OWN_SCOPE = (
    ast.FunctionDef,
    ast.Lambda,
    ast.ListComp,
    ast.SetComp,
    ast.DictComp,
    ast.GeneratorExp,
)


def is_hidden(cell):
    return bool(HIDDEN & set(cell.metadata.get("tags", [])))


def uses(node):
    """Each name that some code reads or binds, as (name, binds), in the order that it runs."""
    if isinstance(node, ast.Name):
        yield node.id, isinstance(node.ctx, ast.Store)
    elif isinstance(node, ast.alias):
        yield (node.asname or node.name).partition(".")[0], True
    elif isinstance(node, ast.arg):
        yield node.arg, True
    elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
        yield from [(node.target.id, False), *uses(node.value), (node.target.id, True)]
    else:
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Assign | ast.NamedExpr):
            children.reverse()
        inner = [use for child in children for use in uses(child)]
        if isinstance(node, _OWN_SCOPE):
            local = {name for name, binds in inner if binds}
            inner = [use for use in inner if use[0] not in local]
        yield from inner
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, True


def parsed(cell):
    return ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source))


def topics(name):
    """For each function of a page's commentary, the notebook's variables that it reads."""
    functions = ast.parse(commentary.module_of(name, "commentary").read_text("utf-8")).body
    public = [f for f in functions if isinstance(f, ast.FunctionDef) and f.name[0] != "_"]
    return {f.name: [argument.arg for argument in f.args.args[1:]] for f in public}


def set_twice(code, wanted):
    """The names that several cells bind, though a cell or its commentary takes them from outside.

    Which value such a name has depends on the order in which a reader ran the cells.
    """
    binders, taken = Counter(), set()
    for cell in code:
        own = set()
        for statement in parsed(cell).body:
            for name, binds in uses(statement):
                if binds:
                    own.add(name)
                elif name not in own or isinstance(statement, ast.FunctionDef):  # it may run later
                    taken.add(name)
        binders.update(own)
        for topic in _CALL.findall(cell.source):
            taken |= set(wanted.get(topic, ())) - own
    return sorted(name for name in taken if binders[name] > 1)


def taken_from_solutions(code, wanted):
    """The names that other cells need from a solution, which a student's copy does not have."""
    given, needed = set(), set()
    for cell in code:
        names = list(uses(parsed(cell)))
        own = {name for name, binds in names if binds}
        read = [wanted.get(topic, ()) for topic in _CALL.findall(cell.source)]
        needed |= ({name for name, _ in names}.union(*read) - own) & given
        if "hide-cell" in cell.metadata.get("tags", []):
            given |= own
    return sorted(needed)


def taken_from_hidden_cells(code):
    """The names that a visible cell reads, and that a hidden one was the last to bind."""
    unseen, taken = set(), set()
    for cell in code:
        for name, binds in uses(parsed(cell)):
            if binds:
                (unseen.add if is_hidden(cell) else unseen.discard)(name)
            elif name in unseen and not is_hidden(cell):
                taken.add(name)
    return sorted(taken)


def taken_from_skipped_cells(code, wanted):
    """The names that commentary reads from cells which a sweep with --answers leaves out."""
    tagged = [from_dict(cell | {"metadata": {"tags": []} | cell.metadata}) for cell in code]
    kept = early.without_drawing(tagged)
    bound = {name for cell in kept for name, binds in uses(parsed(cell)) if binds}
    return sorted({name for names in wanted.values() for name in names} - bound)


def breaches(name, notebook):
    """A line for each rule that a notebook breaks."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    text = "\n".join(cell.source for cell in code)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    defaults, settings = sources.defaults(notebook), notebook.metadata.finnet
    reruns = settings.get("reruns", [])
    wanted, remarks = topics(name), commentary.module_of(name, "commentary").read_text("utf-8")
    ids = [cell.id for cell in notebook.cells]
    rules = {
        "it is saved without outputs": not any(cell.outputs for cell in code),
        "the parameters come first": code[0].metadata.get("tags") == ["parameters"],
        "the page is made next": f'Page("{name}", globals()' in code[1].source,
        "it ends with page.finish()": code[-1].source.endswith("page.finish()"),
        "it names its answers": re.search(r"page\.answer\(|sections\.record", remarks)
        and early.listed(notebook),
        "it leaves the speaking to its commentary": not _SPEAKS.search(text),
        "it calls each topic of its commentary once": sorted(_CALL.findall(text)) == sorted(wanted),
        "its commentary solves and simulates nothing": not _COMPUTES.search(remarks),
        "each cell has an id of its own": len(set(ids)) == len(ids),
        "no id is a cell's position": not any(re.fullmatch(r"cell-\d+", each) for each in ids),
        "it tests each program's status": text.count(".solve(solver") <= text.count(".status")
        and "= program.solve(" not in text,
        "it writes its methods out": "show_source" not in text,
        "it keeps no claims": not re.search(r"page\.(compare|match|confirm|erratum)\(", text),
        "its Markdown has no roles": not re.search(r"(?m)\{[a-z:]+\}`|^[:`]{3}\{", prose),
        "its changes are valid": all(resolve(x, defaults) == x for x in [settings.quick, *reruns]),
    }
    for taken in taken_from_skipped_cells(code, wanted):
        rules[f"commentary is handed {taken} by name, since a drawing sets it"] = False
    for taken in taken_from_hidden_cells(code):
        rules[f"a visible cell does not read {taken} from a hidden one"] = False
    for twice in set_twice(code, wanted):
        rules[f"only one cell sets {twice}"] = False
    for taken in taken_from_solutions(code, wanted):
        rules[f"no other cell needs {taken} from a solution"] = False
    for parameter, default in defaults.items():
        if parameter != "seed" and name != "report":  # whose options check themselves
            is_ranged = re.search(rf'\b{parameter}=|"{parameter}"', code[1].source)
            rules[f"{parameter} has a range"] = is_ranged or isinstance(default, bool)
            rules[f"a rerun moves {parameter}"] = any(parameter in rerun for rerun in reruns)
    for number, cell in enumerate(code):
        tags = cell.metadata.get("tags", [])
        if "plt.subplots" in cell.source or "plt.figure(" in cell.source:
            about = cell.metadata.get("mystnb", {})
            described = about.get("image", {}).get("alt") and about.get("figure", {}).get("caption")
            rules[f"code cell {number} has a caption and alt text"] = described
        folds = {"source_hidden": is_hidden(cell), "outputs_hidden": "hide-cell" in tags}
        folded = {key for key, is_set in cell.metadata.get("jupyter", {}).items() if is_set}
        is_alike = folded == {key for key, is_set in folds.items() if is_set}
        rules[f"JupyterLab folds code cell {number} as the book does"] = is_alike
        if "hide-input" in tags:
            rules[f"folded code cell {number} only draws"] = "cp.Problem" not in cell.source
        if "remove-input" in tags or "page.discuss(" in cell.source:
            rest = _CALL.sub("", cell.source).replace("page.finish()", "").strip()
            rules[f"code cell {number} only calls commentary"] = "remove-input" in tags and not rest
        if "hide-cell" in tags or "page.solution(" in cell.source:
            is_folded = "hide-cell" in tags and "page.solution(" in cell.source
            is_quiet = not re.search(r"\b(print|display|page\.(show|table))\(", cell.source)
            rules[f"solution {number} answers only behind its fold"] = is_folded and is_quiet
            rules[f"solution {number} follows an empty cell"] = not code[number - 1].source
    return [rule for rule, holds in rules.items() if not holds]
