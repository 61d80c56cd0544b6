import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

export type Child = Awaited<ReturnType<typeof start>>;

const children = new Set<Child>();

/** Starts a process, and waits until it prints something that matches `ready`. */
async function start(command, parameters, ready) {
  const child = spawn(command, parameters, {
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  let output = "";
  const closed = once(child, "close");
  const handle = {
    /** What it printed, and its status, once it has ended by itself. */
    ended: () => closed.then(([status]) => ({ status, output })),
    signal: (name) => child.kill(name),
    async kill() {
      child.kill("SIGKILL");
      await closed;
    },
  };
  children.add(handle);
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
        if (ready.test(output)) resolve();
      });
    }
    closed.then(() => reject(new Error(`${command} ended early: ${output}`)), reject);
  });
  return handle;
}

/** Runs a module, which finds `input` in scope, until it prints "ready". */
export function script(source, input) {
  return start(
    process.execPath,
    ["--input-type=module", "-e", `const input = JSON.parse(process.argv[1]); ${source}`, JSON.stringify(input)],
    /ready/,
  );
}

export function worker(options) {
  const source = `
    import { startWorker } from "xhist/engine";
    const worker = await startWorker(input);
    process.once("SIGTERM", () => worker.close());
    console.log("ready");`;
  return script(source, { concurrency: 1, lease: 1000, ...options });
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A Redis that forgets everything when it stops. */
export function redisServer(port, folder, ...more) {
  return start(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", folder, ...more],
    /Ready to accept/,
  );
}

export async function killAll() {
  await Promise.all([...children].map((child) => child.kill()));
  children.clear();
}
