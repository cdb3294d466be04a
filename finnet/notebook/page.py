"""One notebook's parameters, results and claims."""

import inspect
import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from IPython import get_ipython
from IPython.display import Markdown, display
from matplotlib_inline.backend_inline import set_matplotlib_formats

from finnet import export, plots
from finnet.notebook import claims, commentary, files, history, outputs, parameters, record, sliders
from finnet.notebook.claims import load as load_claims
from finnet.notebook.recorder import Recorder


class Page(Recorder):
    """Create one in the cell after the parameters, and end the notebook with :meth:`finish`.

    It refuses a misspelt parameter, converts what papermill passed as text, sets the figure
    style, and says whether the run used the defaults.

    Parameters
    ----------
    name : str
        The notebook's file name, without the ending.
    namespace : dict
        ``globals()``.
    source : str, optional
        The work that the claims made with :meth:`compare` and its like are about.
    claims : bool
        Also judge the claims in the book's ``notebooks/claims/`` module of this name.
    """

    def __init__(
        self, name: str, namespace: dict[str, Any], source: str = "", *, claims: bool = False
    ) -> None:
        self.source = source
        self._module = load_claims(name) if claims else ("", {})
        #: While this is set, claims are marked as resting on synthetic data.
        self.stand_in = False
        earlier = [x for x in namespace.values() if isinstance(x, Page) and x.name == name]
        published = parameters.published(name)
        known = earlier[-1].parameters if earlier else published
        defaults, injected = history.parameters_in(namespace, known)
        is_the_books = bool(published) and published.keys() <= namespace.keys()
        if is_the_books:  # the reader may have edited the cell itself
            defaults |= published
        as_given = [*injected, *published] if is_the_books else injected  # these may be text
        namespace.update(parameters.resolve({n: namespace[n] for n in as_given}, defaults))
        values = {name: namespace[name] for name in defaults}
        self._namespace, self._defaults = namespace, defaults
        changed = [n for n, usual in defaults.items() if usual is not None and values[n] != usual]
        super().__init__(name, values, changed, namespace)
        self._claims: dict[tuple[str, str], dict[str, Any]] = {}
        self._checks = history.ByCell(namespace)
        if is_the_books and earlier and repr(earlier[-1].parameters) == repr(values):
            # Running this cell again changes nothing, so the later cells' results still stand.
            self._record, self._checks = earlier[-1]._record, earlier[-1]._checks
            self.stand_in, self._claims = earlier[-1].stand_in, earlier[-1]._claims
            self.files = earlier[-1].files
        #: While commentary runs, what it has to show and what it found not to be so.
        self._said: list[outputs.Output] | None = None
        self._not_so: list[str] = []
        plots.use_style()
        if get_ipython():
            set_matplotlib_formats("png")  # whatever the user's profile asks for
            self.files.watch()
        warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"  # without a path
        listed = ", ".join(f"{name} = {values[name]!r}" for name in changed)
        said = f"changed parameters: {listed}" if changed else "the parameters above"
        self._show((f"<p class='finnet-run'>This run used {escape(said)}.</p>", said))

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters of this run."""
        return dict(self._record["parameters"])

    def within(self, **ranges: str | Sequence[Any]) -> None:
        """Refuse a parameter that lies outside its range, such as ``"(0, 1]"``, or its choices.

        For a list, the range applies to each item. A seed may not be negative.
        """
        seed = {"seed": "[0, inf)"} if "seed" in (self._defaults or self._namespace) else {}
        for name, allowed in (seed | ranges).items():
            may_be_empty = self._defaults.get(name) == []
            parameters.refuse_outside(name, self._namespace[name], allowed, may_be_empty)

    def require(self, name: str, holds: Any, wanted: str) -> None:
        """Refuse a parameter unless a condition `holds`. `wanted` says what it must be."""
        if not holds:
            raise parameters.refusal(name, self._namespace[name], wanted)

    def tell(self, template: str) -> None:
        """Show a paragraph in which ``{name:format}`` stands for a result that was noted."""
        run = claims.Evidence(self._record)
        self.say(template.format_map({name: run.quoted(name) for name in self._record["results"]}))

    def slider(self, frames: Mapping[float, pd.DataFrame], **looks: Any) -> None:
        """Show a chart whose slider picks one of these tables: see :func:`sliders.chart`."""
        if len(frames) > 1:
            values = {at: frame.map(float) for at, frame in frames.items()}
            chart = record.plain(sliders.chart(values, **looks))
            every = pd.concat(frames, names=[looks["control"], looks["x"] or "row"])
            table = export.flat(every.add_prefix(f"{looks['y']}: "))
            names = self.files.add("slider", table, vl=json.dumps(sliders.still(chart)))
            shown = {sliders.MEDIA_TYPE: chart, files.MEDIA_TYPE: names}
            display(shown | {"text/plain": chart["description"]}, raw=True)

    def show_source(self, *functions: Callable[..., Any]) -> None:
        """Show library functions as they are written."""
        code = "\n\n".join(inspect.getsource(function) for function in functions)
        display(Markdown(f"```python\n{code}```"))

    def use_data(self, notice: str) -> None:
        """Given a notice that the data are synthetic, show it, and call no claim reproduced."""
        self.stand_in = self.files.stand_in = bool(notice)
        self.note(real_data=not notice)
        if notice:
            advice = "For the real banks, run “finnet data”, and then this page again."
            self._show(outputs.notice(notice, advice))

    def check(self, statement: str, holds: Any) -> None:
        """Record whether something that our prose says is true of this run. If not, say so here.

        A failure stands until its cell is run again.
        """
        checks = self._checks.of_this_cell()
        checks[statement] = bool(holds) and checks.get(statement, True)
        if not holds:
            self._not_so.append(statement)
            if self._said is None:
                self._show(self._notice())

    def suppose(self, statement: str, holds: Any) -> None:
        """In commentary, a check that also ends it on failing, with a notice in its place."""
        self.check(statement, holds)
        if not holds:
            raise commentary.NotSo(statement)

    def discuss(self, topic: str, **values: Any) -> None:
        """Record and comment on a result, by the function `topic` of this page's commentary.

        It reads the notebook's variables, or `values` in their place. If it fails, the reader gets
        a notice, and the run goes on.
        """
        for output in self._comment(topic, values):
            self._show(output)

    def solution(self, topic: str) -> None:
        """Like :meth:`discuss`, for the answer to an exercise, which a reader has to open."""
        self._show(outputs.answer(self._comment(topic, {})))

    def _comment(self, topic: str, values: dict[str, Any]) -> list[outputs.Output]:
        function, ending = commentary.load(self.name, topic), ""
        self._checks.of_this_cell()
        said = self._said = []
        try:
            function(self, **commentary.arguments(function, self._namespace | values))
        except Exception as error:
            ending = "So we leave out our reading of it, and the text below may not apply."
            if not isinstance(error, commentary.NotSo):
                self.check(f"The page can comment on this result ({error!r})", False)
        finally:
            self._said = None
        return [*said, self._notice(ending)] if self._not_so else said

    def _notice(self, ending: str = "") -> outputs.Output:
        statements, self._not_so = dict.fromkeys(self._not_so), []
        text = " ".join([*(f"{each.rstrip('.')}." for each in statements), ending])
        return outputs.notice("This run does not bear out:", text.strip())

    def _show(self, output: outputs.Output) -> None:
        if self._said is None:
            display(outputs.bundle(output), raw=True)
        else:
            self._said.append(output)

    def compare(
        self, item: str, what: str, paper: float, ours: float, tolerance: float, reason: str = ""
    ) -> None:
        """A number that the paper prints. Give a `reason` if it is known to differ."""
        statement = f"{what}: {paper:,.10g}"
        self._claim(self.source, item, statement, claims.near(ours, paper, tolerance, reason))

    def match(self, item: str, paper: str, ours: str, holds: Any, reason: str = "") -> None:
        """An exact outcome that the paper states, such as a set of banks or an identity."""
        self._claim(self.source, item, paper, claims.reproduced(ours, holds, reason))

    def confirm(self, item: str, paper: str, ours: str, holds: Any, reason: str = "") -> None:
        """A statement for which the paper prints no number, or omits an input."""
        self._claim(self.source, item, paper, claims.qualitative(ours, holds, reason))

    def erratum(self, item: str, paper: str, ours: str, shown: Any) -> None:
        """A mistake in the paper, and whether this run demonstrates it."""
        self._claim(self.source, item, paper, claims.erratum(ours, shown))

    def _claim(
        self, source: str, item: str, paper: str, finding: claims.Finding, uses_data: bool = True
    ) -> None:
        stand_in = self.stand_in and uses_data
        row = claims.ledger_row(source, self.name, item, paper, finding, stand_in)
        self._claims[item, paper] = row

    def _judge(self) -> None:
        """Apply the module's claims. Other parameters can leave one without what it reads."""
        (source, judges), run = self._module, claims.Evidence(record.plain(self._record))
        for claim in judges.values():
            try:
                finding = claim.judge(run)
            except (LookupError, TypeError, ValueError, ZeroDivisionError) as error:
                self.check(f"The claim on {claim.item} can be judged ({error!r})", False)
            else:
                self._claim(source, claim.item, claim.statement, finding, claim.uses_data)

    def finish(self) -> None:
        """Show the claims beside the paper's, and emit the run's record."""
        self._checks.of_this_cell()
        self._judge()
        whole = self.so_far()
        html = record.claims_table(whole["claims"]) if whole["claims"] else ""
        if html:
            table = pd.DataFrame(whole["claims"]).drop(columns="as_expected")
            html += f"<!--file {self.files.add('claims', table)[0]}-->"
            whole["files"] = self.files.all()
        text = "\n".join(f"{c['item']}: {c['verdict']}" for c in whole["claims"])
        display({"text/html": html, "text/plain": text, record.MEDIA_TYPE: whole}, raw=True)

    def save(self, folder: str | Path) -> None:
        """Write all that the run has shown: figures as SVG and PDF, and numbers as CSV."""
        self.say(f"Saved {len(record.save(self.so_far(), folder))} files in {folder}.")

    def so_far(self) -> record.Record:
        """The record as it stands."""
        held: dict[str, bool] = {}
        for of_cell in self._checks.all():
            held |= {text: holds and held.get(text, True) for text, holds in of_cell.items()}
        checks = [{"statement": text, "holds": holds} for text, holds in held.items()]
        edited = history.edited_sections(self.name, self._namespace)
        rows = [claims.after_edits(row, edited) for row in self._claims.values()]
        return super().so_far() | record.plain({"claims": rows, "checks": checks, "edited": edited})

    def _noted(self, name: str, value: Any) -> None:
        """The hidden output of ``myst_nb.glue``. Importing that loads Sphinx, which is slow."""
        prefix, is_answer = "application/papermill.record/", name in self._record["answers"]
        about = {"scrapbook": {"name": name, "mime_prefix": prefix, "is_answer": is_answer}}
        text = repr(float("nan") if value is None else value)
        display({f"{prefix}text/plain": text}, metadata=about, raw=True)


def stop_early(namespace: Mapping[str, Any]) -> None:
    """End a run whose wanted answers are known. Its record is marked, and judges no claim."""
    page = [x for x in namespace.values() if isinstance(x, Page)][-1]
    whole = page.so_far() | {"partial": True}
    display({"text/plain": "The run stops here.", record.MEDIA_TYPE: whole}, raw=True)
