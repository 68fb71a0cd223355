"""The list of wrong engines, and the ways to make one."""

from flowline_ref.oracle.server import answer
from spec.naive import NaiveLine, naive_engine

# (mistake, engine). The mistake's words stand in each vector that was written to expose it.
MUTANTS = []


def mistake(words):
    """For a naive model with one rule mistaken."""

    def register(model):
        MUTANTS.append((words, naive_engine(model)))
        return model

    return register


def variant(words, base=NaiveLine, **members):
    """The same, where the mistake is a value or a single expression."""
    mistake(words)(type("Variant", (base,), members))


def misreads(words, **changes):
    """A right model that is given a changed request. Each change is a function of the field."""
    right = naive_engine()

    def engine(request):
        present = [name for name in changes if request.get(name) is not None]
        return right(request | {name: each(changes[name], request[name]) for name in present})

    MUTANTS.append((words, engine))


def around(words):
    """For a function of a right engine and a request, which gives a wrong reply."""

    def register(function):
        right = naive_engine()

        def engine(request):
            return function(right, request) if request["op"] == "trace" else right(request)

        MUTANTS.append((words, engine))
        return function

    return register


def answers(words, **asked):
    """For a function that gives a wrong reply to requests with these fields."""

    def register(function):
        def engine(request):
            return function(request) if asked.items() <= request.items() else answer(request)

        MUTANTS.append((words, engine))
        return function

    return register


def each(change, value):
    """Change every number in a value."""
    if isinstance(value, dict):
        return {name: each(change, item) for name, item in value.items()}
    if isinstance(value, list):
        return [each(change, item) for item in value]
    return change(value) if type(value) in (int, float) else value
