// What fetch() cannot do: send half a request, leave a reply unread, set Host, or trust one certificate.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { join } from "node:path";

import { eventually } from "./daemon.mjs";

/** A request's line and headers. */
export const head = (method, path, headers = {}) =>
  [
    `${method} ${path} HTTP/1.1`,
    ...Object.entries({ Host: "localhost", ...headers }).map((pair) => pair.join(": ")),
    "",
    "",
  ].join("\r\n");

export const bearer = (token) => ({ headers: { Authorization: `Bearer ${token}` } });

/** One connection to a daemon. `received` is what has come so far. */
export class Wire {
  received = "";
  isClosed = false;

  static async open(daemon, text = "", { reads = true } = {}) {
    const wire = new Wire();
    const socket = (wire.socket = connect(daemon.port, "127.0.0.1").unref());
    socket.on("error", () => {}).on("close", () => (wire.isClosed = true));
    if (reads) socket.on("data", (bytes) => (wire.received += bytes));
    await once(socket, "connect");
    socket.write(text);
    return wire;
  }

  closed() {
    return eventually(() => this.isClosed, "the daemon to close a connection");
  }

  /** The status and the `code` of the problem document that it is sent. */
  async problem() {
    const found = await eventually(() => /HTTP\/1.1 ([45]\d\d)[^]*?\r\n\r\n(.*)\n/.exec(this.received), "a refusal");
    return [Number(found[1]), JSON.parse(found[2]).code];
  }
}

/** Resolves once the headers have come. `text` then grows, until `ended` resolves. */
export function begin(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const request = (url.startsWith("https") ? https : http).request(url, { agent: false, ...options }, (response) => {
      const reply = {
        status: response.statusCode,
        headers: response.headers,
        text: "",
        close: () => request.destroy(),
      };
      response.setEncoding("utf8").on("data", (text) => (reply.text += text));
      reply.ended = new Promise((done) => response.on("error", () => {}).on("close", done));
      response.on("close", () => (reply.hasEnded = true));
      resolve(reply);
    });
    request.on("error", reject).end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

/** A whole reply, with `body` if it is JSON. */
export async function send(url, options) {
  const reply = await begin(url, options);
  await reply.ended;
  if (/json/.test(reply.headers["content-type"] ?? "")) reply.body = JSON.parse(reply.text);
  return reply;
}

/** In place of a daemon's `request`, where a connection that is kept alive would be counted, or be cut. */
export async function requestAlone(method, path, body, options) {
  const reply = await send(this.url + path, { method, body, ...options });
  return {
    status: reply.status,
    headers: new Headers(reply.headers),
    bytes: reply.text,
    body: reply.body ?? reply.text,
  };
}

/** One figure of /metrics. */
export async function metric(daemon, name) {
  const line = (await daemon.ok("GET", "/metrics")).split("\n").find((text) => text.startsWith(`${name} `));
  assert.ok(line, `there is no metric ${name}`);
  return Number(line.slice(name.length));
}

export const metricReaches = (daemon, name, value) =>
  eventually(async () => (await metric(daemon, name)) === value, `${name} to be ${value}`);

/** A self-signed certificate for 127.0.0.1. */
export function makeCertificate(folder, name = "site") {
  const [certificate, key] = ["pem", "key"].map((suffix) => join(folder, `${name}.${suffix}`));
  const words =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mcud -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
  execFileSync("openssl", [...words.split(" "), "-out", certificate, "-keyout", key], { stdio: "pipe" });
  return { certificate, key, ca: readFileSync(certificate) };
}
