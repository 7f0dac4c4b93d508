"""Write parameters.md from the classes' fields: ``python docs/write_parameters.py``."""

from pathlib import Path

from stokesweb.cases.keys import offered
from stokesweb.cases.query import MAX_QUERY
from stokesweb.geometries import GEOMETRIES

PAGE = Path(__file__).with_name("parameters.md")
_NAMES = ", ".join(f"`{geometry.name}`" for geometry in GEOMETRIES)
_HEAD = f"""# Parameters

The page, its links, the command and `stokesweb.solve` all take one query string, or a whole pasted
link, of up to {MAX_QUERY} characters. `geometry` is one of
{_NAMES}.

Numbers may be typed as `0.8`, `0,8`, `.8` or `8e-1`, and with a Unicode minus. Letter case, stray
spaces, `&amp;` and tracking keys such as `utm_source` make no difference. `1,000`, and a key given
twice with different values, are refused as ambiguous. A typed `+` is a plus sign. It is a space
only in a value that a form has encoded: one with an escaped `+`, `(`, `)` or `/`, or with an
operator between two pluses. `%2B` and `%20` are never in doubt.

"Varies" is a default that follows other values; the page, and a result's `query`, show it. Limits
that involve two keys are checked too, before any work starts. The limits on files are under
[bodies](bodies.md) and [results](results.md), those on jobs under [deployment](deployment.md), and
`pin` is under [sweeps](sweeps.md). A name in brackets after a view is the `method` that the key
needs. In [Python](python.md) the keys are keywords, with `start` and `stop` for `from` and `to`.
"""
_SECTIONS = {
    "body": "The flow",
    "view": "What is computed",
    "method": "Settings of the methods",
    "display": "How it is drawn",
    "pointer": "Set by clicking and dragging",
}


def entries(group):
    """For each key and meaning: who takes it, with what range and default."""
    found = {}
    for geometry in GEOMETRIES:
        for row, view in offered(geometry):
            if row.group == group:
                default = "varies" if row.follows else row.spell(row.default)
                entry = found.setdefault((row.key, f"{row.label}. {row.help}"), ({}, {}, {}))
                entry[0].setdefault(row.kind.allowed, {})[geometry.name] = None
                entry[1].setdefault(default or "none", {})[geometry.name] = None
                where = f"{view.name if view else 'any'}" + f" ({', '.join(row.methods)})" * bool(
                    row.methods
                )
                entry[2].setdefault(where, {})[geometry.name] = None
    return sorted(found.items(), key=lambda item: item[0][0])


def cell(variants):
    if len(variants) == 1:
        return next(iter(variants))
    return "<br>".join(f"*{', '.join(names)}:* {text}" for text, names in variants.items())


def page():
    lines = [_HEAD]
    for group, title in _SECTIONS.items():
        lines += [f"## {title}\n", "| Key | Meaning | Allowed | Default | Views | Geometries |"]
        lines.append("|---" * 6 + "|")
        for (key, meaning), (allowed, default, views) in entries(group):
            names = ", ".join(dict.fromkeys(name for each in views.values() for name in each))
            cells = f"`{key}`", meaning, cell(allowed), cell(default), ", ".join(views), names
            lines.append("| " + " | ".join(text.replace("|", "\\|") for text in cells) + " |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
