-- An index as the first release wrote it. Later releases must open it, so it never changes.
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES ('framedex_0001');
CREATE TABLE videos (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	path BLOB NOT NULL,
	state TEXT NOT NULL,
	attempts INTEGER NOT NULL,
	is_missing BOOLEAN NOT NULL,
	path_hash BLOB,
	size BIGINT,
	mtime_ns BIGINT,
	fingerprint TEXT,
	settings JSON,
	error JSON,
	claim_token TEXT,
	claim_owner TEXT,
	heartbeat DOUBLE
);
INSERT INTO videos VALUES (1, X'2F617263686976652F6D617463682E7473', 'done', 0, 0, X'4C494A1A2681A6838EED4E863268E1173DC121A29B206ECA06CEB00A48710462', 1000, 1700000000000000000, 'first', '{}', NULL, NULL, NULL, 1.79763535885314679144e+09);
CREATE UNIQUE INDEX videos_by_path ON videos (path_hash);
CREATE INDEX videos_by_size ON videos (size);
CREATE TABLE generations (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	video_id INTEGER NOT NULL,
	is_shown BOOLEAN NOT NULL,
	date DOUBLE NOT NULL,
	position DOUBLE NOT NULL,
	width INTEGER NOT NULL,
	height INTEGER NOT NULL,
	rate DOUBLE NOT NULL,
	is_interlaced BOOLEAN NOT NULL,
	codec TEXT NOT NULL,
	container TEXT NOT NULL,
	sighting_count INTEGER NOT NULL,
	next_serial INTEGER NOT NULL,
	duration DOUBLE,
	recorded_at DOUBLE,
	timecode TEXT,
	program INTEGER,
	finished_at DOUBLE,
	fingerprint TEXT,
	settings JSON,
	warnings JSON,
	checkpoint JSON,
	FOREIGN KEY(video_id) REFERENCES videos (id)
);
INSERT INTO generations VALUES (1, 1, 1, 1709510400.0, 7.0, 1280, 720, 25.0, 0, 'h264', 'mp4', 4, 4, 60.0, 1709510400.0, '10:00:00;00', NULL, 1.7976353588677873611e+09, 'first', '{}', '[]', NULL);
CREATE INDEX generations_by_video ON generations (video_id);
CREATE TABLE sightings (
	id INTEGER NOT NULL,
	generation_id INTEGER NOT NULL,
	text TEXT NOT NULL,
	kind TEXT NOT NULL,
	confidence DOUBLE NOT NULL,
	is_provisional BOOLEAN NOT NULL,
	start_time DOUBLE NOT NULL,
	end_time DOUBLE NOT NULL,
	best_time DOUBLE NOT NULL,
	first_frame BIGINT NOT NULL,
	last_frame BIGINT NOT NULL,
	x INTEGER NOT NULL,
	y INTEGER NOT NULL,
	width INTEGER NOT NULL,
	height INTEGER NOT NULL,
	text_colour TEXT,
	background_colour TEXT,
	colour_name TEXT,
	lines_below JSON,
	path JSON,
	PRIMARY KEY (id),
	FOREIGN KEY(generation_id) REFERENCES generations (id)
);
INSERT INTO sightings VALUES (268435456, 1, 'Café Zürich', 'overlay', 0.9, 0, 0.0, 2.0, 1.0, 0, 49, 100, 600, 400, 30, NULL, NULL, NULL, '[268435457]', NULL);
INSERT INTO sightings VALUES (268435457, 1, 'opens at 9', 'overlay', 0.9, 0, 0.0, 2.0, 1.0, 0, 49, 100, 636, 400, 30, NULL, NULL, NULL, NULL, NULL);
INSERT INTO sightings VALUES (268435458, 1, '买两个', 'overlay', 0.9, 0, 3.0, 5.0, 4.0, 75, 124, 100, 600, 400, 30, NULL, NULL, NULL, NULL, NULL);
INSERT INTO sightings VALUES (268435459, 1, '07', 'jersey', 0.9, 0, 5.0, 7.0, 6.0, 125, 174, 50, 0, 40, 40, NULL, '#c81e28', 'red', NULL, '[[5.0, 0, 0, 40, 40], [7.0, 100, 0, 40, 40]]');
CREATE INDEX sightings_by_time ON sightings (generation_id, start_time);
CREATE INDEX provisional_sightings ON sightings (generation_id) WHERE is_provisional;
CREATE INDEX jersey_sightings ON sightings (generation_id, text, colour_name) WHERE kind = 'jersey';
CREATE TABLE chips (
	id INTEGER NOT NULL,
	chip BLOB NOT NULL,
	binarized_chip BLOB NOT NULL,
	PRIMARY KEY (id),
	FOREIGN KEY(id) REFERENCES sightings (id)
);
INSERT INTO chips VALUES (268435459, X'6A706567', X'706E67');
CREATE TABLE sighting_tokens (
	id INTEGER NOT NULL,
	tokens TEXT NOT NULL,
	PRIMARY KEY (id),
	FOREIGN KEY(id) REFERENCES sightings (id)
);
INSERT INTO sighting_tokens VALUES (268435456, 'afe caf ezu fez h__o h__ope ich ich__o ich__ope k_overlay l_4d4a8032 o_c o_ca o_z o_zu ric uri w_cafe w_zurich zur');
INSERT INTO sighting_tokens VALUES (268435457, 'at9 ens k_overlay l_da73700f nsa o_9 o_a o_at o_o o_op ope pen sat w_9 w_at w_opens');
INSERT INTO sighting_tokens VALUES (268435458, 'k_overlay l_b380c44c o_两 o_个 o_买 w_两 w_个 w_买 买两个');
INSERT INTO sighting_tokens VALUES (268435459, 'c_red j_07 k_jersey l_26228103 o_0 o_07 w_07');
CREATE VIRTUAL TABLE token_index USING fts5(tokens, content=sighting_tokens, content_rowid=id, detail=none, columnsize=0, tokenize="ascii tokenchars '_'");
CREATE TABLE words (
	word TEXT NOT NULL,
	head TEXT NOT NULL,
	middle TEXT NOT NULL,
	tail TEXT NOT NULL,
	PRIMARY KEY (word)
)
 WITHOUT ROWID

;
INSERT INTO words VALUES ('07', '2 o', '2 ', '2 7');
INSERT INTO words VALUES ('at', '2 a', '2 ', '2 t');
INSERT INTO words VALUES ('cafe', '4 ca', '4 ', '4 fe');
INSERT INTO words VALUES ('opens', '5 op', '5 e', '5 ns');
INSERT INTO words VALUES ('zurich', '6 zur', '6 ', '6 lch');
CREATE INDEX words_by_head ON words (head);
CREATE INDEX words_by_middle ON words (middle);
CREATE INDEX words_by_tail ON words (tail);
INSERT INTO token_index (token_index) VALUES ('rebuild');
