"""Each video's file system, engine, date source and first picture, and an index of lasting sightings."""

import sqlalchemy as sa
from alembic import op

revision = "framedex_0002"
down_revision = "framedex_0001"

# A file's time is when its recording ended. One at or before 1970, or after 2200, was never set.
_DATE_FILES = """
UPDATE generations SET date_source = 'file_time', date = date - coalesce(duration, 0)
WHERE recorded_at IS NULL AND date BETWEEN 31536000 AND 7258118400
"""
_NAME_OTHER_DATES = """
UPDATE generations SET date_source = CASE
    WHEN video_id IN (SELECT id FROM videos WHERE path_hash IS NULL) THEN 'clock' ELSE 'recording' END
WHERE recorded_at IS NOT NULL
"""
# A broadcast has a constant rate, so a sighting's time and frame number tell when frame 0 was shown.
_FIND_FIRST_PICTURES = """
UPDATE generations SET first_time = coalesce((
    SELECT start_time - first_frame / generations.rate FROM sightings
    WHERE generation_id = generations.id AND start_time - first_frame / generations.rate BETWEEN 0 AND 10
    ORDER BY start_time LIMIT 1
), 0)
WHERE timecode IS NOT NULL AND container IN ('ts', 'mpeg') AND rate > 0
"""


def upgrade() -> None:
    op.add_column("videos", sa.Column("file_system", sa.Text))
    op.add_column("videos", sa.Column("is_spared", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("generations", sa.Column("engine", sa.Integer, nullable=False, server_default="1"))
    op.add_column("generations", sa.Column("first_time", sa.Double, nullable=False, server_default="0"))
    op.add_column("generations", sa.Column("date_source", sa.Text))
    for statement in _DATE_FILES, _NAME_OTHER_DATES, _FIND_FIRST_PICTURES:
        op.execute(statement)
    lasting, columns = sa.text("end_time - start_time > 20"), ["generation_id", "end_time", "start_time"]
    op.create_index("lasting_sightings", "sightings", columns, sqlite_where=lasting, postgresql_where=lasting)
