-- Urgency protocols and transport standards.
CREATE TABLE rule_versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    kind TEXT NOT NULL,
    phase TEXT NOT NULL,
    title TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    approved_at BIGINT,
    approved_by TEXT NOT NULL DEFAULT '',
    -- JSON. Last, so that listing versions does not read it.
    body TEXT NOT NULL
);
CREATE INDEX rule_versions_by_region ON rule_versions (region_id, kind);
CREATE UNIQUE INDEX one_version_in_effect ON rule_versions (region_id, kind) WHERE phase = 'in_effect';

CREATE TABLE pauses (
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    -- Empty for everything.
    category TEXT NOT NULL,
    reason TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    ends_at BIGINT NOT NULL,
    PRIMARY KEY (hospital_id, category)
);
