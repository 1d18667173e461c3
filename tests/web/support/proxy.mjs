// A daemon with --auth as a school runs it: under a sub-path, behind a proxy that chooses it by the lab.
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { Daemon } from "../../api/support/daemon.mjs";

const SUB_PATH = "/mcud";
/** Any other path under /v1 would reach a daemon that may not have the caller's lab. */
const ROUTABLE = new RegExp(`^${SUB_PATH}/(?!v1/)|^${SUB_PATH}/v1/(labs|session)\\b`);

export async function startBehindProxy() {
  const daemon = new Daemon();
  const proxy = createServer((request, response) => {
    const { url, method, headers } = request;
    if (!ROUTABLE.test(url)) return response.writeHead(404).end();
    const onward = forward(daemon.url + url.slice(SUB_PATH.length), { method, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    onward.on("error", () => response.destroy());
    response.on("close", () => onward.destroy());
    request.pipe(onward);
  });
  await once(proxy.unref().listen(0, "127.0.0.1"), "listening");
  daemon.publicUrl = `http://127.0.0.1:${proxy.address().port}${SUB_PATH}/`;
  daemon.flags = ["--auth", "--public-url", daemon.publicUrl];
  return daemon.start();
}
