"""A command as one string and as its words, by the rules of this platform."""

import re
import shlex
import sys
from collections.abc import Iterable


def split_words(command: str) -> list[str]:
    return _split_for_windows(command) if sys.platform == "win32" else shlex.split(command)


def join_words(words: Iterable[str]) -> str:
    """A line to paste at the prompt."""
    quoted = _quoted_for_windows if sys.platform == "win32" else shlex.quote
    return " ".join(map(quoted, words))


def _split_for_windows(command: str) -> list[str]:
    """Only double quotes group, and a backslash is special only on the way to one.

    There, each pair of backslashes stands for one, and an odd one out makes the quote a letter.
    Within quotes, two quotes also stand for one.
    """
    words: list[str] = []
    is_quoted = is_in_word = False
    rest = command
    while match := re.match(r'(\\*)"|.', rest, re.DOTALL):
        piece, backslashes, rest = match[0], match[1], rest[match.end() :]
        if piece.isspace() and not is_quoted:
            is_in_word = False
            continue
        if not is_in_word:
            words.append("")
            is_in_word = True
        if backslashes is None:
            words[-1] += piece
            continue
        pairs, is_escaped = divmod(len(backslashes), 2)
        words[-1] += backslashes[:pairs]
        if is_escaped:
            words[-1] += '"'
        elif is_quoted and rest.startswith('"'):
            words[-1] += '"'
            rest = rest[1:]
        else:
            is_quoted = not is_quoted
    if is_quoted:
        raise ValueError("No closing quotation")
    return words


def _quoted_for_windows(word: str) -> str:
    """A quote is doubled: after \\" the prompt would take the rest for unquoted, and obey an &."""
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'
