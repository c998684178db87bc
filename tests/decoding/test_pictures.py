import av
import numpy as np
import pytest

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.decoding.video import open_video
from tests.decoding.forms import encoded, plain
from tests.support.videos import draw_text, write_video


def test_ordinary_planes_are_the_decoders_own_and_cannot_be_written(form):
    with open_video(form("clean.mp4")) as video:
        frame = video.frame_at(0)
    for plane in (frame.luma, frame.blue, frame.red):
        assert isinstance(plane.base, av.video.plane.VideoPlane)
        assert not plane.flags.writeable


@pytest.mark.parametrize("box", [Box(4, 6, 20, 10), Box(5, 7, 20, 10), Box(4, 7, 21, 9), Box(33, 23, 7, 7)])
def test_a_box_in_colour_is_that_part_of_the_whole(box):
    frame = Frame.from_image(np.random.default_rng(0).integers(64, 192, (31, 41, 3), np.uint8))
    difference = np.abs(frame.colour(box) - frame.colour()[box.slices].astype(int))
    # At its very edge a box lacks the neighbours that the whole interpolates from.
    assert difference[1:-1, 1:-1].max() <= 1


@pytest.mark.parametrize(("scale", "shape"), [(0.2, (20, 30)), (0.5, (50, 75)), (2, (200, 300))])
def test_fine_stripes_shrink_to_their_mean(scale, shape):
    image = np.zeros((100, 150, 3), np.uint8)
    image[:, ::2] = 200
    resized = Frame.from_image(image).colour(scale=scale)
    assert resized.shape[:2] == shape
    assert resized.mean() == pytest.approx(100, abs=2)
    assert (resized.std() < 10) == (scale < 1)


def test_colours_follow_the_matrix_that_the_stream_names(tmp_path):
    with av.open(tmp_path / "hd.mp4", "w") as output:
        stream = output.add_stream("libx264", rate=25, width=64, height=64)
        stream.codec_context.colorspace = 1
        green = av.VideoFrame.from_ndarray(np.full((64, 64, 3), (30, 200, 40), np.uint8), format="bgr24")
        output.mux(stream.encode(green.reformat(format="yuv420p", dst_colorspace="ITU709")) + stream.encode())
    with open_video(tmp_path / "hd.mp4") as video:
        assert video.frame_at(0).colour()[32, 32] == pytest.approx((30, 200, 40), abs=4)


def test_hdr_captions_are_white_rather_than_grey(form):
    with open_video(form("hdr-hevc.mp4")) as video:
        assert np.percentile(video.frame_at(0.5).colour(), 99.5) > 195


def test_a_picture_of_another_shape_is_fitted_between_bars(tmp_path):
    upright = [np.full((96, 48, 3), 255, np.uint8)] * 10
    (tmp_path / "turned.ts").write_bytes(encoded(plain(10)) + encoded(upright))
    with open_video(tmp_path / "turned.ts") as video:
        assert (video.frame_at(0.6).colour()[32, :, 1] > 128).tolist() == [False] * 32 + [True] * 32 + [
            False
        ] * 32


def test_deinterlacing_uncombs_a_ticker_and_keeps_small_still_text_sharp(tmp_path):
    still = draw_text(np.zeros((96, 320, 3), np.uint8), "EFFECTIVE FEES", (10, 10), 11)
    fields = [draw_text(still, "Markets close higher", (100 - 4 * n, 56), 22) for n in range(20)]
    woven = [
        np.where(np.arange(96)[:, None, None] % 2, *pair)
        for pair in zip(fields[::2], fields[1::2], strict=True)
    ]
    path = write_video(tmp_path / "woven.ts", woven, codec="mpeg2video", options={"flags": "+ildct+ilme"})
    with open_video(path) as video:
        seen = video.frame_at(0.2).colour()

    def error(picture, rows):
        return np.abs(picture[rows] - fields[10][rows].astype(int)).mean()

    caption, ticker = slice(8, 26), slice(56, 86)
    one_field = still.copy()
    one_field[1:-1:2] = still[:-2:2] // 2 + still[2::2] // 2
    assert error(seen, ticker) < 0.4 * error(woven[5], ticker)
    assert error(seen, caption) < 0.4 * error(one_field, caption)
