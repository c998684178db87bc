import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from detection.errors import DetectionError
from detection.pixels import to_grey
from detection.stills import as_image, count_pages, load_still, save_still


def pillow(bgr):
    return Image.fromarray(bgr[..., ::-1])


def difference(a, b):
    return np.abs(to_grey(a).astype(int) - to_grey(b)).mean()


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("a.png", "RGB"),
        ("a.png", "RGBA"),
        ("a.png", "LA"),
        ("a.png", "P"),
        ("a.jpg", "CMYK"),
        ("a.jpg", "L"),
        ("a.tif", "CMYK"),
        ("a.webp", "RGB"),
        ("a.gif", "P"),
        ("a.bmp", "RGB"),
        ("Объявление 港 'x'.png", "RGB"),
    ],
)
def test_every_form_gives_the_same_picture(tmp_path, notice, name, mode):
    pillow(notice).convert(mode, palette=Image.Palette.ADAPTIVE).save(tmp_path / name, quality=95)
    assert difference(load_still(tmp_path / name), notice) < 1.5


def test_colours_come_in_bgr_order_whatever_the_name_says(tmp_path, notice):
    pillow(notice).save(tmp_path / "a.jpg", "PNG")
    np.testing.assert_array_equal(load_still(tmp_path / "a.jpg"), notice)


@pytest.mark.parametrize(
    ("name", "dtype", "white"),
    [("a.png", "<u2", 65535), ("a.tif", ">u2", 65535), ("a.png", "<u2", 4095), ("a.tif", "f4", 1)],
)
def test_deep_pictures_are_scaled_not_clipped(tmp_path, name, dtype, white):
    ramp = np.arange(256, dtype=np.uint8).reshape(16, 16)
    Image.fromarray((ramp / 255 * white).astype(dtype)).save(tmp_path / name)
    assert difference(load_still(tmp_path / name), ramp) < 0.1


@pytest.mark.parametrize(("ink", "ground"), [(0, 255), (255, 0)])
def test_text_on_a_clear_ground_gets_one_that_shows_it(tmp_path, ink, ground):
    pixels = np.full((1, 4, 4), ink, np.uint8)
    pixels[0, :, 3] = 0, 255, 255, 0
    Image.fromarray(pixels).save(tmp_path / "a.png")
    assert load_still(tmp_path / "a.png")[0, :, 0].tolist() == [ground, ink, ink, ground]


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif", "a.webp"])
@pytest.mark.parametrize(("orientation", "quarters"), [(3, 2), (6, 1), (8, 3)])
def test_exif_rotation_is_applied(tmp_path, notice, name, orientation, quarters):
    exif = Image.Exif()
    exif[0x0112] = orientation
    pillow(np.rot90(notice, quarters)).save(tmp_path / name, exif=exif, quality=95)
    assert difference(load_still(tmp_path / name), notice) < 1.5


@pytest.mark.parametrize(("name", "pages"), [("a.tif", 2), ("a.gif", 1)])
def test_a_tiff_has_pages_and_an_animation_has_one(tmp_path, notice, name, pages):
    pillow(notice).save(tmp_path / name, save_all=True, append_images=[pillow(~notice)])
    assert count_pages(tmp_path / name) == pages
    assert difference(load_still(tmp_path / name, pages), ~notice if pages == 2 else notice) < 1.5
    with pytest.raises(DetectionError, match=f"no page 3: the last is {pages}"):
        load_still(tmp_path / name, 3)


@pytest.mark.parametrize("size", [(8193, 10), (8000, 8000), (60_000, 60_000)])
def test_a_picture_above_8k_is_refused_from_its_header(tmp_path, size):
    Image.new("L", (1, 1)).save(tmp_path / "a.png")
    content = bytearray((tmp_path / "a.png").read_bytes())
    content[16:24] = struct.pack(">II", *size)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(DetectionError, match=r"a\.png: .*larger than 8K"):
        load_still(tmp_path / "a.png")


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif", "a.webp", "a.gif"])
@pytest.mark.parametrize("share", [0, 0.01, 0.5])
def test_a_file_cut_short_is_named(tmp_path, notice, name, share):
    path = tmp_path / name
    pillow(notice).save(path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(DetectionError, match=rf"{name}: (not a PNG|the picture is damaged)"):
        load_still(path)


@pytest.mark.parametrize(("name", "cause"), [("gone.png", "no such file"), ("", "not a regular file")])
def test_what_is_no_file_is_named(tmp_path, name, cause):
    with pytest.raises(DetectionError, match=cause):
        load_still(tmp_path / name)


@pytest.mark.parametrize("array", [np.zeros(5), np.zeros((0, 4)), np.zeros((4, 4, 2)), np.full((2, 2), "a")])
def test_an_array_that_is_no_picture_is_refused(array):
    with pytest.raises(DetectionError, match="no grey, BGR or BGRA picture"):
        as_image(array)


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.webp", "a.gif", "a.bmp"])
def test_a_mask_is_saved_black_on_white_without_loss(tmp_path, name):
    mask = np.random.default_rng(0).random((9, 9)) < 0.5
    save_still(tmp_path / name, mask)
    np.testing.assert_array_equal(to_grey(load_still(tmp_path / name)), np.where(mask, 0, 255))
