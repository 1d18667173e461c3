// Clients that stall, vanish or never read. Each must be let go, and must hold up nobody meanwhile.
import assert from "node:assert/strict";
import { describe } from "node:test";

import { capped } from "./support/capped.mjs";
import { eventually } from "./support/daemon.mjs";
import { counter, ENDLESS, toggler } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";
import { head, metric, metricReaches, requestAlone, Wire } from "./support/wire.mjs";

const impatient = { flags: ["--client-timeout", "2"], launcher: capped(96), request: requestAlone };

function drip(wire) {
  const timer = setInterval(() => wire.socket.write("x"), 50);
  wire.socket.on("close", () => clearInterval(timer));
  return wire;
}

function post(path, body) {
  const text = JSON.stringify(body);
  return head("POST", path, { "Content-Length": text.length }) + text;
}

describe("clients", { concurrency: true }, () => {
  daemonTest(
    "one that stalls or drips is cut off, and its change is not made",
    async (daemon) => {
      const chip = await daemon.chip(counter);
      const before = await chip.get("/firmware");
      const upload = (headers) => head("PUT", `${chip.path}/firmware`, headers);
      const silent = await Wire.open(daemon);
      const begun = [
        await Wire.open(daemon, "GET /healthz HTTP/1.1\r\nHost: loc"),
        await Wire.open(daemon, upload({ "Content-Length": 9999 }) + toggler),
        await Wire.open(daemon, upload({ "Transfer-Encoding": "chunked" }) + "5\r\n; abc\r\n"),
      ];
      const dripping = [
        drip(await Wire.open(daemon, "GET /healthz HTTP/1.1\r\nX-Slow: ")),
        drip(await Wire.open(daemon, upload({ "Content-Length": 99_999 }))),
      ];
      await daemon.ok("GET", "/healthz");
      for (const wire of begun) assert.deepEqual(await wire.problem(), [408, "request-timeout"]);
      for (const wire of [silent, ...begun, ...dripping]) await wire.closed();
      assert.equal(silent.received, "");
      assert.equal(await metric(daemon, "mcud_http_timeouts_total"), 5);
      assert.deepEqual(await chip.get("/firmware"), before);
    },
    impatient,
  );

  daemonTest(
    "one that waits for a long run or a quiet stream is not",
    async (daemon) => {
      const [busy, quiet] = [await daemon.chip(counter), await daemon.chip(counter)];
      const stream = await Wire.open(daemon, head("GET", `${quiet.path}/events`));
      await eventually(() => stream.received.includes("event: chip"));
      const { stop } = await busy.post("/run", { cycles: ENDLESS, timeout: "3200ms" });
      assert.equal(stop.reason, "timeout");
      await quiet.post("/run", { cycles: 70 });
      await eventually(() => stream.received.includes('"elapsed":70'), "the stream to go on");
    },
    impatient,
  );

  daemonTest(
    "one that never reads holds up no chip, and loses its connection",
    async (daemon) => {
      const chip = await daemon.chip(toggler);
      await chip.post("/run", { cycles: 1_000_000 });
      const deaf = { reads: false };
      await Wire.open(daemon, head("GET", `${chip.path}/trace?limit=100000`).repeat(12), deaf);
      const watcher = await Wire.open(daemon, head("GET", `${chip.path}/events`), deaf);
      await eventually(() => watcher.socket.readableLength, "the stream to open");
      await eventually(async () => {
        assert.equal((await chip.post("/run", { cycles: 90_000 })).stop.reason, "limit");
        return (await metric(daemon, "mcud_http_streams")) === 0;
      }, "the stream to be dropped");
      await metricReaches(daemon, "mcud_http_in_transit_bytes", 0);
    },
    impatient,
  );

  daemonTest("those that vanish leave no run, stream, upload or connection behind", async (daemon) => {
    const chip = await daemon.chip(counter);
    const wires = [await Wire.open(daemon, post(`${chip.path}/run`, { cycles: ENDLESS }))];
    for (let i = 0; i < 20; i++) {
      wires.push(await Wire.open(daemon, head("GET", `${chip.path}/events`)));
      wires.push(
        await Wire.open(daemon, head("PUT", `${chip.path}/firmware`, { "Content-Length": 100_000 }) + "; half"),
      );
    }
    await metricReaches(daemon, "mcud_http_streams", 20);
    await metricReaches(daemon, "mcud_http_in_transit_bytes", 2_000_000);
    await metricReaches(daemon, "mcud_boards_running", 1);
    const connections = await metric(daemon, "mcud_http_connections");
    wires.forEach(({ socket }, i) => (i % 3 ? socket.destroy() : socket.resetAndDestroy()));
    for (const name of ["mcud_http_streams", "mcud_http_in_transit_bytes", "mcud_boards_running"]) {
      await metricReaches(daemon, name, 0);
    }
    await eventually(async () => (await metric(daemon, "mcud_http_connections")) <= connections - wires.length);
    assert.equal((await chip.get()).stop.reason, "cancelled");
  });

  // With exactly 128 sockets ready at once, libmicrohttpd's epoll loop would stall.
  daemonTest("128 changes that arrive at once are each made once", async (daemon) => {
    const chips = await Promise.all([1, 2, 3, 4].map(() => daemon.chip(counter)));
    const wires = await Promise.all(Array.from({ length: 128 }, () => Wire.open(daemon)));
    process.kill(daemon.pid, "SIGSTOP");
    wires.forEach(({ socket }, i) => socket.write(post(`${chips[i % 4].path}/snapshots`, { name: `s${i}` })));
    process.kill(daemon.pid, "SIGCONT");
    for (const wire of wires) assert.match(await eventually(() => wire.received), /^HTTP\/1.1 201/);
    for (const chip of chips) assert.equal((await chip.get("/snapshots")).snapshots.length, 32);
  });

  daemonTest("none of them keeps the daemon from stopping", async (daemon) => {
    const chip = await daemon.chip(toggler);
    await Wire.open(daemon, head("GET", `${chip.path}/events`), { reads: false });
    await Wire.open(daemon, head("PUT", `${chip.path}/firmware`, { "Content-Length": 100_000 }));
    await Wire.open(daemon, "GET /hea");
    const runner = await Wire.open(daemon, post(`${chip.path}/run`, { cycles: ENDLESS }));
    await metricReaches(daemon, "mcud_boards_running", 1);
    await daemon.stop();
    await eventually(() => runner.received.includes('"reason":"cancelled"'), "the run's reply");
  });
});
