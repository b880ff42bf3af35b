// An authenticator app (RFC 6238), written apart from the server's so that each checks the other.

import { createHmac } from "node:crypto";

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

export class AuthenticatorApp {
  #secret;
  #lastStep = 0;

  /** Takes the otpauth: address in the QR code. */
  constructor(address) {
    const letters = [...new URL(address).searchParams.get("secret")];
    const bits = letters.map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, "0")).join("");
    this.#secret = Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)));
  }

  /** An unused code. The server allows one step ahead, so two can be had without waiting. */
  nextCode() {
    this.#lastStep = Math.max(this.#lastStep + 1, Math.floor(Date.now() / 30_000));
    const counter = Buffer.alloc(8);
    counter.writeBigUInt64BE(BigInt(this.#lastStep));
    const digest = createHmac("sha1", this.#secret).update(counter).digest();
    return String((digest.readUInt32BE(digest.at(-1) & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
  }
}
