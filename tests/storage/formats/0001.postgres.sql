-- An index as the first release wrote it. Later releases must open it, so it never changes.
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.chips (
    id bigint NOT NULL,
    chip bytea NOT NULL,
    binarized_chip bytea NOT NULL
);
CREATE TABLE public.generations (
    id bigint NOT NULL,
    video_id bigint NOT NULL,
    is_shown boolean NOT NULL,
    date double precision NOT NULL,
    "position" double precision NOT NULL,
    width integer NOT NULL,
    height integer NOT NULL,
    rate double precision NOT NULL,
    is_interlaced boolean NOT NULL,
    codec text NOT NULL,
    container text NOT NULL,
    sighting_count integer NOT NULL,
    next_serial integer NOT NULL,
    duration double precision,
    recorded_at double precision,
    timecode text,
    program integer,
    finished_at double precision,
    fingerprint text,
    settings json,
    warnings json,
    checkpoint json
);
CREATE SEQUENCE public.generations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.generations_id_seq OWNED BY public.generations.id;
CREATE TABLE public.sighting_tokens (
    id bigint NOT NULL,
    tokens tsvector NOT NULL
);
CREATE TABLE public.sightings (
    id bigint NOT NULL,
    generation_id bigint NOT NULL,
    text text NOT NULL,
    kind text NOT NULL,
    confidence double precision NOT NULL,
    is_provisional boolean NOT NULL,
    start_time double precision NOT NULL,
    end_time double precision NOT NULL,
    best_time double precision NOT NULL,
    first_frame bigint NOT NULL,
    last_frame bigint NOT NULL,
    x integer NOT NULL,
    y integer NOT NULL,
    width integer NOT NULL,
    height integer NOT NULL,
    text_colour text,
    background_colour text,
    colour_name text,
    lines_below json,
    path json
);
CREATE TABLE public.videos (
    id bigint NOT NULL,
    path bytea NOT NULL,
    state text NOT NULL,
    attempts integer NOT NULL,
    is_missing boolean NOT NULL,
    path_hash bytea,
    size bigint,
    mtime_ns bigint,
    fingerprint text,
    settings json,
    error json,
    claim_token text,
    claim_owner text,
    heartbeat double precision
);
CREATE SEQUENCE public.videos_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.videos_id_seq OWNED BY public.videos.id;
CREATE TABLE public.words (
    word text NOT NULL,
    head text NOT NULL,
    middle text NOT NULL,
    tail text NOT NULL
);
ALTER TABLE ONLY public.generations ALTER COLUMN id SET DEFAULT nextval('public.generations_id_seq'::regclass);
ALTER TABLE ONLY public.videos ALTER COLUMN id SET DEFAULT nextval('public.videos_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('framedex_0001');
INSERT INTO public.chips VALUES (268435459, '\x6a706567', '\x706e67');
INSERT INTO public.generations VALUES (1, 1, true, 1709510400, 7, 1280, 720, 25, false, 'h264', 'mp4', 4, 4, 60, 1709510400, '10:00:00;00', NULL, 1797635359.934212, 'first', '{}', '[]', NULL);
INSERT INTO public.sighting_tokens VALUES (268435456, '''afe'' ''caf'' ''ezu'' ''fez'' ''h__o'' ''h__ope'' ''ich'' ''ich__o'' ''ich__ope'' ''k_overlay'' ''l_4d4a8032'' ''o_c'' ''o_ca'' ''o_z'' ''o_zu'' ''ric'' ''uri'' ''w_cafe'' ''w_zurich'' ''zur''');
INSERT INTO public.sighting_tokens VALUES (268435457, '''at9'' ''ens'' ''k_overlay'' ''l_da73700f'' ''nsa'' ''o_9'' ''o_a'' ''o_at'' ''o_o'' ''o_op'' ''ope'' ''pen'' ''sat'' ''w_9'' ''w_at'' ''w_opens''');
INSERT INTO public.sighting_tokens VALUES (268435458, '''k_overlay'' ''l_b380c44c'' ''o_两'' ''o_个'' ''o_买'' ''w_两'' ''w_个'' ''w_买'' ''买两个''');
INSERT INTO public.sighting_tokens VALUES (268435459, '''c_red'' ''j_07'' ''k_jersey'' ''l_26228103'' ''o_0'' ''o_07'' ''w_07''');
INSERT INTO public.sightings VALUES (268435456, 1, 'Café Zürich', 'overlay', 0.9, false, 0, 2, 1, 0, 49, 100, 600, 400, 30, NULL, NULL, NULL, '[268435457]', NULL);
INSERT INTO public.sightings VALUES (268435457, 1, 'opens at 9', 'overlay', 0.9, false, 0, 2, 1, 0, 49, 100, 636, 400, 30, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.sightings VALUES (268435458, 1, '买两个', 'overlay', 0.9, false, 3, 5, 4, 75, 124, 100, 600, 400, 30, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.sightings VALUES (268435459, 1, '07', 'jersey', 0.9, false, 5, 7, 6, 125, 174, 50, 0, 40, 40, NULL, '#c81e28', 'red', NULL, '[[5.0, 0, 0, 40, 40], [7.0, 100, 0, 40, 40]]');
INSERT INTO public.videos VALUES (1, '\x2f617263686976652f6d617463682e7473', 'done', 0, false, '\x4c494a1a2681a6838eed4e863268e1173dc121a29b206eca06ceb00a48710462', 1000, 1700000000000000000, 'first', '{}', NULL, NULL, NULL, 1797635359.910894);
INSERT INTO public.words VALUES ('07', '2 o', '2 ', '2 7');
INSERT INTO public.words VALUES ('at', '2 a', '2 ', '2 t');
INSERT INTO public.words VALUES ('cafe', '4 ca', '4 ', '4 fe');
INSERT INTO public.words VALUES ('opens', '5 op', '5 e', '5 ns');
INSERT INTO public.words VALUES ('zurich', '6 zur', '6 ', '6 lch');
SELECT pg_catalog.setval('public.generations_id_seq', 1, true);
SELECT pg_catalog.setval('public.videos_id_seq', 1, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.chips
    ADD CONSTRAINT chips_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.generations
    ADD CONSTRAINT generations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sighting_tokens
    ADD CONSTRAINT sighting_tokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sightings
    ADD CONSTRAINT sightings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT videos_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.words
    ADD CONSTRAINT words_pkey PRIMARY KEY (word);
CREATE INDEX generations_by_video ON public.generations USING btree (video_id);
CREATE INDEX jersey_sightings ON public.sightings USING btree (generation_id, text, colour_name) WHERE (kind = 'jersey'::text);
CREATE INDEX provisional_sightings ON public.sightings USING btree (generation_id) WHERE is_provisional;
CREATE INDEX sightings_by_time ON public.sightings USING btree (generation_id, start_time);
CREATE INDEX token_index ON public.sighting_tokens USING gin (tokens);
CREATE UNIQUE INDEX videos_by_path ON public.videos USING btree (path_hash);
CREATE INDEX videos_by_size ON public.videos USING btree (size);
CREATE INDEX words_by_head ON public.words USING btree (head);
CREATE INDEX words_by_middle ON public.words USING btree (middle);
CREATE INDEX words_by_tail ON public.words USING btree (tail);
ALTER TABLE ONLY public.chips
    ADD CONSTRAINT chips_id_fkey FOREIGN KEY (id) REFERENCES public.sightings(id);
ALTER TABLE ONLY public.generations
    ADD CONSTRAINT generations_video_id_fkey FOREIGN KEY (video_id) REFERENCES public.videos(id);
ALTER TABLE ONLY public.sighting_tokens
    ADD CONSTRAINT sighting_tokens_id_fkey FOREIGN KEY (id) REFERENCES public.sightings(id);
ALTER TABLE ONLY public.sightings
    ADD CONSTRAINT sightings_generation_id_fkey FOREIGN KEY (generation_id) REFERENCES public.generations(id);
