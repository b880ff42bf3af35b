// @ts-check
// The fictional installation's settings, and the ids that its records get by being added in order.

/** The public address. Servers listen on any free port, so nothing is ever sent here. */
export const ORIGIN = "http://localhost:3000";

export const PUSH_ORIGIN = "https://push.invalid";
export const REPLAY_FLAGS = ["--public-url", ORIGIN, "--push-origins", PUSH_ORIGIN];

/** The quiet region has no cases, so nothing is ever queued for its webhooks or push subscriptions. */
export const REGION = { main: 1, quiet: 2 };
export const AREA = { centre: 1, north: 2, quiet: 3 };
export const HOSPITAL = { central: 1, aoba: 2, hidamari: 3, komorebi: 4, north: 5, quiet: 6, retired: 7 };
export const CREW = { first: 1, second: 2, north: 3 };
export const RULES = { pastStandard: 1, standard: 2, field: 3, call: 4, advice: 5, self: 6, draft: 7 };

export const DEPARTMENT = "みどり中央消防本部";
export const CREW_PHONE = "090-0000-0001";
