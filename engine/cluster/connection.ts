import type { Redis } from "ioredis";
import { XhistError } from "../../src/base/index.js";
import type { Address } from "./address.js";

const RETRY_MILLISECONDS = 250;

/** The optional packages, and a client that is ready. */
export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly client: Redis;
  /** Ends the client, and stops the copies that BullMQ has made of it from reconnecting. */
  end(): void;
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
  const end = (): void => {
    connected = false;
    client.disconnect();
  };
  return { bullmq, client, end };
}
