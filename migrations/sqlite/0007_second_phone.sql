-- A secret or a code works only while this count is the one that it was made under.
-- The secret in `cases` was made under 0. It stays, so that a repeated registration still finds its case.
ALTER TABLE cases ADD COLUMN takeovers BIGINT NOT NULL DEFAULT 0;

-- The secrets of the phones that joined a case or took it over.
CREATE TABLE case_secrets (
    secret_hash TEXT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases ON DELETE CASCADE,
    takeovers BIGINT NOT NULL
);
CREATE INDEX case_secrets_by_case ON case_secrets (case_id);

-- What one phone shows for another to type. A new one replaces the last.
CREATE TABLE join_codes (
    case_id BIGINT PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
    code_hash TEXT NOT NULL,
    takeovers BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX join_codes_by_hash ON join_codes (code_hash);
