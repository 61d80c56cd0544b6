import type { Redis } from "ioredis";
import { XhistError } from "../../src/base/index.js";
import type { Address } from "./address.js";

const RETRY_MILLISECONDS = 250;
/** How a server that has become a replica answers a write, in a script too, and ends a command that waits. */
const DEMOTED = /\bREADONLY\b|^UNBLOCKED\b/;
const RESEND = 2;
/** Silence is counted in looks rather than in time, since this thread may have been too busy to listen. */
const [LOOKS, SHORTEST_SILENCE] = [4, 1000];

/** The optional packages, and a client that is ready. */
export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly client: Redis;
  /** Ends the client, and stops the copies that BullMQ has made of it from reconnecting. */
  end(): void;
}

/** A primary whose machine has died closes no connection, and the system would wait a quarter of an hour for it. */
function dropWhenSilent(client: Redis, milliseconds: number): NodeJS.Timeout {
  let [heard, silentLooks] = [0, 0];
  const look = (): void => {
    const { stream, commandQueue, status } = client;
    const waits = status !== "connecting" && commandQueue.length > 0 && stream.writableLength === 0;
    silentLooks = waits && stream.bytesRead === heard ? silentLooks + 1 : 0;
    heard = stream.bytesRead;
    if (silentLooks === LOOKS) stream.destroy();
  };
  return setInterval(look, Math.max(SHORTEST_SILENCE, milliseconds) / LOOKS).unref();
}

/** The first attempt must succeed. After it, the client reconnects for ever, and its commands wait. */
export async function connect(address: Address): Promise<Connection> {
  const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]).catch((cause) => {
    const message = "a cluster needs the packages bullmq and ioredis; install them with `npm install bullmq ioredis`";
    throw new XhistError("UNSUPPORTED", message, { cause });
  });
  let connected = false;
  const client = new ioredis.Redis(address.href, {
    lazyConnect: true,
    // BullMQ's workers insist on this.
    maxRetriesPerRequest: null,
    retryStrategy: () => (connected ? RETRY_MILLISECONDS : null),
    // After a failover the old primary keeps its connections, while its name leads to the new one.
    reconnectOnError: ({ message }) => connected && DEMOTED.test(message) && RESEND,
    disconnectTimeout: 100,
  });
  // The error that `connect` gives says only that the connection closed; and a database that is not there fails only here.
  const refused = new Promise<never>((_, reject) => client.on("error", reject));
  try {
    await address.reply(Promise.race([refused, client.connect().then(() => client.ping())]));
  } catch (error) {
    client.disconnect();
    throw error;
  }
  connected = true;
  const watch = dropWhenSilent(client, address.timeout / 3);
  const end = (): void => {
    clearInterval(watch);
    connected = false;
    client.disconnect();
  };
  return { bullmq, client, end };
}
