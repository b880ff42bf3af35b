// @ts-check
// Every request to record, in order. None may use a value that the server makes up during the replay.

import { signIns } from "./sign-ins.js";
import { storedCases } from "./stored-cases.js";
import { storedDispatch } from "./stored-dispatch.js";
import { storedPages } from "./stored-pages.js";
import { caseWrites } from "./case-writes.js";
import { dispatchWrites } from "./dispatch-writes.js";
import { refusals } from "./refusals.js";
import { settingWrites } from "./setting-writes.js";
import { streams } from "./streams.js";

/** @typedef {(stored: import("../fill/index.js").Stored) => import("../replay.js").Planned[]} Plan */

/** Sign-ins come first because their codes soon expire, and streams last because an open one shows on other screens. */
const PARTS = [signIns, storedCases, storedDispatch, storedPages, caseWrites, dispatchWrites, settingWrites, refusals, streams];

/** @type {Plan} */
export const plan = (stored) => PARTS.flatMap((part) => part(stored));
