"""The partition as a mixed-integer programme, solved by HiGHS in one step.

The binary y[v, k] says that v's block is at most k. Some optimum has no two neighbouring blocks
that would fit in one, so 2⌈total weight / B⌉ - 1 blocks are enough.
"""

import warnings
from typing import Any

import numpy as np

from engine.core import clock
from engine.core.errors import InputError
from engine.core.parameters import Parameter
from engine.partition.breaks import best_breaks
from engine.partition.network import owners
from engine.partition.search import FiniteSearch

MAX_VERTICES = 40
_FINEST = 1e-9  # the smallest share of the dearest cost that the solver is trusted to tell apart


class Milp(FiniteSearch):
    name = "milp"
    title = "Integer programme (HiGHS)"
    summary = "Hands a small graph to a general solver: an independent check, and far slower."
    step_name = "solve"
    deadline = "time_limit"
    parameters = (
        Parameter(
            name="time_limit",
            label="Time limit (s)",
            help="The solver cannot be interrupted, so it has a limit of its own.",
            kind=float,
            default=30.0,
            low=0.01,
            high=3600.0,
            log=True,
            span=(1, 60),
        ),
    )

    def start(self) -> None:
        if self.instance.n > MAX_VERTICES:
            raise InputError(
                f"The method milp takes up to {MAX_VERTICES} vertices, and this graph has"
                f" {self.instance.n:,}. Use exact or auto."
            )
        super().start()
        self.proven = False

    def take_steps(self, count: int) -> int:
        with clock.paused():
            import cvxpy

        network = self.network
        costs = np.append(network.after.cost, network.block_cost)
        unit = max(int(np.gcd.reduce(costs)), _FINEST * costs.max()) or 1
        y, problem = self._model(cvxpy, costs / unit)
        with warnings.catch_warnings(action="ignore"):  # at the time limit; the notes tell of it
            problem.solve(cvxpy.HIGHS, time_limit=self.params["time_limit"], mip_rel_gap=0.0)
        if y.value is not None:
            # The solver's tolerances could overfill a block, so only its order is taken.
            order = np.argsort((y.value < 0.5).sum(1), kind="stable")
            self.offer(best_breaks(network, order))
            solved = problem.status == cvxpy.OPTIMAL
            self.proven = bool(solved and self.best_cost / unit < problem.value + 0.5)
        self.finished = True
        return 1

    def _model(self, cvxpy: Any, costs: Any) -> tuple[Any, Any]:
        network, n = self.network, self.instance.n
        tails, heads = owners(network.after), network.after.other
        blocks = min(n, max(1, 2 * -(-int(network.weight.sum()) // network.capacity) - 1))
        y = cvxpy.Variable((n, blocks), boolean=True)
        member = y @ (np.eye(blocks) - np.eye(blocks, k=1))
        used = cvxpy.Variable((1, blocks), boolean=True) if costs[-1] else np.ones((1, blocks))
        rules = [
            y[:, -1] == 1,
            member >= 0,
            member <= used,
            network.weight[None] / network.capacity @ member <= used,
        ]
        total = costs[-1] * cvxpy.sum(used)
        if len(tails):
            cut = cvxpy.Variable((len(tails), 1), nonneg=True)
            rules += [y[heads] <= y[tails], y[tails] - y[heads] <= cut]
            total += costs[:-1] @ cut[:, 0]
        return y, cvxpy.Problem(cvxpy.Minimize(total), rules)

    def least_cost(self) -> int | None:
        return self.best_cost if self.proven else None

    def warnings(self) -> list[str]:
        unproven = self.finished and not self.proven
        return ["The solver ended without a proof. Raise time_limit, or use exact."] * unproven
