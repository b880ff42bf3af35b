-- What every screen shows until ends_at. It is public, so it is not sealed.
CREATE TABLE announcement (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    text TEXT NOT NULL,
    ends_at BIGINT NOT NULL
);
