from benchmarks.audit import Audit
from indexer.scan.trace import Reason
from indexer.tracking import linking
from tests.support.videos import Caption, write_captioned_video


def test_a_lost_line_is_charged_to_the_rule_that_dropped_it(tmp_path, monkeypatch):
    captions = [Caption("Harbour", 0, 2, (8, 6), 20), Caption("Closed", 0, 2, (8, 56), 24)]
    video = write_captioned_video(tmp_path / "news.mp4", captions, 2, (192, 96), 5)
    monkeypatch.setattr(linking, "flaw", lambda piece, _: Reason("whim", 0, 1) if piece.box.y > 40 else None)
    audit = Audit()
    audit.add(video, 10)
    assert (audit.lines, audit.rows, audit.unsupported) == (2, 1, [])
    assert [(each["text"], each["cause"]) for each in audit.lost] == [("Closed", "link: drop, whim")]
