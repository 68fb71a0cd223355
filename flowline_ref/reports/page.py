"""One self-contained HTML page: no scripts, and nothing fetched."""

from flowline_ref.reports.svg import safe, tag

_STYLE = """
body { font: 16px/1.45 sans-serif; color: #222; background: #fff; max-width: 800px;
       margin: 2em auto; padding: 0 1em }
svg { max-width: 100%; height: auto }
figure { margin: 1.6em 0 } figcaption { color: #555; font-size: 14px }
pre { font-size: 13px; background: #f6f6f6; padding: 1em; overflow-x: auto }
"""


def page(title: str, *sections: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', safe(title))}{tag('style', _STYLE)}</head>\n"
        f"<body>{tag('h1', safe(title))}\n" + "\n".join(sections) + "\n</body></html>\n"
    )


def section(heading: str, picture: str, caption: str) -> str:
    figure = tag("figure", picture + tag("figcaption", safe(caption)))
    return tag("h2", safe(heading)) + figure if picture else ""


def verbatim(heading: str, text: str) -> str:
    return tag("h2", safe(heading)) + tag("pre", "\n".join(map(safe, text.split("\n"))))
