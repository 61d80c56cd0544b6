import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Tests import the built package by its name, and Node loads it untransformed, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
