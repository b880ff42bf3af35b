-- What a hospital says of its doctors and beds. No patient content, so it is not sealed.
CREATE TABLE tonight (
    hospital_id BIGINT PRIMARY KEY REFERENCES hospitals,
    -- JSON.
    said TEXT NOT NULL,
    ends_at BIGINT NOT NULL
);

-- A user with routes gets a push only for the cases that fit one.
CREATE TABLE push_routes (
    -- A route lapses if its user moves to another hospital.
    hospital_id BIGINT NOT NULL REFERENCES hospitals,
    user_id BIGINT NOT NULL REFERENCES users,
    -- Empty for every case.
    category TEXT NOT NULL,
    -- Milliseconds since midnight in Japan.
    starts BIGINT NOT NULL,
    ends BIGINT NOT NULL,
    PRIMARY KEY (hospital_id, user_id, category, starts, ends)
);
