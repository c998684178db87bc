"""Small generated films of players, signs and graphics, and the jerseys that the tracker finds in them."""

import math
from contextlib import closing
from functools import cache

import cv2
import numpy as np

from indexer.decoding.frame import Frame
from indexer.sample.player import Player
from indexer.scan.trace import NO_TRACE
from indexer.settings import Settings
from indexer.tracking.jersey import JerseyTracker
from indexer.tracking.jersey.joining import belong_together
from indexer.tracking.linking import joined
from indexer.tracking.window import FrameWindow

WIDTH, HEIGHT, RATE = 320, 180, 12.5
RED, BLUE = (40, 36, 200), (170, 70, 30)
_SCALE = 0.36


@cache
def _field():
    noise = np.random.default_rng(4).normal(0, 14, (HEIGHT // 6, 2 * WIDTH // 6, 1)).astype(np.float32)
    mottle = cv2.resize(noise, (2 * WIDTH, HEIGHT), interpolation=cv2.INTER_CUBIC)
    return np.clip(mottle[..., None] + (70, 135, 75), 0, 255).astype(np.uint8)


def grass(pan=0):
    return _field()[:, pan : pan + WIDTH].copy()


@cache
def _player(number, shirt):
    return Player(number, shirt)


def draw_player(picture, number, x, stride=0, shirt=RED):
    """Draws a player whose number is centred on x, and returns that centre."""
    player = _player(number, shirt)
    sprite, (across, down) = player.pose(stride), player.number_box.centre
    move = np.array([[_SCALE, 0, x - _SCALE * across], [0, _SCALE, 6]])
    pixels, cover = (
        cv2.warpAffine(cv2.blur(layer, (3, 3)), move, (WIDTH, HEIGHT))
        for layer in (sprite.pixels, sprite.opacity)
    )
    picture[:] = picture + cover.reshape(HEIGHT, WIDTH, 1) * (pixels.astype(float) - picture)
    return x, 6 + _SCALE * down


def running(number, index, shirt=RED, start=60):
    picture = grass()
    draw_player(picture, number, start + 5 * index + 2 * math.sin(index), 2 * index, shirt)
    return picture


def windows_of(pictures, rate=RATE):
    frames = [Frame.from_image(picture, index, rate) for index, picture in enumerate(pictures)]
    return [
        FrameWindow(frame, frames[max(index - 28, 0) : index][::-1], frames[index + 1 : index + 3])
        for index, frame in enumerate(frames)
    ]


def jerseys_in(pictures, threads=1, trace=NO_TRACE, rate=RATE, **settings):
    with closing(JerseyTracker(Settings(**settings), threads=threads, trace=trace)) as tracker:
        for window in windows_of(pictures, rate):
            tracker.step(window, [])
        tracker.finish()
    return joined(tracker.take_finished(), belong_together)


def numbers_in(pictures, **settings):
    return sorted(found.reading.text for found in jerseys_in(pictures, **settings))
