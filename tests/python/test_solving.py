"""`denoise` and `Solver`, against the reference optima and against NumPy's habits."""

import _thread
import json
import threading
from pathlib import Path

import numpy as np
import pytest
import relaxed_denoise as rd

REFERENCES = json.loads((Path(__file__).parents[1] / "fixtures" / "reference-optima.json").read_text())
RANDOM = np.random.default_rng(1)
PICTURE = RANDOM.integers(-3, 4, (5, 7, 3))
FRAMES = np.linalg.qr(RANDOM.standard_normal((4, 6, 3, 2)))[0]


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda reference: reference["name"])
def test_reaches_the_reference_optimum(reference):
    problem = reference["problem"]
    graph = problem["graph"]
    nodes = (graph["height"], graph["width"]) if graph["kind"] == "grid" else (-1,)
    data = np.reshape(problem["data"], (*nodes, problem["k"], problem["d"])).swapaxes(-1, -2)
    data = data[..., 0] if problem["model"] == "binary-tv" else data
    answer = rd.denoise(
        data,
        problem["model"],
        problem["lambda"],
        edges=graph.get("edges"),
        node_weights=problem.get("nodeWeights"),
        edge_weights=problem.get("edgeWeights"),
    )
    assert answer.lower_bound == pytest.approx(reference["relaxedOptimum"], rel=1e-5, abs=1e-5)
    assert answer.solution.shape == answer.relaxed.shape == data.shape


@pytest.mark.parametrize("method", ["fast", "paper"])
def test_the_flows_of_a_weighted_picture_give_its_bound(method):
    random = np.random.default_rng(4)
    y, w, c = random.normal(size=(5, 4, 3)), random.random((5, 4)), random.random(31)
    solver = rd.Solver(y, "binary-tv", 0.7, node_weights=w, edge_weights=c, method=method, dual=True)
    solver.step(100_000)
    answer = solver.result()
    assert answer.dual.shape == (31, 3) and answer.edges[[0, 15]].tolist() == [[0, 1], [0, 4]]
    assert (abs(answer.dual) <= 0.7 * c[:, None] + 1e-15).all()
    excess = (w[..., None] * y).reshape(-1, 3)
    np.subtract.at(excess, answer.edges[:, 0], answer.dual)
    np.add.at(excess, answer.edges[:, 1], answer.dual)
    bound = (w * (3 + (y**2).sum(-1))).sum() / 2 - abs(excess).sum()
    assert bound == pytest.approx(answer.objective, rel=1e-6)
    assert rd.denoise(y, "binary-tv", 0.7).dual is None


@pytest.mark.parametrize("model", ["stiefel-tv", "stiefel-tikhonov"])
def test_a_graph_without_edges_has_an_empty_dual(model):
    answer = rd.denoise(np.ones((1, 3, 1)), model, 1, dual=True)
    assert answer.edges.shape == (0, 2) and len(answer.dual) == 0


def test_the_objective_is_that_of_the_solution_in_its_own_axes():
    answer = rd.denoise(FRAMES, "stiefel-tikhonov", 0.4)
    x = answer.solution
    penalty = sum((np.diff(x, axis=axis) ** 2).sum() for axis in (0, 1))
    assert answer.objective == pytest.approx((((x - FRAMES) ** 2).sum() + 0.4 * penalty) / 2)
    assert np.allclose(x.swapaxes(-1, -2) @ x, np.eye(2))


