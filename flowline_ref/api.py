"""The package's abilities as plain functions (docs/api.md).

Each takes the same options for how the work is done, none of which changes a result: `jobs`
processes, or any `executor`; an `engine` command; and a `checkpoint` file.
"""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from flowline_ref.advice.estimation import Sampling, sample
from flowline_ref.advice.explanation import Explanation, interpret
from flowline_ref.advice.recommendation import Goal, Recommendation, recommend
from flowline_ref.advice.scale import default_horizon
from flowline_ref.files.checkpoint import goal_settings, plan_settings, sampling_settings
from flowline_ref.model.design import Design, check_fit
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.paper.experiments import Experiment, carry_out, plan_experiment
from flowline_ref.simulation.replications import Estimate
from flowline_ref.work.setup import FilePath, open_workers


def simulate(
    line: Line,
    design: Design,
    horizon: Horizon | None = None,
    *,
    replications: int | None = None,
    precision: float | None = None,
    confidence: float = 0.90,
    seed: int = 1,
    initial_levels: Sequence[float] | None = None,
    whole_pieces: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    engine: str | None = None,
    checkpoint: FilePath | None = None,
) -> Estimate:
    """The throughput, from 20 runs unless `replications` or a `precision` in percent is given.

    The default horizon suits the line's own scale.
    """
    scenario = Scenario(line, design, _horizon(line, design, horizon), initial_levels, whole_pieces)
    sampling = Sampling(replications, precision, confidence, seed)
    settings = sampling_settings(scenario, sampling, observe=False)
    with open_workers(line, settings, jobs, executor, engine, checkpoint) as workers:
        return sample(scenario, sampling, workers)[0]


def explain(
    line: Line,
    design: Design,
    horizon: Horizon | None = None,
    *,
    replications: int | None = None,
    precision: float | None = None,
    confidence: float = 0.90,
    seed: int = 1,
    initial_levels: Sequence[float] | None = None,
    whole_pieces: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Explanation:
    """`simulate`, with where the time goes and what the bottleneck is. It takes no engine."""
    scenario = Scenario(line, design, _horizon(line, design, horizon), initial_levels, whole_pieces)
    sampling = Sampling(replications, precision, confidence, seed)
    settings = sampling_settings(scenario, sampling, observe=True)
    with open_workers(line, settings, jobs, executor, None, checkpoint) as workers:
        return interpret(scenario, *sample(scenario, sampling, workers, observe=True))


def optimize(
    line: Line,
    *,
    slots: int | None = None,
    repairmen: int | Iterable[int] | None = None,
    policy: int | None = None,
    target: float | None = None,
    current: Design | None = None,
    tolerance: float = 1.0,
    effort: float = 1.0,
    seed: int = 1,
    jobs: int = 1,
    executor: Executor | None = None,
    engine: str | None = None,
    checkpoint: FilePath | None = None,
) -> Recommendation:
    """The best design found for `slots`, or the fewest slots that reach a `target`.

    Of several crew sizes it takes the smallest within `tolerance` percent of the best. Without a
    `policy`, priorities are searched too. The gain is over `current`, or else an even split.
    """
    goal = Goal(line, slots, repairmen, policy, target, current, tolerance, effort, seed)
    with open_workers(line, goal_settings(goal), jobs, executor, engine, checkpoint) as workers:
        return recommend(goal, workers)


def run_experiment(
    name: str,
    *,
    preset: str = "quick",
    policies: Iterable[int] | None = None,
    repairmen: Iterable[int] | None = None,
    line: Line | None = None,
    slots: int | None = None,
    seed: int = 1,
    jobs: int = 1,
    executor: Executor | None = None,
    engine: str | None = None,
    checkpoint: FilePath | None = None,
) -> Experiment:
    """The paper's "exp1", "exp2" or "exp3"; `policies` and `repairmen` pick cells."""
    plan = plan_experiment(name, preset, seed, policies, repairmen, line, slots)
    settings = plan_settings(plan)
    with open_workers(plan.line, settings, jobs, executor, engine, checkpoint) as workers:
        return carry_out(plan, workers)


def _horizon(line: Line, design: Design, horizon: Horizon | None) -> Horizon:
    check_fit(line, design)
    return default_horizon(line, sum(design.buffers)) if horizon is None else horizon
