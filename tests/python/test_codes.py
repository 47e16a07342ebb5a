"""`compose` and `scan`."""

import numpy as np
import pytest
import relaxed_denoise as rd
from PIL import Image

MESSAGES = ["Grüße", "two", "three"]
CODE = rd.compose(MESSAGES, module_size=5)


def texts(picture):
    return [payload.text for code in rd.scan(picture) for payload in code.payloads]


@pytest.mark.parametrize(
    "picture",
    [
        CODE,
        CODE[..., :3],
        np.rot90(CODE),
        np.asfortranarray(CODE),
        CODE / 255,
        CODE[..., :3] / 127.5 - 1,
        CODE.astype(np.uint16) * 16,
        CODE > 0,
        Image.fromarray(CODE),
        Image.fromarray(CODE).convert("RGB").convert("P"),
        Image.fromarray(CODE).convert("CMYK"),
    ],
)
def test_a_colour_code_reads_in_any_form(picture):
    assert texts(picture) == MESSAGES


@pytest.mark.parametrize(
    "picture",
    [
        CODE[..., 1],
        CODE[..., 1:2],
        Image.fromarray(CODE[..., 1]).convert("1"),
        Image.fromarray(CODE[..., 1].astype(np.uint16) * 100 + 9000),
    ],
)
def test_one_layer_reads_as_a_grey_picture(picture):
    assert texts(picture) == ["two"]


def test_a_code_has_its_corners_as_x_and_y_and_binary_data_has_no_text():
    picture = np.pad(
        rd.compose([b"\0\xff\x80", "b", "c"], module_size=4, margin=0), [(20, 20), (60, 9), (0, 0)]
    )
    [code] = rd.scan(picture)
    assert np.allclose(code.corners[:2], [[60, 20], [60 + 4 * code.modules, 20]], atol=1)
    assert code.payloads[0] == ("red", None, b"\0\xff\x80", None)
    assert repr(code) == "Code([b'\\x00\\xff\\x80', 'b', 'c'], at=(102, 62))"
    assert rd.scan(np.zeros((50, 50))) == []


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rd.compose("abc"), "three strings"),
        (lambda: rd.compose(["a" * 5000, "", ""]), "the red message is 5000 bytes long"),
        (lambda: rd.compose(MESSAGES, margin=-1), "margin is -1"),
        (lambda: rd.scan(CODE.transpose(2, 0, 1)), r"must be \(h, w\)"),
        (lambda: rd.scan(CODE * np.nan), "finite"),
        (lambda: rd.scan(CODE[:0]), "height is 0"),
        (lambda: rd.scan(CODE, corners=np.zeros((4, 2))), "convex"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_code_that_reads_only_in_part_warns_and_names_the_layer():
    without_blue = CODE.copy()
    without_blue[..., 2] = 128
    with pytest.warns(RuntimeWarning, match=r"only a part .*code 0, blue"):
        [code] = rd.scan(without_blue)
    assert ([payload.text for payload in code.payloads], list(code.failures)) == (MESSAGES[:2], ["blue"])