def unaligned(array):
    return np.frombuffer(b"\0" + array.astype(float).tobytes(), float, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "stored",
    [
        np.asfortranarray,
        lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array.astype(">f4"),
        lambda array: array.astype(np.int8),
        lambda array: array.astype(np.float16),
        np.ndarray.tolist,
        unaligned,
    ],
)
def test_any_order_stride_and_type_gives_the_same_answer(stored):
    expected = rd.denoise(PICTURE.astype(float), "binary-tv", 0.6)
    answer = rd.denoise(stored(PICTURE), "binary-tv", 0.6)
    assert answer.objective == expected.objective
    assert np.array_equal(answer.solution, expected.solution)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lam": -1}, "lambda is -1, but must be"),
        ({"model": "tv"}, "expected one of `binary-tv`"),
        ({"method": "slow"}, "method"),
        ({"max_iterations": -1}, "max_iterations is -1"),
        ({"data": PICTURE * np.nan}, r"data\[0, 0, 0\] is nan"),
        ({"data": np.ma.masked_less(PICTURE, 0)}, "is nan"),
        ({"data": PICTURE * 1j}, "real numbers"),
        ({"data": PICTURE[:0]}, "is 0"),
        ({"data": PICTURE[0], "model": "stiefel-tv"}, r"\(n, d, k\)"),
        ({"edges": [[0, 99]]}, "99"),
        ({"edges": [[0, -1]]}, "is -1"),
        ({"edges": [[0, 1.5]]}, "whole numbers"),
        ({"edges": [[0, 1, 2], [1, 2, 3]]}, r"\(m, 2\)"),
        ({"node_weights": np.ones((7, 5))}, r"must be \(5, 7\)"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        rd.denoise(**{"data": PICTURE, "model": "binary-tv", "lam": 1, **changes})


def test_stepping_follows_admm_and_ends_where_denoise_does():
    arguments = {"data": FRAMES[0], "model": "stiefel-tv", "lam": 0.2, "method": "paper", "rho": 2}
    solver = rd.Solver(**arguments)
    solver.step()
    first = solver.iterates()
    assert np.allclose(first.z, first.x - first.u) and first.x.shape == (6, 3, 2)
    while not solver.step(7):
        assert solver.progress().lower_bound <= solver.progress().objective + 1e-9
    assert np.array_equal(solver.result().solution, rd.denoise(**arguments).solution)
    solver.set_lam(0)
    solver.set_rho(1)
    assert solver.step(100_000) and np.allclose(solver.result().solution, FRAMES[0], atol=1e-3)


def test_the_papers_tikhonov_algorithm_has_a_block_for_each_edge():
    solver = rd.Solver(FRAMES[0], "stiefel-tikhonov", 1, method="paper")
    assert repr(solver.iterates()) == "Iterates(x=(6, 3, 2), u=(5, 7, 7), z=(5, 7, 7))"


@pytest.mark.parametrize("solve", [rd.denoise, lambda *data, **rest: rd.Solver(*data, **rest).step(10**9)])
def test_an_endless_solve_lets_another_thread_run_and_interrupt_it(solve):
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solve(FRAMES, "stiefel-tikhonov", 1, method="paper", rho=1e12, tolerance=0, max_iterations=10**9)


def test_a_node_without_weight_may_hold_nan_and_errors_give_the_users_index():
    data = np.tile([[1.0], [0.0]], (4, 5, 1, 1))
    data[2, 3, 1, 0] = np.nan
    weights = np.ones((4, 5))
    with pytest.raises(ValueError, match=r"data\[2, 3, 1, 0\] is nan"):
        rd.denoise(data, "stiefel-tv", 1, node_weights=weights)
    weights[2, 3] = 0
    assert np.allclose(rd.denoise(data, "stiefel-tv", 1, node_weights=weights).solution[2, 3], [[1], [0]])
    with pytest.raises(ValueError, match=r"node_weights\[0, 0\] is -1"):
        rd.denoise(data, "stiefel-tv", 1, node_weights=-weights)


def test_a_count_may_be_written_as_a_float_if_it_is_whole():
    signal = np.random.default_rng(1).normal(size=(50, 1))
    assert rd.denoise(signal, "binary-tv", 1, method="paper", rho=1e3, max_iterations=1e1).iterations == 10
    with pytest.raises(ValueError, match=r"max_iterations is 2\.5, but must be a whole number"):
        rd.denoise(signal, "binary-tv", 1, max_iterations=2.5)


def test_one_thread_can_watch_and_retune_a_solver_that_another_steps():
    signal = np.random.default_rng(1).normal(size=(2000, 1))
    # At this ρ the run would never end by itself.
    solver = rd.Solver(signal, "binary-tv", 1, method="paper", rho=1e20, max_iterations=10**9)
    stepping = threading.Thread(target=solver.step, args=(10**9,), daemon=True)
    stepping.start()
    while solver.progress().iterations < 10:
        pass
    solver.set_rho(1)
    stepping.join()
    assert solver.result().status == "certified"
