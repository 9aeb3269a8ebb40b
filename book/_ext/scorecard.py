"""Gather the audits' verdicts into ledger.csv and claims.csv, and draw them.

``{claims} STUDY`` lists a study's claims, ``{scorecard} STUDY`` draws its bars, ``{differences}
STUDY`` lists its misprints and differences, and ``{ledger-total}`` gives the totals and the
downloads. The roles ``{numbers}`` and ``{conclusions}`` give a study's verdict in a word. They are
filled in once all chapters have run.
"""

import io
import json
from html import escape
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective, SphinxRole

from mortlib.report.ledger import CLAIM_COLUMNS, COLUMNS, KEY, anchor, tally
from mortlib.report.verdicts import CAUSES, VERDICTS, by_basis, scorecard

CLAIM_WORDS = {
    "holds": ("holds", "hold"),
    "partly": ("holds in part", "hold in part"),
    "fails": ("fails", "fail"),
    "untested": ("could not be tested", "could not be tested"),
}

LEAST_SHARES = {"Yes": 1, "Mostly": 0.75, "In part": 0.25, "No": 0}
COLOURS = {"Yes": "holds", "Mostly": "holds", "In part": "partly", "No": "fails"}


class Verdicts(NamedTuple):
    """The checks and the claims, each with its page; and the way from this page to the top."""

    checks: pd.DataFrame
    claims: pd.DataFrame
    root: str


class Pending(nodes.General, nodes.Inline, nodes.Element):
    """Stands where a directive's HTML will go."""


class Directive(SphinxDirective):
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [Pending(kind=self.name, study="".join(self.arguments))]


