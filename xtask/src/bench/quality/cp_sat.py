"""Solves a scheduling problem of `cargo xtask bench --quality` with OR-Tools CP-SAT.

Usage: cp_sat.py PROBLEM.json SECONDS WORKERS. It prints the best schedule and a lower bound as JSON.
"""

import json
import math
import os
import sys
from collections import defaultdict
from pathlib import Path
from typing import Literal, TypedDict

from ortools.sat.python import cp_model

DAY = 1440


class Mode(TypedDict):
    machine: int | None
    duration: int


class Task(TypedDict):
    modes: list[Mode]
    needs: list[int]
    follows: list[int]
    release: int
    due: int
    weight: int


class Problem(TypedDict):
    tasks: list[Task]
    capacities: list[int]
    shift: list[int] | None
    objective: Literal["makespan", "tardiness", "late"]


def horizon(problem: Problem) -> int:
    """A time by which the tasks can all be done, one after the other."""
    tasks = problem["tasks"]
    last_release = max(task["release"] for task in tasks)
    if problem["shift"]:
        return last_release + DAY * (len(tasks) + 1)
    return last_release + sum(
        max(mode["duration"] for mode in task["modes"]) for task in tasks
    )


class Model:
    """The usual model: an interval for each task, and an optional one for each of its modes."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.horizon = horizon(problem)
        self.starts: list[cp_model.IntVar] = []
        self.ends: list[cp_model.LinearExprT] = []
        self.picks: list[list[cp_model.IntVar]] = []
        self.machines: dict[int | None, list[cp_model.IntervalVar]] = defaultdict(list)
        self.intervals = [self.add_task(task) for task in problem["tasks"]]
        self.add_constraints()
        self.add_objective()

    def start_times(self, task: Task) -> cp_model.Domain:
        released = cp_model.Domain(task["release"], self.horizon)
        if not self.problem["shift"]:
            return released
        opens, closes = self.problem["shift"]
        last = closes - task["modes"][0]["duration"]
        days = [[day + opens, day + last] for day in range(0, self.horizon, DAY)]
        return released.intersection_with(cp_model.Domain.from_intervals(days))

    def add_task(self, task: Task) -> cp_model.IntervalVar:
        model, modes = self.model, task["modes"]
        start = model.new_int_var_from_domain(self.start_times(task), "")
        picks = [model.new_bool_var("") for _ in modes]
        model.add_exactly_one(picks)
        self.starts.append(start)
        self.picks.append(picks)
        if len(modes) == 1:
            interval = model.new_fixed_size_interval_var(
                start, modes[0]["duration"], ""
            )
            self.machines[modes[0]["machine"]].append(interval)
            self.ends.append(start + modes[0]["duration"])
            return interval
        durations = cp_model.Domain.from_values([mode["duration"] for mode in modes])
        duration = model.new_int_var_from_domain(durations, "")
        for mode, pick in zip(modes, picks, strict=True):
            model.add(duration == mode["duration"]).only_enforce_if(pick)
            option = model.new_optional_fixed_size_interval_var(
                start, mode["duration"], pick, ""
            )
            self.machines[mode["machine"]].append(option)
        end = model.new_int_var(0, self.horizon, "")
        self.ends.append(end)
        return model.new_interval_var(start, duration, end, "")

    def add_constraints(self) -> None:
        tasks = self.problem["tasks"]
        for task, start in zip(tasks, self.starts, strict=True):
            for earlier in task["follows"]:
                self.model.add(self.ends[earlier] <= start)
        for machine, intervals in self.machines.items():
            if machine is not None:
                self.model.add_no_overlap(intervals)
        for resource, capacity in enumerate(self.problem["capacities"]):
            needs = [task["needs"][resource] for task in tasks]
            self.model.add_cumulative(self.intervals, needs, capacity)

    def add_objective(self) -> None:
        model, ends = self.model, self.ends
        if self.problem["objective"] == "makespan":
            makespan = model.new_int_var(0, self.horizon, "")
            model.add_max_equality(makespan, ends)
            model.minimize(makespan)
            return
        costs: list[cp_model.LinearExprT] = []
        for task, end in zip(self.problem["tasks"], ends, strict=True):
            if self.problem["objective"] == "late":
                late = model.new_bool_var("")
                model.add(end <= task["due"]).only_enforce_if(~late)
                costs.append(late)
            else:
                tardiness = model.new_int_var(0, self.horizon, "")
                model.add(tardiness >= end - task["due"])
                costs.append(task["weight"] * tardiness)
        model.minimize(sum(costs))

    def schedule(self, solver: cp_model.CpSolver) -> list[dict[str, int | None]]:
        tasks = zip(self.problem["tasks"], self.starts, self.picks, strict=True)
        return [
            {"start": solver.value(start), "machine": mode["machine"]}
            for task, start, picks in tasks
            for mode, pick in zip(task["modes"], picks, strict=True)
            if solver.value(pick)
        ]


def main(path: str, seconds: str, workers: str) -> None:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    # The workers share one core. Where that cannot be arranged, there is only one.
    solver.parameters.num_workers = 1
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        solver.parameters.num_workers = int(workers)
    model = Model(json.loads(Path(path).read_text()))
    found = solver.solve(model.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    schedule = model.schedule(solver) if found else None
    bound = math.ceil(solver.best_objective_bound - 1e-6)
    json.dump({"schedule": schedule, "bound": bound}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
