-- The latest position of an ambulance on its way, under its case's id. Deleted once it no longer is.
CREATE TABLE case_positions (
    id BIGINT PRIMARY KEY REFERENCES cases ON DELETE CASCADE,
    sealed_track BLOB NOT NULL
);
