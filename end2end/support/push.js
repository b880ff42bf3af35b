// A push service and one browser's keys, on loopback. It decrypts with Node's crypto alone, so it
// shares no code with the sender.

import { createDecipheriv, createECDH, createPublicKey, hkdfSync, randomBytes, verify } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect } from "@playwright/test";

export class PushService {
  #received = [];
  #keys = createECDH("prime256v1");
  #auth = randomBytes(16);
  #server = createServer((request, response) => {
    buffer(request).then(
      (body) => {
        this.#received.push({ headers: request.headers, body });
        response.writeHead(201).end();
      },
      () => response.destroy(),
    );
  });

  async start() {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://127.0.0.1:${this.#server.address().port}`;
    this.flags = ["--push-origins", this.origin];
    this.subscription = {
      endpoint: `${this.origin}/device`,
      keys: { p256dh: this.#keys.generateKeys("base64url"), auth: this.#auth.toString("base64url") },
    };
    return this;
  }

  async stop() {
    const closed = once(this.#server.close(), "close");
    this.#server.closeAllConnections();
    await closed;
  }

  /** Waits for a push that contains `saying`, and returns its headers and text. */
  async read(saying) {
    const find = () =>
      this.#received.map(({ headers, body }) => ({ headers, text: this.#decrypt(body) })).find(({ text }) => text.includes(saying));
    await expect.poll(find, `a push saying ${saying}`).toBeDefined();
    return find();
  }

  /** RFC 8291, in the single record of RFC 8188. */
  #decrypt(body) {
    const [salt, sender, sealed] = [body.subarray(0, 16), body.subarray(21, 21 + body[20]), body.subarray(21 + body[20])];
    const derive = (secret, salt, info, length) => Buffer.from(hkdfSync("sha256", secret, salt, info, length));
    const parties = Buffer.concat([Buffer.from("WebPush: info\0"), this.#keys.getPublicKey(), sender]);
    const secret = derive(this.#keys.computeSecret(sender), this.#auth, parties, 32);
    const key = derive(secret, salt, "Content-Encoding: aes128gcm\0", 16);
    const cipher = createDecipheriv("aes-128-gcm", key, derive(secret, salt, "Content-Encoding: nonce\0", 12));
    cipher.setAuthTag(sealed.subarray(-16));
    const padded = Buffer.concat([cipher.update(sealed.subarray(0, -16)), cipher.final()]);
    return padded.subarray(0, padded.lastIndexOf(2)).toString();
  }
}

/** Checks a VAPID header (RFC 8292) against the key that the browser subscribed with, and returns its claims. */
export function vapidClaims(authorization, serverKey) {
  const [, head, claims, signature, named] = /^vapid t=([\w-]+)\.([\w-]+)\.([\w-]+), ?k=([\w-]+)$/.exec(authorization);
  expect(named).toBe(serverKey);
  const point = Buffer.from(serverKey, "base64url");
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((part) => part.toString("base64url"));
  const key = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
  const signed = Buffer.from(`${head}.${claims}`);
  expect(verify("sha256", signed, { key, dsaEncoding: "ieee-p1363" }, Buffer.from(signature, "base64url"))).toBe(true);
  return JSON.parse(Buffer.from(claims, "base64url"));
}
