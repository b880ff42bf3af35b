-- Times are milliseconds since the Unix epoch and flags are 0 or 1, because sqlx's Any driver has
-- no time or boolean type that both databases share. A column named sealed_* is encrypted.
-- A *_hash column holds the SHA-256 of a random token, so a copy of the database opens nothing.

CREATE TABLE installation (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    -- Keeps practice and real patients apart.
    kind TEXT NOT NULL CHECK (kind IN ('demo', 'real')),
    -- Opens only with the right key, so a wrong key stops the start.
    sealed_proof BLOB NOT NULL
);

-- Nothing in the directory is deleted, only retired: cases and the audit trail refer to it.
CREATE TABLE regions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    own_area_by_default BIGINT NOT NULL DEFAULT 0,
    sms_omits_complaint BIGINT NOT NULL DEFAULT 0,
    retention_days BIGINT NOT NULL DEFAULT 30,
    alert_everyone BIGINT NOT NULL,
    alert_first BIGINT NOT NULL,
    widen_after_seconds BIGINT NOT NULL,
    widen_after_refusals BIGINT NOT NULL,
    hard_after_inquiries BIGINT NOT NULL,
    hard_after_minutes BIGINT NOT NULL,
    retired_at BIGINT
);

CREATE TABLE areas (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT NOT NULL REFERENCES regions,
    name TEXT NOT NULL,
    retired_at BIGINT,
    UNIQUE (region_id, name)
);

-- Whom to ask when an area's own hospitals cannot take a patient. May cross a region's border.
CREATE TABLE neighbours (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    area_id BIGINT NOT NULL REFERENCES areas,
    neighbour_id BIGINT NOT NULL REFERENCES areas,
    retired_at BIGINT,
    UNIQUE (area_id, neighbour_id)
);

CREATE TABLE hospitals (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    area_id BIGINT NOT NULL REFERENCES areas,
    name TEXT NOT NULL,
    -- Tells apart hospitals that share a name.
    address TEXT NOT NULL DEFAULT '',
    hotline TEXT,
    latitude DOUBLE PRECISION,
    longitude DOUBLE PRECISION,
    tier TEXT,
    -- Codes of the alerts that make no sound here, joined by commas.
    muted_alerts TEXT NOT NULL DEFAULT '',
    mail TEXT,
    retired_at BIGINT,
    UNIQUE (area_id, name, address)
);

CREATE TABLE hospital_phones (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    number TEXT NOT NULL,
    retired_at BIGINT,
    UNIQUE (hospital_id, number)
);

CREATE TABLE crews (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    area_id BIGINT NOT NULL REFERENCES areas,
    name TEXT NOT NULL,
    department TEXT NOT NULL,
    vehicle TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    -- Kept so that a QR card can be printed again.
    sealed_token BLOB NOT NULL,
    retired_at BIGINT,
    UNIQUE (area_id, department, name)
);

CREATE TABLE crew_phones (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    crew_id BIGINT NOT NULL REFERENCES crews,
    number TEXT NOT NULL,
    retired_at BIGINT,
    UNIQUE (crew_id, number)
);
CREATE INDEX crew_phones_by_number ON crew_phones (number);

CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    login TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    mail TEXT,
    hospital_id BIGINT REFERENCES hospitals,
    -- An administrator with no region administers all of them.
    region_id BIGINT REFERENCES regions,
    -- A fire department's user sees the figures of the crews with this department.
    department TEXT,
    -- The WebAuthn user handle.
    handle TEXT NOT NULL UNIQUE,
    retired_at BIGINT,
    CHECK ((role = 'hospital') = (hospital_id IS NOT NULL))
);

CREATE TABLE invitations (
    token_hash TEXT PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    expires_at BIGINT NOT NULL
);

CREATE TABLE passkeys (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id BIGINT NOT NULL REFERENCES users,
    credential_id TEXT NOT NULL UNIQUE,
    credential TEXT NOT NULL,
    device TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at BIGINT NOT NULL
);

-- Sign-ins and enrolments under way. Here, not in memory, so that any server can finish one.
CREATE TABLE ceremonies (
    token_hash TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE sessions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    token_hash TEXT NOT NULL UNIQUE,
    user_id BIGINT NOT NULL REFERENCES users,
    device TEXT NOT NULL,
    method TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    seen_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_id);

