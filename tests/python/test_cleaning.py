"""`clean` and `clean_file`."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import relaxed_denoise as rd
from scipy.spatial.transform import RigidTransform, Rotation

TIMES = np.cumsum(np.random.default_rng(2).uniform(0.5, 1.5, 200))
TRUTH = Rotation.from_rotvec(np.c_[np.sin(TIMES / 30), TIMES / 90, np.cos(TIMES / 40)])
NOISY = TRUTH * Rotation.from_rotvec(np.random.default_rng(3).normal(0, 0.005, (200, 3)))


def degrees_off(cleaned):
    return np.degrees((Rotation.from_matrix(cleaned.solution) * TRUTH.inv()).magnitude())


def test_rotations_get_nearer_the_truth_and_nearer_still_with_their_times():
    noise = np.degrees((NOISY * TRUTH.inv()).magnitude()).mean()
    timed, untimed = (degrees_off(rd.clean(NOISY, times)).mean() for times in (TIMES, None))
    assert timed < 0.5 * noise and timed < untimed


def test_dates_count_as_times():
    dates = np.datetime64("2024-03-25", "ns") + (TIMES * 1e9).astype("timedelta64[ns]")
    assert np.allclose(rd.clean(NOISY, dates).solution, rd.clean(NOISY, TIMES).solution, atol=1e-6)


def test_a_spike_is_replaced_and_a_gap_is_filled_unless_it_is_too_large():
    frames = NOISY.as_matrix()
    frames[50] = frames[150]
    frames[100:104, 0, 0] = np.nan
    given = frames.copy()
    cleaned = rd.clean(frames, TIMES)
    assert [change[:3] for change in cleaned.changes] == [("spike", 50, 50), ("gap", 100, 103)]
    assert degrees_off(cleaned).max() < 1 and "1 spike" in repr(cleaned)
    assert np.array_equal(frames, given, equal_nan=True)
    is_empty = np.isnan(rd.clean(frames, TIMES, largest_hole=3).solution).all(axis=(1, 2))
    assert list(np.flatnonzero(is_empty)) == [100, 101, 102, 103]


def test_nothing_is_made_up_where_every_frame_is_missing():
    cleaned = rd.clean(np.full((9, 3, 3), np.nan))
    assert np.isnan(cleaned.solution).all() and "left 9 missing rows empty" in cleaned.summary


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"frames": NOISY.as_quat()}, r"\(n, d, k\)"),
        ({"times": TIMES[1:]}, "the length of times is 199"),
        ({"times": np.random.default_rng(4).permutation(TIMES)}, "goes back and forth"),
        ({"outliers": TIMES > 5}, "whole numbers"),
        ({"model": "binary-tv"}, "a model of frames"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        rd.clean(**{"frames": NOISY, **changes})


def test_an_ambiguous_file_gives_its_choices_and_each_can_be_taken(tmp_path):
    source, target = tmp_path / "log.csv", tmp_path / "cleaned.csv"
    angles = NOISY.as_euler("ZYX", degrees=True)
    np.savetxt(source, np.c_[TIMES, angles], "%.4f", ",", header="time,yaw,pitch,roll", comments="")
    with pytest.raises(ValueError, match=r"choices\[1\]") as raised:
        rd.clean_file(source, target)
    assert not target.exists()
    choices = pickle.loads(pickle.dumps(raised.value)).choices
    for choice in choices:
        rd.clean_file(str(source), target, layout=choice.layout)
    layout = {"content": "euler", "columns": [1, 2, 3], "axes": "ZYX", "unit": "degrees", "time": 0}
    cleaned = rd.clean_file(source, source, layout=layout)
    written = Rotation.from_euler("ZYX", np.loadtxt(source, delimiter=",", skiprows=1)[:, 1:], degrees=True)
    assert np.allclose(written.as_matrix(), cleaned.solution) and degrees_off(cleaned).max() < 1


def test_a_map_comes_back_as_a_grid(tmp_path):
    cleaned = rd.clean_file(Path(__file__).parents[1] / "fixtures" / "cleaned-map.ctf", tmp_path / "map.ctf")
    assert cleaned.solution.ndim == 4 and "grain" in cleaned.summary


def test_a_file_that_cannot_be_read_or_written_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        rd.clean_file(tmp_path / "absent.csv", tmp_path / "cleaned.csv")
    with pytest.raises(ValueError, match="unknown field `colums`"):
        rd.clean_file(__file__, tmp_path / "cleaned.csv", layout={"colums": [0]})


def test_times_with_a_zone_count_as_times():
    dates = pd.Timestamp("2024-03-31 01:59", tz="Europe/Berlin") + pd.to_timedelta(TIMES, unit="s")
    for times in (dates, pd.Series(dates), list(dates)):
        assert np.allclose(rd.clean(NOISY, times).solution, rd.clean(NOISY, TIMES).solution, atol=1e-5)


def test_poses_keep_their_translations():
    places = np.c_[TIMES, -TIMES, np.full(200, 3.0)]
    poses = RigidTransform.from_components(places, NOISY)
    expected = RigidTransform.from_components(
        places, Rotation.from_matrix(rd.clean(NOISY).solution)
    ).as_matrix()
    for given in (poses, poses.as_matrix()):
        assert np.allclose(rd.clean(given).solution, expected)


def test_unrelated_rotations_are_refused_unless_that_is_forced():
    unrelated = Rotation.random(60, rng=1)
    with pytest.raises(ValueError, match="no series"):
        rd.clean(unrelated)
    assert rd.clean(unrelated, force=True).solution.shape == (60, 3, 3)
