"""Every engine finds the optimum, gives only valid bounds, and stops when it is told to."""

import signal
import threading

import cpmpy
import pytest
from palletdsl.backends import cpmpy_engine

import palletdsl
from palletdsl._driver.budget import WORKER_NAME, Budget

SOLVERS = ("ortools", "scip", "highs")
HARD = "pallet 74 x 46; box 7 x 5"  # holds 97


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("formulation", "options"),
    [
        *(("beasley", {"positions": level}) for level in ("all", "normal", "raster", "reduced")),
        *(("mis", {"form": form}) for form in ("edge", "clique")),
    ],
)
def test_cp_proves_what_area_cannot(solver, formulation, options):
    model = palletdsl.parse("pallet 6 x 6; box 4 x 1")
    result = palletdsl.solve(model, "cp", solver=solver, formulation=formulation, options=options, threads=1)
    assert (result.status, result.objective, result.proof) == ("optimal", 8, "cp")


@pytest.mark.parametrize("own_runner", [True, False])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_model_with_a_constant_in_its_objective(solver, sign, own_runner, monkeypatch):
    if not own_runner:
        monkeypatch.setattr(cpmpy_engine, "RUNNERS", {})
    x, y, unused = cpmpy.intvar(0, 9, shape=3)
    model = cpmpy.Model(3 * x + 5 * y <= 23)
    model.objective(sign * (2 * x + 4 * y + 100), minimize=sign < 0)
    solutions, bounds = [], []
    handler = signal.getsignal(signal.SIGINT)
    outcome = cpmpy_engine.solve_model(
        model, [x, y, unused], Budget(), solver, solutions.append, bounds.append
    )
    signal.signal(signal.SIGINT, handler)  # CPMpy's own way into CP-SAT loses it
    assert outcome.status == "optimal"
    assert solutions[-1][:2].tolist() == [1, 4]
    assert min(sign * bound for bound in bounds) == 118


@pytest.mark.parametrize(("condition", "best"), [("true", 8), ("crosswise == 9", None)])
def test_a_solver_that_cannot_optimise_is_asked_again_and_again(condition, best, monkeypatch):
    def refuse(*_, **__):
        raise NotImplementedError

    monkeypatch.setattr(cpmpy.SolverLookup.lookup("highs"), "objective", refuse)
    model = palletdsl.parse(f"pallet 6 x 6; box 4 x 1; require {condition}")
    result = palletdsl.solve(model, "cp", solver="highs", threads=1)
    assert (result.status, result.objective) == ("optimal" if best else "infeasible", best)


@pytest.mark.parametrize(
    ("name", "code"), [("ortool", "E443"), ("", None), ("SCIP", None), ("hexaly", "E444")]
)
def test_solver_names(name, code):
    if code is None:
        assert cpmpy_engine.find_solver(name) == (name.lower() or "ortools")
    else:
        with pytest.raises(palletdsl.ModelError, match=code):
            palletdsl.solve(palletdsl.parse("pallet 6 x 6; box 4 x 1"), "cp", solver=name)


@pytest.mark.parametrize("reason", ["time_limit", "interrupt"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_stopping_leaves_a_valid_bound_and_the_signal_handler(solver, reason):
    model = palletdsl.parse(HARD)
    palletdsl.solve(palletdsl.parse("pallet 6 x 6; box 4 x 1"), "cp", solver=solver)  # loads the engine
    interrupt = threading.Timer(0.8, signal.raise_signal, [signal.SIGINT])
    if reason == "interrupt":
        interrupt.start()
    limit = 0.8 if reason == "time_limit" else 3
    result = palletdsl.solve(model, "cp", solver=solver, time_limit=limit, threads=1)
    interrupt.cancel()
    assert result.stopped_by == reason
    assert (result.objective or 0) <= 97 <= result.bound
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    for thread in threading.enumerate():
        if thread.name == WORKER_NAME:
            thread.join(60)
            assert not thread.is_alive()