class Role(SphinxRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        return [Pending(kind=self.name, study=self.text)], []


def gather(app: Sphinx, css_class: str) -> pd.DataFrame:
    """The rows behind every output of this class, in the notebooks as this build ran them."""
    tables, folder = [], Path(app.env.mystnb_config.output_folder)
    for page in sorted(app.env.found_docs):
        file = folder / f"{page}.ipynb"
        if not file.is_file():
            continue
        for cell in json.loads(file.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                data = output.get("data", {})
                if f'class="{css_class}"' in "".join(data.get("text/html", "")):
                    text = io.StringIO("".join(data["text/csv"]))
                    rows = pd.read_csv(text, dtype=str, keep_default_na=False)
                    tables.append(rows.assign(page=page))
    return pd.concat(tables).drop_duplicates(ignore_index=True)


def numbers(study: Verdicts) -> str:
    """Whether the values reproduce from data, on the better of the two readings."""
    rows = study.checks.query("input == 'data' and counted == 'yes' and verdict != 'misprint'")
    agree = (rows["verdict"] != "differs").groupby(rows["reading"])
    shares = agree.mean().sort_index(ascending=False)  # "stated" comes first, and so wins a tie
    reading = shares.idxmax()
    word = next(word for word, least in LEAST_SHARES.items() if shares[reading] >= least)
    how = "as stated" if reading == "stated" else "by an inferred reading"
    return answer(word, f"{agree.sum()[reading]} of {agree.size()[reading]} agree, {how}")


def conclusions(study: Verdicts) -> str:
    """Whether the claims stand, among those that could be tested."""
    tested = study.claims.query("verdict != 'untested'")["verdict"]
    holds, fails = tested == "holds", tested == "fails"
    if holds.all():
        word = "Yes"
    elif holds.mean() > 0.5 and not fails.any():
        word = "Mostly"
    else:
        word = "No" if fails.all() else "In part"
    return answer(word, f"{holds.sum()} of {len(tested)} hold in full")


def answer(word: str, count: str) -> str:
    return f'<b class="{COLOURS[word]}">{word}</b><br><small>{count}</small>'


def claims(study: Verdicts) -> str:
    """A sentence that counts the verdicts, and then each claim, with the reason if it fails."""
    counts, phrases = study.claims["verdict"].value_counts(), []
    for verdict, (one, several) in CLAIM_WORDS.items():
        if verdict in counts:
            phrases.append(f"{counts[verdict]} {one if counts[verdict] == 1 else several}")
    *first, last = phrases
    counted = f"{', '.join(first)} and {last}" if first else last
    sentence = f"Of its {len(study.claims)} claims, {counted}."
    items = []
    for row in study.claims.itertuples():
        why = f"<br><small>{escape(row.evidence)}</small>" if row.verdict == "fails" else ""
        label = f'<b class="{row.verdict}">{row.verdict}</b>'
        items.append(f"<li>{label} {escape(row.claim)}{why}</li>")
    audit = f"{study.root}{study.claims['page'].iloc[0]}.html"
    link = f'<a href="{audit}#the-paper-s-claims">The evidence</a>'
    return f'<p>{sentence} {link}</p><ul class="ml-claims">{"".join(items)}</ul>'


def bars(study: Verdicts) -> str:
    """A bar for each basis on which the study has counted checks."""
    rows = []
    for (words, _), counts in scorecard(study.checks, "study").iterrows():
        counts = counts[counts > 0]
        label = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        parts = [f'<span class="{v}" style="flex-grow:{n}"></span>' for v, n in counts.items()]
        kind = "ml-bar ml-inferred" if "inferred" in words else "ml-bar"
        rows.append(
            f'<div class="ml-score"><small>{words.capitalize()}</small>'
            f'<div class="{kind}" role="img" aria-label="{label}">{"".join(parts)}</div>'
            f"<small>{label}</small></div>"
        )
    return f'<div class="ml-scores">{"".join(rows)}</div>'


def values_by_cause(checks: pd.DataFrame) -> pd.Series:
    """How many values differ. One that differs twice takes the less certain of its causes."""
    differing = checks[checks["verdict"] == "differs"]
    surest_first = differing.sort_values("cause", key=lambda causes: causes.map(CAUSES.index))
    values = surest_first.drop_duplicates(["study", *KEY], keep="last")
    return values["cause"].value_counts().reindex(CAUSES, fill_value=0)


def total(book: Verdicts) -> str:
    """The counted checks of all studies on each basis, the rest, and the downloads."""
    checks = book.checks
    counts = scorecard(checks, "study").groupby(level=0, sort=False).sum()
    head = "".join(f'<th><b class="{verdict}">{verdict}</b></th>' for verdict in VERDICTS)
    rows = []
    for words, numbers in counts.iterrows():
        cells = "".join(f"<td>{number}</td>" for number in numbers)
        rows.append(f"<tr><th>{words.capitalize()}</th>{cells}</tr>")
    values = checks.drop_duplicates(["study", *KEY])
    causes = values_by_cause(checks)
    return (
        f'<div class="ml-total"><div class="ml-scroll" tabindex="0"><table class="table">'
        f"<thead><tr><th>Counted checks</th>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
        f"</table></div><p>{len(values)} printed values have {len(checks)} checks, of which "
        f"{(checks['counted'] == 'no').sum()} are not counted. Of the {causes.sum()} values "
        f"that differ in some check, the cause is shown for {causes['shown']}, probable for "
        f"{causes['probable']} and unknown for {causes['unknown']}. Download "
        f'<a href="{book.root}claims.csv" download>claims.csv</a> or '
        f'<a href="{book.root}ledger.csv" download>ledger.csv</a>.</p></div>'
    )


def differences(study: Verdicts) -> str:
    """Each group of misprints or differences, with its note and a link to its table."""
    rows, items = study.checks[study.checks["verdict"].isin(["misprint", "differs"])], []
    for words, checks in by_basis(rows).items():
        groups = checks.groupby(["verdict", "cause", "note"], sort=False)
        for (verdict, cause, note), part in groups:
            links = []
            for row in part.drop_duplicates("exhibit").itertuples():
                place = f"{row.page}.html#{anchor(row.exhibit)}"
                links.append(f'<a href="{study.root}{place}">{escape(row.exhibit)}</a>')
            values = "; ".join(
                f"{row.exhibit}, {row.row}, {row.column}: {row.published} (ours {row.computed})"
                for row in part.itertuples()
            )
            known = f" (cause {cause})" if cause else ""
            items.append(
                f'<li>{", ".join(links)}, {words}: <b class="{verdict}">{tally(part["verdict"])}'
                f"</b>{known}. {escape(note)}"
                f"<details><summary>The values</summary><p>{escape(values)}</p></details></li>"
            )
    if not items:
        return "<p>Every check is a match or close.</p>"
    return f'<ul class="ml-differences">{"".join(items)}</ul>'


DRAW = {"claims": claims, "scorecard": bars, "ledger-total": total, "differences": differences}
ROLES = {"numbers": numbers, "conclusions": conclusions}


def fill(app: Sphinx, doctree: nodes.document, page: str) -> None:
    pending = list(doctree.findall(Pending))
    if not pending:
        return
    checks, judged = gather(app, "ml-ledger"), gather(app, "ml-claims")
    checks[COLUMNS].to_csv(Path(app.outdir, "ledger.csv"), index=False, lineterminator="\n")
    judged[CLAIM_COLUMNS].to_csv(Path(app.outdir, "claims.csv"), index=False, lineterminator="\n")
    for node in pending:
        own = [checks, judged]
        if node["study"]:
            own = [rows[rows["study"] == node["study"]] for rows in own]
        if any(rows.empty for rows in own):
            raise ValueError(f"{page}: no audit shows checks and claims for {node['study']!r}.")
        html = (DRAW | ROLES)[node["kind"]](Verdicts(*own, root="../" * page.count("/")))
        node.replace_self(nodes.raw("", html, format="html"))


def setup(app: Sphinx) -> dict[str, bool]:
    for name in DRAW:
        app.add_directive(name, Directive)
    for name in ROLES:
        app.add_role(name, Role())
    app.connect("doctree-resolved", fill)
    return {"parallel_read_safe": True}
