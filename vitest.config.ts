import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Vitest leaves one core free, which on two cores means one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Each file has a process of its own: tests register accessors, switch the fill path and measure peak memory.
    pool: "forks",
    isolate: true,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Tests import the built package by its name, and Node loads it untransformed, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
