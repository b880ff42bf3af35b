// Crews and hospitals without a browser: the requests that their screens make.

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { get } from "node:http";
import { expect } from "@playwright/test";

/** A case's secret or a command's id. Sending the same one again is a retry. */
export const newId = () => randomBytes(16).toString("hex");

/** 240 is PA-000240. */
export const shown = (number) => `PA-${String(number).padStart(6, "0")}`;

/** Gives `{ status, body }`. The status is 0 when no whole reply came. */
export async function send(server, address, { timeout = 60_000, ...options } = {}) {
  let response, text;
  try {
    response = await fetch(server.url(address), { signal: AbortSignal.timeout(timeout), ...options });
    text = await response.text();
  } catch (error) {
    return { status: 0, body: String(error.cause ?? error) };
  }
  const isJson = response.headers.get("content-type")?.includes("json");
  return { status: response.status, body: isJson ? JSON.parse(text) : text };
}

/** The body of a reply that has to be a success. */
export async function accepted(replying) {
  const { status, body } = await replying;
  if (status !== 200) throw new Error(`Expected status 200, but got ${status}: ${JSON.stringify(body)}`);
  return body;
}

/** The status of /readyz and its word, such as "200 ready". */
export async function readiness(server) {
  const { status, body } = await send(server, "/readyz");
  return `${status} ${body.status}`;
}

/** The reply when nothing can be stored. It tells the user to ring. */
export const RING_INSTEAD = { status: 503, body: { code: "unavailable", message: expect.stringContaining("電話") } };

function call(server, endpoint, input, headers) {
  const options = { method: "POST", headers: { "content-type": "application/json", ...headers } };
  return send(server, `/api/v1/${endpoint}`, { ...options, body: JSON.stringify(input) });
}

async function enterDemo(server, address) {
  const response = await fetch(server.url(address), { redirect: "manual" });
  expect(response.status, address).toBe(303);
  return response.headers;
}

export class CrewApi {
  /** `token` is the one in the QR code. */
  constructor(server, token) {
    this.server = server;
    this.token = token;
  }

  static async ofDemo(server, number = 1) {
    const headers = await enterDemo(server, `/demo/crew/${number}`);
    return new CrewApi(server, headers.get("location").replace("/c/", ""));
  }

  /** The reply has the patient number as `body.board.number`. */
  register(form = {}, secret = newId()) {
    const registration = { secret, form: { areas: "1", ...form } };
    return call(this.server, "crew/register", { token: this.token, registration });
  }

  step(secret, step, command = newId()) {
    return call(this.server, "crew/step", { secret, command, step });
  }

  /** The reply has those that exist as `body.snapshot`. */
  cases(secrets) {
    return call(this.server, "crew/cases", { secrets });
  }

  uploadPhoto(secret, file) {
    const options = { method: "POST", headers: { authorization: `Bearer ${secret}` }, body: file };
    return send(this.server, `/api/v1/crew/case/photos/${newId()}`, options);
  }

  stream(secrets) {
    return Stream.open(this.server, "/api/v1/crew/stream", { authorization: `Bearer ${secrets.join()}` });
  }
}

export class HospitalApi {
  /** `cookie` is the session's, as `name=value`. */
  constructor(server, cookie) {
    this.server = server;
    this.headers = { cookie };
  }

  static async ofDemo(server, number = 1) {
    const headers = await enterDemo(server, `/demo/hospital/${number}`);
    return new HospitalApi(server, headers.get("set-cookie").split(";")[0]);
  }

  desk() {
    return call(this.server, "hospital/desk", {}, this.headers);
  }

  open(number) {
    return call(this.server, "hospital/case", { number }, this.headers);
  }

  step(number, step, command = newId()) {
    return call(this.server, "hospital/step", { number, command, step }, this.headers);
  }

  /** "able" or "unable". */
  answer(number, answer, command) {
    return this.step(number, { answer: { answer } }, command);
  }

  confirm(number, command) {
    return this.step(number, "confirm", command);
  }

  stream() {
    return Stream.open(this.server, "/api/v1/hospital/stream", this.headers);
  }
}

/** One connection to an event stream. It never reconnects. */
class Stream {
  /** The data of each update so far, starting with the snapshot. */
  updates = [];
  isOpen = true;
  #response;

  static async open(server, address, headers) {
    // A server that is killed, or that drops the reader, resets the connection.
    const request = get(server.url(address), { headers, agent: false }).on("error", () => {});
    const [response] = await once(request, "response");
    expect(response.statusCode, address).toBe(200);
    const stream = new Stream(response);
    await stream.read(({ snapshot }) => snapshot);
    return stream;
  }

  constructor(response) {
    this.#response = response;
    let unfinished = "";
    response.setEncoding("utf8").on("data", (text) => {
      const events = (unfinished + text).split("\n\n");
      unfinished = events.pop();
      for (const event of events) {
        const [, data] = /^event: ?update\ndata: ?(.*)$/s.exec(event) ?? [];
        if (data) this.updates.push(JSON.parse(data));
      }
    });
    response.on("error", () => {}).on("close", () => (this.isOpen = false));
  }

  /** Waits for an update that `matches`, and returns it. */
  async read(matches) {
    await expect.poll(() => this.updates.some(matches), `an update for which ${matches}`).toBe(true);
    return this.updates.find(matches);
  }

  /** Stops reading from the socket. Returns the function that reads on. */
  stall() {
    this.#response.pause();
    return () => this.#response.resume();
  }

  close() {
    this.#response.destroy();
  }
}
