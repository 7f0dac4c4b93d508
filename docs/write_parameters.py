"""Write parameters.md from the parameter table: ``python docs/write_parameters.py``."""

from pathlib import Path

from stokesweb.case import GEOMETRIES
from stokesweb.case.query import MAX_QUERY

PAGE = Path(__file__).with_name("parameters.md")
_NAMES = ", ".join(f"`{name}`" for name in GEOMETRIES)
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
`pin` is under [sweeps](sweeps.md). A key that needs a `method` also needs the view that has it.
"""
_SECTIONS = {
    "body": "The flow",
    "view": "What is computed",
    "method": "Settings of the methods",
    "display": "How it is drawn",
    "pointer": "Set by clicking and dragging",
}


def page():
    lines = [_HEAD]
    for group, title in _SECTIONS.items():
        users = {}
        for geometry in GEOMETRIES.values():
            for row in (row for row in geometry.parameters if row.group == group):
                default = "varies" if callable(row.default) else row.kind.spell(row.default)
                needs = "; ".join(f"{key}={'/'.join(names)}" for key, names in row.when.items())
                cells = (
                    f"`{row.key}`",
                    f"{row.label}. {row.help}",
                    row.kind.allowed,
                    default,
                    needs,
                )
                users.setdefault(cells, []).append(geometry.name)
        lines += [f"## {title}\n", "| Key | Meaning | Allowed | Default | Needs | Geometries |"]
        lines.append("|---" * 6 + "|")
        for cells, names in sorted(users.items(), key=lambda item: item[0][0]):
            escaped = (
                cell.replace("|", "\\|") for cell in (*cells, ", ".join(dict.fromkeys(names)))
            )
            lines.append(f"| {' | '.join(escaped)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
