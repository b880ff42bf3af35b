-- A password always comes with an authenticator.
CREATE TABLE passwords (
    id BIGINT PRIMARY KEY REFERENCES users,
    argon2 TEXT NOT NULL,
    sealed_authenticator BLOB NOT NULL,
    -- The 30-second step of the last code accepted, so that a code works once.
    last_step BIGINT NOT NULL
);

CREATE TABLE recovery_codes (
    user_id BIGINT NOT NULL REFERENCES passwords ON DELETE CASCADE,
    code_hash TEXT NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE password_resets (
    token_hash TEXT PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES passwords ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);

-- Keyed by what was typed, not by user, so that a lockout does not show who has an account.
CREATE TABLE attempts (
    key_hash TEXT PRIMARY KEY,
    tries BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE messages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region_id BIGINT REFERENCES regions,
    case_id BIGINT REFERENCES cases ON DELETE CASCADE,
    channel TEXT NOT NULL,
    purpose TEXT NOT NULL,
    -- A newer message on the same case and topic makes an unsent one expire.
    topic TEXT NOT NULL,
    recipient TEXT NOT NULL,
    sealed_content BLOB NOT NULL,
    state TEXT NOT NULL,
    cause TEXT NOT NULL DEFAULT '',
    attempts BIGINT NOT NULL DEFAULT 0,
    timeouts BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    -- Null once it is settled. While it is being sent, when another server may take it over.
    due_at BIGINT,
    expires_at BIGINT NOT NULL
);
CREATE INDEX messages_due ON messages (channel, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX messages_by_case ON messages (case_id, created_at);

-- Shown in a hospital's header.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    case_id BIGINT NOT NULL REFERENCES cases ON DELETE CASCADE,
    at BIGINT NOT NULL,
    -- When the case is hidden from hospitals, so is this.
    hidden_at BIGINT NOT NULL,
    is_read BIGINT NOT NULL DEFAULT 0,
    is_urgent BIGINT NOT NULL,
    sealed_text BLOB NOT NULL
);
CREATE INDEX notices_by_hospital ON notices (hospital_id, hidden_at);
CREATE INDEX notices_by_case ON notices (case_id);

CREATE TABLE push_subscriptions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id BIGINT NOT NULL REFERENCES users,
    -- Signing out ends the subscription. The session merely expiring does not, since a closed app
    -- is just what push is for.
    session_id BIGINT NOT NULL,
    endpoint_hash TEXT NOT NULL UNIQUE,
    sealed_subscription BLOB NOT NULL
);
CREATE INDEX push_subscriptions_by_user ON push_subscriptions (user_id);
CREATE INDEX users_by_hospital ON users (hospital_id);

-- Which hospitals have a live screen on each server, so that the others know.
CREATE TABLE servers (
    id TEXT PRIMARY KEY,
    hospitals TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE privacy_policies (
    -- 0 for the installation's own, which a region without one inherits.
    region_id BIGINT PRIMARY KEY,
    text TEXT NOT NULL,
    updated_at BIGINT NOT NULL
);
