"""`align`, and the warnings about frames that were meant otherwise."""

import warnings

import numpy as np
import pytest
import relaxed_denoise as rd
from scipy.linalg import orthogonal_procrustes
from scipy.stats import ortho_group


def drifting(nodes, d, k, noise=0.0):
    """Smooth frames with some noise, and the same subspaces in random bases."""
    random = np.random.default_rng(1)
    places = np.indices(nodes).sum(axis=0)[..., None, None] / sum(nodes)
    smooth = random.normal(size=(d, k)) + places * random.normal(size=(d, k))
    left, _, right = np.linalg.svd(smooth + random.normal(0, noise, (*nodes, d, k)), full_matrices=False)
    frames = left @ right
    count = int(np.prod(nodes))
    bases = ortho_group.rvs(k, count, random_state=2) if k > 1 else random.choice([-1.0, 1.0], count)
    return frames, frames @ bases.reshape(*nodes, k, k)


def projectors(frames):
    return frames @ frames.swapaxes(-1, -2)


def roughness(frames):
    return sum(np.square(np.diff(frames, axis=axis)).sum() for axis in range(frames.ndim - 2))


@pytest.mark.parametrize("k", [1, 3])
def test_on_a_path_each_frame_solves_procrustes_problem(k):
    _, turned = drifting((30,), 12, k, noise=0.2)
    expected = [turned[0]]
    for frame in turned[1:]:
        expected.append(frame @ orthogonal_procrustes(frame, expected[-1])[0])
    assert np.allclose(rd.align(turned), expected)


def test_a_grid_and_a_shuffled_list_of_edges_end_as_smooth_as_the_truth():
    frames, turned = drifting((9, 11), 20, 3, noise=0.2)
    order = np.random.default_rng(3).permutation(99)
    places = np.argsort(order).reshape(9, 11)
    edges = np.r_[np.c_[places[:, :-1].flat, places[:, 1:].flat], np.c_[places[:-1].flat, places[1:].flat]]
    for aligned in (rd.align(turned), rd.align(turned.reshape(99, 20, 3)[order], edges)[places]):
        assert np.allclose(projectors(aligned), projectors(frames))
        assert roughness(aligned) <= roughness(frames)


def test_frames_are_aligned_across_missing_ones():
    _, turned = drifting((20,), 8, 2)
    turned[[0, 7, 8]] = np.nan
    is_known = ~np.isnan(turned[:, 0, 0])
    aligned = rd.align(turned)
    assert np.isnan(aligned[~is_known]).all() and np.allclose(aligned[is_known], rd.align(turned[is_known]))


@pytest.mark.parametrize("model", ["stiefel-tikhonov", "stiefel-spline"])
def test_aligned_patches_of_64_by_64_get_nearer_the_truth(model):
    truth, _ = drifting((30,), 4096, 2)
    noisy = rd.align(drifting((30,), 4096, 2, noise=0.4)[1])
    answer = rd.denoise(noisy, model, 10)
    missed = [1 - np.square(truth.swapaxes(1, 2) @ frames).sum() / 60 for frames in (noisy, answer.solution)]
    assert answer.status == "certified" and missed[1] < missed[0] / 3


def test_the_papers_blocks_are_refused_for_so_many_rows():
    with pytest.raises(ValueError, match="d for this method is 300"):
        rd.denoise(np.ones((2, 300, 1)), "stiefel-tikhonov", 1, method="paper")


def test_arbitrary_bases_and_a_missing_axis_get_a_warning_and_their_cures_do_not():
    frames, turned = drifting((40,), 64, 3, noise=0.3)
    picture = drifting((32, 32), 3, 1, noise=0.1)[0]
    with pytest.warns(UserWarning, match=r"align\(data\)"):
        rd.denoise(turned, "stiefel-tikhonov", 1)
    with pytest.warns(UserWarning, match=r"\(32, 32, 3, 1\)"):
        rd.Solver(picture[..., 0], "stiefel-tv", 1)
    noise = np.random.default_rng(4).normal(size=(200, 3, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for data in (frames, rd.align(turned), picture, noise):
            rd.Solver(data, "stiefel-tikhonov", 1)
