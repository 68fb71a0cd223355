"""One JSON object, written while its values are still being made."""

import json
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise

from flowline_ref.files.storage import readable_json


def json_lines(fields: Mapping[str, object]) -> Iterator[str]:
    """A value that is an iterator becomes a list, with an item on each line as it comes.

    A value that is a function is called when its turn comes, for what is known only by then.
    """
    yield "{"
    for place, (key, value) in enumerate(fields.items(), 1):
        name, comma = json.dumps(key), "," if place < len(fields) else ""
        if isinstance(value, Iterator):
            yield f" {name}: ["
            items = (json.dumps(item, allow_nan=False) for item in value)
            for item, following in pairwise(chain(items, [""])):
                yield f"  {item}," if following else f"  {item}"
            yield f" ]{comma}"
        else:
            yield f" {name}: {readable_json(value() if callable(value) else value, ' ')}{comma}"
    yield "}"
