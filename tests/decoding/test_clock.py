from dataclasses import replace
from itertools import accumulate, zip_longest
from typing import NamedTuple

from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.decoding.clock import MPEG_WRAP, Clock

SECOND, PERIOD = 90_000, 3600
BROADCAST = Clock(SECOND, PERIOD, is_broadcast=True, wraps=True)
quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)
ticks = st.integers(0, MPEG_WRAP - 1)


class Packet(NamedTuple):
    pts: int | None
    dts: int | None
    is_keyframe: bool = False
    duration: int = PERIOD
    is_discard: bool = False


def run(start, count, delay=0):
    times = (start + n * PERIOD for n in range(count))
    return [Packet((time + delay) % MPEG_WRAP, time % MPEG_WRAP, time == start) for time in times]


def stamps(clock, packets):
    placed = [None]
    for packet, following in zip_longest(packets, packets[1:]):
        placed.append(clock.stamp(placed[-1], packet, following))
    return placed[1:]


def frames_from_start(clock, packets):
    placed = stamps(clock, packets)
    return [(stamp.pts - placed[0].pts) / PERIOD for stamp in placed]


@quick
@given(st.integers(1, 20 * PERIOD), st.sampled_from([0, 2 * PERIOD]))
def test_a_wrap_changes_nothing(before, delay):
    assert frames_from_start(BROADCAST, run(MPEG_WRAP - before, 20, delay)) == list(range(20))


@quick
@given(
    ticks,
    st.lists(st.tuples(st.integers(3 * SECOND, 10**8), st.integers(0, 3)), min_size=2, max_size=5),
    st.booleans(),
)
def test_spliced_pieces_follow_each_other(start, pieces, backwards):
    starts = accumulate(-jump if backwards else jump for jump, _ in pieces)
    packets = [
        p for at, (_, delay) in zip(starts, pieces, strict=True) for p in run(start + at, 10, delay * PERIOD)
    ]
    assert frames_from_start(BROADCAST, packets) == list(range(len(packets)))


@quick
@given(ticks, st.integers(1, 18), st.integers(2 * SECOND, MPEG_WRAP - 2 * SECOND))
def test_one_garbled_timestamp_shifts_nothing(start, index, error):
    packets = run(start, 20)
    garbled = (packets[index].dts + error) % MPEG_WRAP
    packets[index] = Packet(garbled, garbled)
    assert frames_from_start(BROADCAST, packets) == list(range(20))


def test_a_short_piece_played_twice_is_twice_as_long():
    assert frames_from_start(BROADCAST, run(0, 5) * 2) == list(range(10))


def test_lost_signal_leaves_its_gap():
    packets = run(0, 200)
    assert frames_from_start(BROADCAST, packets[:3] + packets[-2:]) == [0, 1, 2, 198, 199]


def test_a_gap_before_a_keyframe_is_a_splice_unless_segments_can_go_missing():
    packets = run(0, 2) + run(150 * PERIOD, 2)
    assert frames_from_start(BROADCAST, packets) == [0, 1, 2, 3]
    assert frames_from_start(replace(BROADCAST, has_segments=True), packets) == [0, 1, 150, 151]


def test_a_pause_outside_a_broadcast_is_kept_however_long():
    assert frames_from_start(Clock(SECOND, PERIOD), run(0, 2) + run(9000 * PERIOD, 2)) == [0, 1, 9000, 9001]


def test_a_live_jump_is_closed_to_the_wall_clock():
    live = Clock(SECOND, PERIOD, is_broadcast=True, now=lambda: 4.0)
    assert frames_from_start(live, run(0, 2) + run(10**8, 2)) == [0, 1, 100, 101]


def test_two_fields_count_as_one_picture():
    half = PERIOD // 2
    packets = [Packet(0, 0, True, half), Packet(None, None, False, half), Packet(PERIOD, PERIOD)]
    packets += [Packet(2 * PERIOD, 2 * PERIOD, False, half), Packet(5 * half, 5 * half, False, half)]
    placed = stamps(Clock(SECOND, PERIOD, has_fields=True), packets)
    assert [stamp.pictures for stamp in placed] == [1, 1, 2, 3, 3]
    assert placed[-1].latest == 3 * PERIOD
