"""Checked against the models that the services' SDKs carry. No client is made, and nothing is sent."""

import json
from datetime import timedelta

import pytest
from botocore.loaders import Loader
from botocore.model import ServiceModel
from botocore.validate import ParamValidator
from google.cloud.videointelligence_v1 import AnnotateVideoResponse

from storage.records import Waypoint
from tests.support.sightings import add_video, sighting

CRAWL = Waypoint(4, 1280, 684, 1280, 36), Waypoint(6, 0, 684, 1280, 36), Waypoint(8, -1280, 684, 1280, 36)


@pytest.fixture(autouse=True)
def news(store):
    sightings = [
        sighting("Ada Byron", 0.4, 2, box=(128, 540, 576, 36)),
        sighting("LIVE", 1, 1.5, box=(0, 0, 128, 72), confidence=0.75),
        sighting("Rain later", 4, 8, box=(0, 684, 1280, 36), kind="ticker", path=CRAWL),
        sighting("LIVE", 9, 9.5),
    ]
    add_video(store, "/news.mp4", sightings)


def test_rekognition_fits_botocores_model(export):
    service = ServiceModel(Loader().load_service_model("rekognition", "service-2"))
    shape = service.operation_model("GetTextDetection").output_shape
    response = json.loads(export("rekognition"))
    assert ParamValidator().validate(response, shape).generate_report() == ""
    assert ParamValidator().validate(response | {"Extra": 1}, shape).has_errors()
    # The validator leaves enumerations alone.
    assert response["JobStatus"] in shape.members["JobStatus"].enum
    levels = shape.members["TextDetections"].member.members["TextDetection"].members["Type"].enum
    assert {each["TextDetection"]["Type"] for each in response["TextDetections"]} == set(levels)
    assert response["VideoMetadata"]["DurationMillis"] == 60_000


def test_rekognition_lists_lines_then_their_words_at_each_moment(export):
    moments = {}
    for each in json.loads(export("rekognition"))["TextDetections"]:
        moments.setdefault(each["Timestamp"], []).append(each["TextDetection"])
    assert list(moments) == [400, 1000, 4000, 5000, 6000, 7000, 9000]
    assert [(each["Id"], each.get("ParentId"), each["DetectedText"]) for each in moments[1000]] == [
        (0, None, "Ada Byron"),
        (1, None, "LIVE"),
        (2, 0, "Ada"),
        (3, 0, "Byron"),
        (4, 1, "LIVE"),
    ]
    line, _, word = moments[400]
    assert line["Confidence"] == 90
    assert line["Geometry"]["BoundingBox"] == {"Left": 0.1, "Top": 0.75, "Width": 0.45, "Height": 0.05}
    assert word["Geometry"]["BoundingBox"] == {"Left": 0.3, "Top": 0.75, "Width": 0.25, "Height": 0.05}
    assert [each["DetectedText"] for each in moments[7000]] == ["Rain later", "later"]


def test_google_parses_as_the_sdks_response(store, export):
    add_video(store, "/other.mp4", ["Elsewhere"])
    news, other = AnnotateVideoResponse.from_json(export("google")).annotation_results
    assert (news.input_uri, other.input_uri) == ("/news.mp4", "/other.mp4")
    name, live, ticker = news.text_annotations
    assert (name.text, live.text, ticker.text) == ("Ada Byron", "LIVE", "Rain later")
    assert [each.segment.end_time_offset.total_seconds() for each in live.segments] == [1.5, 9.5]
    assert live.segments[0].confidence == 0.75
    first = name.segments[0].frames[0]
    assert first.time_offset == timedelta(seconds=0.4)
    corners = [value for corner in first.rotated_bounding_box.vertices for value in (corner.x, corner.y)]
    assert corners == pytest.approx([0.1, 0.75, 0.55, 0.75, 0.55, 0.8, 0.1, 0.8])
    assert [frame.rotated_bounding_box.vertices[0].x for frame in ticker.segments[0].frames] == [1, 0.5, 0, 0]


def test_a_video_without_text_is_still_described(store, export):
    add_video(store, "/silent.mp4", [])
    response = json.loads(export("rekognition", "silent.mp4"))
    assert (response["VideoMetadata"]["FrameWidth"], response["TextDetections"]) == (1280, [])
    [results] = AnnotateVideoResponse.from_json(export("google", "silent.mp4")).annotation_results
    assert (results.input_uri, len(results.text_annotations)) == ("/silent.mp4", 0)
