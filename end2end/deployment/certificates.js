// Throwaway certificates for the proxy and its clients.

import { execFile } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { promisify } from "node:util";

const NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

export class Authority {
  #folder;
  #name;

  /** Leaves NAME.pem in the folder. */
  static async create(folder, name) {
    const authority = new Authority();
    authority.#folder = folder;
    authority.#name = name;
    await authority.#openssl(`req -x509 ${NEW_KEY} -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`);
    authority.certificate = await authority.#read(`${name}.pem`);
    return authority;
  }

  /** Returns `{ cert, key }`, good for a server or a client of that name. */
  async issue(name) {
    const extensions = `-addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:${name}`;
    const request = `req -x509 ${NEW_KEY} -days 1 -subj /CN=${name} ${extensions}`;
    const signer = `-CA ${this.#name}.pem -CAkey ${this.#name}.key`;
    await this.#openssl(`${request} ${signer} -keyout ${name}.key -out ${name}.pem`);
    return { cert: await this.#read(`${name}.pem`), key: await this.#read(`${name}.key`) };
  }

  /** Leaves client-crl.pem in the folder. */
  async revoke(name) {
    await writeFile(path.join(this.#folder, "index.txt"), "");
    await writeFile(path.join(this.#folder, "ca.cnf"), "[ca]\ndefault_ca = own\n[own]\ndatabase = index.txt\n");
    const ca = `ca -config ca.cnf -md sha256 -cert ${this.#name}.pem -keyfile ${this.#name}.key`;
    await this.#openssl(`${ca} -revoke ${name}.pem`);
    await this.#openssl(`${ca} -gencrl -crldays 1 -out client-crl.pem`);
  }

  #read(file) {
    return readFile(path.join(this.#folder, file));
  }

  #openssl(words) {
    return promisify(execFile)("openssl", words.split(" "), { cwd: this.#folder });
  }
}
