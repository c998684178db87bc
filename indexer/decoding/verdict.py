"""What to tell the user about a file, as it is read and at its end."""

from collections.abc import Iterable

from indexer.decoding.playback import Playback
from indexer.decoding.refusals import RefusalError

# Sound often outlasts the pictures a little, and some containers claim only the longer of the two.
_SLACK_SECONDS = 0.5
# Plain transport streams, Blu-ray's, and those with error correction.
_TRANSPORT_PACKET_SIZES = 188, 192, 204
# What may follow the last picture: an index, or in a broadcast the rest of the sound.
_TAIL_BYTES, _TAIL_SECONDS = 8 << 20, 2.0
_SPOILT_PICTURES = "damaged: some pictures are missing or spoilt"
_LOST_DATA = "damaged: some of its data is missing or could not be read"


def damage_so_far(playback: Playback, reached: float) -> list[str]:
    if (first_fault := playback.decoder.first_fault) is not None:
        near = min(max(playback.seconds(first_fault), 0), reached)
        return [f"{_SPOILT_PICTURES}, the first near {near:.1f} s"]
    return [_LOST_DATA] if playback.demuxer.is_damaged or playback.demuxer.failure else []


def once_each(warnings: Iterable[str]) -> list[str]:
    """Of readings in the order of time. Damage comes first, and names the earliest spoilt picture."""
    distinct = dict.fromkeys(warnings)
    damage = [each for each in distinct if each.startswith(_SPOILT_PICTURES)]
    damage += [_LOST_DATA] * (_LOST_DATA in distinct)
    return damage[:1] + [each for each in distinct if each not in damage]


def judge_reading(playback: Playback, reached: float, claimed: float | None, size: int) -> list[str]:
    """Warnings. A demuxer that gives up with much still to read is an error instead."""
    demuxer = playback.demuxer
    if demuxer.failure and size - demuxer.position > _TAIL_BYTES:
        raise RefusalError(f"cannot be read past {reached:.1f} s: {demuxer.failure.strerror}")
    warnings = damage_so_far(playback, reached)
    if demuxer.clock.is_broadcast:
        # The length that a broadcast claims is a guess from its last timestamp.
        if size - demuxer.position > _TAIL_SECONDS * demuxer.position / max(reached, _TAIL_SECONDS):
            warnings.append(f"its pictures end at {reached:.1f} s, well before the file does")
        elif demuxer.format == "mpegts" and all(size % packet for packet in _TRANSPORT_PACKET_SIZES):
            warnings.append(f"truncated: it breaks off at {reached:.1f} s")
    elif claimed and reached < claimed - max(_SLACK_SECONDS, 2 * demuxer.clock.period / demuxer.clock.second):
        warnings.append(f"truncated: its pictures end at {reached:.1f} s of {claimed:.1f} s")
    return warnings
