"""Asks the integer programs until the best solution meets the lower bound.

HiGHS only proposes which facilities open. The trips and their cost are then worked out exactly, and a
proposal that holds only within HiGHS's tolerances is forbidden before asking again.
"""

import math
from fractions import Fraction

import numpy as np

from rgather.model.result import Solution
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.milp import models, tuning
from rgather.solvers.milp.highs import Answer
from rgather.solvers.milp.instance import Best, Choice, Geography, Instance, Pairs
from rgather.solvers.milp.models import Costs, Program
from rgather.solvers.milp.scaling import counts_singly

# A lower bound that was worked out in floating point may be too high by this factor.
_ROUNDING = 1 + 1e-12
# Nobody knows how many radii will be asked, so each counts for this share of the progress that is left.
_PROGRESS_PER_RADIUS = 0.25


def optimise(instance: Instance, geography: Geography, best: Best, budget: Budget) -> None:
    """Make `best` optimal, or leave it without a solution if there is none. Raises `Stopped` at a limit."""
    search = _Search(instance, geography, best, budget)
    if instance.is_sum:
        search.least_sum()
    else:
        search.least_radius()


class _Search:
    def __init__(self, instance: Instance, geography: Geography, best: Best, budget: Budget) -> None:
        self._instance = instance
        self._geography = geography
        self._metric = geography.problem.metric
        self._best = best
        self._budget = budget

    def least_sum(self) -> None:
        """One program will do, unless its answer holds only within the tolerances."""
        instance, best = self._instance, self._best
        self._budget.begin("Solving the integer program")
        # With no solution yet, this stands in for its cost: none is dearer.
        most_travel = instance.users.sum() * self._metric.real(self._metric.longest)
        dearest = float(instance.fees.sum() + most_travel) or 1.0
        tried: list[Choice] = []
        while best.cost > best.lower_bound * tuning.AGREEMENT:
            if len(tried) == tuning.MOST_PROPOSALS:
                raise Stopped(StopCause.HIGHS_TOO_COARSE)
            known_cost = min(best.cost, dearest)
            program = self._sum_program(known_cost)
            for earlier in tried:
                self._forbid(program, earlier)
            answer, chosen = self._ask(program)
            if chosen is None:
                return
            tried.append(chosen)
            bound = answer.bound / tuning.OBJECTIVE_SIZE * known_cost
            if found := self._solution(chosen):
                best.offer(found)
            # A far smaller bound is proven in the next round, in which the model is scaled anew.
            if bound > tuning.LEAST_TRUSTED_BOUND * known_cost:
                best.prove(bound)
            self._require_finished(answer)

    def _sum_program(self, known_cost: float) -> Program:
        """The program without the trips that cost more than a known solution, scaled by that cost."""
        instance, metric = self._instance, self._metric
        radius = math.floor(Fraction(known_cost * tuning.AGREEMENT) * metric.scale)
        pairs = self._geography.pairs_within(min(radius, metric.longest), self._budget)
        trips = metric.real(pairs.units) / known_cost
        if instance.is_proximity:
            travel_together = np.maximum(instance.users - instance.outliers, 1)
            affordable = trips * travel_together[pairs.home] <= tuning.AGREEMENT
            pairs = pairs.pick(affordable)
            trips = trips[affordable]
        # A fee of twice the known cost rules a site out as surely as any higher one.
        fees = np.minimum(instance.fees, 2 * known_cost) / known_cost
        return models.assignment(instance, pairs, Costs(trips, fees))

    def least_radius(self) -> None:
        """Step up from the lower bound, twice as far after each NO, and bisect once there is a YES.

        No solution is shorter than `low`, and one is known at `high`. The pairs are known up to `listed`.
        """
        geography, metric, best = self._geography, self._metric, self._best
        low = math.ceil(Fraction(best.lower_bound / _ROUNDING) * metric.scale)
        high = geography.longest_units(best.solution) if best.solution else metric.longest + 1
        listed = -1
        step = 0
        done = 0.0
        while low < high:
            done_after = done + _PROGRESS_PER_RADIUS * (1 - done)
            self._budget.begin("Solving an integer program for each radius", done, done_after)
            done = done_after
            radius = min(low + step, (low + high) // 2)
            if radius > listed:
                listed = min(high, radius + radius // tuning.LOOK_AHEAD_DIVISOR)
                pairs = geography.pairs_within(listed, self._budget)
            # The optimum is the length of some pair.
            next_length = _shortest_from(pairs, low, listed)
            if next_length > low:
                low = next_length
            elif found := self._solution_within(pairs.pick(pairs.units <= radius), radius):
                best.offer(found)
                high = min(radius, geography.longest_units(found))
                step = high
            else:
                step = max(2 * step, low // tuning.FIRST_STEP_DIVISOR, 1)
                low = _shortest_from(pairs, radius + 1, listed)
            best.prove(low / metric.scale)

    def _solution_within(self, pairs: Pairs, radius: int) -> Solution | None:
        """A solution that uses only these pairs, or None if there is none."""
        instance = self._instance
        if instance.is_proximity:
            return self._first_valid(models.assignment(instance, pairs), radius)
        # Filling each facility from its nearest users is a far smaller model, and a YES from it stands.
        few = models.nearest_users(instance, pairs, tuning.NEAREST_FILLERS * instance.r)
        if tuning.LEAST_SHRINKING * len(few.home) < len(pairs.home):
            found = self._first_valid(models.cover_and_packing(instance, pairs, fillers=few), radius)
            if found:
                return found
        return self._first_valid(models.cover_and_packing(instance, pairs, fillers=pairs), radius)

    def _first_valid(self, program: Program, radius: int) -> Solution | None:
        for _ in range(tuning.MOST_PROPOSALS):
            _, chosen = self._ask(program)
            if chosen is None:
                return None
            found = self._solution(chosen)
            if found and found.cost <= radius / self._metric.scale * tuning.AGREEMENT:
                return found
            self._forbid(program, chosen)
        raise Stopped(StopCause.HIGHS_TOO_COARSE)

    def _ask(self, program: Program) -> tuple[Answer, Choice | None]:
        """HiGHS's answer with the sites that it opens, or with None if it has proven that none will do."""
        answer = program.model.solve(self._budget, presolve=counts_singly(self._instance))
        if answer.values is None:
            self._require_finished(answer)
            return answer, None
        return answer, answer.values[program.opens] > 0.5

    def _require_finished(self, answer: Answer) -> None:
        if not answer.finished:
            raise Stopped(StopCause.TIME_LIMIT, self._budget.time_limit)

    def _forbid(self, program: Program, chosen: Choice) -> None:
        """Rule out this choice, and under proximity all that starve a facility in the same way."""
        program.model.forbid(program.opens, chosen)
        if self._instance.is_proximity:
            for group in self._geography.starving_groups(chosen):
                program.model.forbid(program.opens[group], chosen[group])

    def _solution(self, chosen: Choice) -> Solution | None:
        """This may pass the time limit by a moment, so that what HiGHS found by then is not lost."""
        budget = self._budget
        seconds = None if budget.remaining is None else budget.remaining + tuning.GRACE_SECONDS
        try:
            return self._geography.solution(chosen, Budget(seconds, budget.state_limit, stop=budget.stop))
        except Stopped:
            # If the run's own limit has passed, that is the reason to give.
            budget.check()
            raise


def _shortest_from(pairs: Pairs, least: int, listed: int) -> int:
    """The shortest pair of at least this length, or else the first length past those that are listed."""
    return int(pairs.units[pairs.units >= least].min(initial=listed + 1))
