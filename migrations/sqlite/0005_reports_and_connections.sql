-- What reports are made from. It outlives its case, and holds no day, name or free text.
CREATE TABLE case_figures (
    -- The patient number. Once the case is erased, a random negative number.
    id BIGINT NOT NULL,
    region_id BIGINT NOT NULL REFERENCES regions,
    -- Such as 202612.
    month BIGINT NOT NULL,
    -- JSON: see domain/report/figures.rs.
    figures TEXT NOT NULL,
    PRIMARY KEY (region_id, month, id)
) WITHOUT ROWID;

CREATE TABLE api_tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    name TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    scope TEXT NOT NULL,
    department TEXT,
    hospital_id BIGINT REFERENCES hospitals,
    created_at BIGINT NOT NULL,
    retired_at BIGINT,
    CHECK ((department IS NULL) <> (hospital_id IS NULL))
);

CREATE TABLE webhooks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    name TEXT NOT NULL,
    -- Null for every case of the region.
    hospital_id BIGINT REFERENCES hospitals,
    sealed_destination BLOB NOT NULL,
    retired_at BIGINT
);
CREATE INDEX webhooks_by_region ON webhooks (region_id);
CREATE INDEX webhooks_by_hospital ON webhooks (hospital_id);
