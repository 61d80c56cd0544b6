#!/usr/bin/env node
import { onceEach, onWarning } from "../src/base/index.js";
import { explain, statusOf } from "./failure.js";
import { program } from "./program.js";

// A reader that has seen enough, such as `head`, closes the pipe.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || stream === process.stderr) return;
    process.stderr.write(`xhist: cannot write to standard output: ${explain(error)}\n`);
    process.exitCode = 1;
  });
}

onWarning(
  onceEach(({ message }) => {
    process.stderr.write(`xhist: warning: ${explain(message)}\n`);
    if (process.env.XHIST_DEBUG) console.error(message);
  }),
);

try {
  await program().parseAsync();
} catch (error) {
  const status = statusOf(error);
  const line = status === 0 ? undefined : explain(error);
  if (line) process.stderr.write(`xhist: ${line}\n`);
  if (line && process.env.XHIST_DEBUG) console.error(error);
  process.exitCode = status;
}
