CREATE TABLE incidents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    -- The command that opened it, so that a retry opens no second one.
    command TEXT NOT NULL UNIQUE,
    version BIGINT NOT NULL,
    closed_at BIGINT,
    -- The commander's read-only link.
    link_hash TEXT UNIQUE,
    sealed_content BLOB NOT NULL
);
CREATE INDEX incidents_by_region ON incidents (region_id);

CREATE TABLE incident_hospitals (
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    incident_id BIGINT NOT NULL REFERENCES incidents ON DELETE CASCADE,
    PRIMARY KEY (hospital_id, incident_id)
);

CREATE TABLE incident_commands (
    incident_id BIGINT NOT NULL REFERENCES incidents ON DELETE CASCADE,
    command TEXT NOT NULL,
    PRIMARY KEY (incident_id, command)
);

-- 119 calls and telephone advice.
CREATE TABLE calls (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    command TEXT NOT NULL,
    at BIGINT NOT NULL,
    stage TEXT NOT NULL,
    level TEXT,
    -- The telephone advice that was passed on to this call.
    referral_id BIGINT REFERENCES calls ON DELETE SET NULL,
    crew_id BIGINT REFERENCES crews,
    -- Its crew has since been sent to another call. Recalling that one does not bring this one back.
    is_superseded BIGINT NOT NULL DEFAULT 0,
    -- When a paired phone first fetched it, as last revised.
    received_at BIGINT,
    case_id BIGINT REFERENCES cases ON DELETE CASCADE,
    sealed_content BLOB NOT NULL,
    UNIQUE (region_id, command)
);
CREATE INDEX calls_by_region ON calls (region_id, at);
CREATE INDEX calls_by_crew ON calls (crew_id, at);
CREATE INDEX calls_by_case ON calls (case_id);
CREATE INDEX calls_by_referral ON calls (referral_id);

CREATE TABLE pairing_codes (
    crew_id BIGINT PRIMARY KEY REFERENCES crews,
    code_hash TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE paired_devices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    crew_id BIGINT NOT NULL REFERENCES crews,
    -- Replacing the QR token unpairs every phone.
    crew_token_hash TEXT NOT NULL,
    secret_hash TEXT NOT NULL UNIQUE,
    device TEXT NOT NULL,
    paired_at BIGINT NOT NULL
);