CREATE TABLE cases (
    -- The patient number.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    crew_id BIGINT NOT NULL REFERENCES crews,
    region_id BIGINT NOT NULL REFERENCES regions,
    -- Made by the phone. Being unique, it makes a repeated registration find the first.
    secret_hash TEXT NOT NULL UNIQUE,
    -- The QR token that registered it. Replacing the token revokes the secret.
    crew_token_hash TEXT NOT NULL,
    registered_at BIGINT NOT NULL,
    version BIGINT NOT NULL,
    holder_id BIGINT REFERENCES hospitals,
    agreed_id BIGINT REFERENCES hospitals,
    ending TEXT,
    ended_at BIGINT,
    -- For the availability board, which decrypts nothing.
    urgency TEXT,
    arrived_at BIGINT,
    -- When its destination recorded the outcome.
    outcome_at BIGINT,
    -- When the server next has something to do unasked, such as repeating an alert.
    due_at BIGINT,
    sealed_content BLOB NOT NULL
);
CREATE INDEX cases_by_region ON cases (region_id, registered_at);
CREATE INDEX cases_by_destination ON cases (COALESCE(holder_id, agreed_id), registered_at);
CREATE INDEX cases_due ON cases (due_at) WHERE due_at IS NOT NULL;

-- The hospitals told of a case. No other hospital can see it.
CREATE TABLE recipients (
    case_id BIGINT NOT NULL REFERENCES cases ON DELETE CASCADE,
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    notified_at BIGINT NOT NULL,
    answer TEXT,
    reason TEXT,
    answered_at BIGINT,
    seen_at BIGINT,
    -- Null while it sees the case only quietly.
    alerted_at BIGINT,
    -- What awaits acknowledgement, and the version of the case that raised it.
    alert TEXT,
    alert_version BIGINT NOT NULL,
    dismissed_at BIGINT,
    PRIMARY KEY (case_id, hospital_id)
);
-- Keeps a hospital's list as quick with years of old cases as with none.
CREATE INDEX recipients_by_hospital ON recipients (hospital_id, notified_at);
CREATE INDEX refusals_by_hospital ON recipients (hospital_id, notified_at) WHERE answer = 'unable';

CREATE TABLE case_history (
    case_id BIGINT NOT NULL REFERENCES cases ON DELETE CASCADE,
    version BIGINT NOT NULL,
    at BIGINT NOT NULL,
    action TEXT NOT NULL,
    hospital_id BIGINT REFERENCES hospitals,
    -- Codes only, such as an answer and its reason.
    detail TEXT NOT NULL,
    PRIMARY KEY (case_id, version)
);

-- Commands already carried out, so that a late retry cannot undo a newer one.
CREATE TABLE case_commands (
    case_id BIGINT NOT NULL REFERENCES cases ON DELETE CASCADE,
    command TEXT NOT NULL,
    PRIMARY KEY (case_id, command)
);

-- Outlives its photos, so that a late registration is told that the window closed.
CREATE TABLE photo_windows (
    draft_hash TEXT PRIMARY KEY,
    closes_at BIGINT NOT NULL
);

CREATE TABLE photos (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- Made by the phone, so that a repeated upload finds the first.
    name TEXT NOT NULL UNIQUE,
    draft_hash TEXT REFERENCES photo_windows,
    case_id BIGINT REFERENCES cases ON DELETE CASCADE,
    held BIGINT NOT NULL,
    sealed_thumbnail BLOB NOT NULL,
    sealed_full BLOB NOT NULL,
    CHECK ((draft_hash IS NULL) <> (case_id IS NULL))
);
CREATE INDEX photos_by_case ON photos (case_id);
CREATE INDEX photos_by_draft ON photos (draft_hash);

-- Each entry's mac covers the one before it.
CREATE TABLE audit_entries (
    sequence BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    region_id BIGINT,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    address TEXT NOT NULL,
    mac TEXT NOT NULL
);
CREATE INDEX audit_entries_by_time ON audit_entries (at);

-- The end of the chain. Writers take its row lock last, just before they commit.
CREATE TABLE audit_head (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    sequence BIGINT NOT NULL,
    mac TEXT NOT NULL,
    -- Signs the two above, so that the newest entries cannot be cut off unnoticed.
    signature TEXT NOT NULL
);
INSERT INTO audit_head VALUES (1, 0, '', '');
