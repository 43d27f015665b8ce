import { build } from "esbuild";
import { defineConfig, type Plugin } from "vitest/config";

// No test may find real credentials or ask a metadata address for them.
const env = {
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
};

/** Vitest reads every imported constant through a getter, which makes the solvers' hot loops 10 times slower. */
const bundledSolvers: Plugin = {
  name: "bundled-solvers",
  enforce: "pre",
  async load(id) {
    if (!/\/lib\/solver\/(line|graph)\//.test(id)) return null;
    const { outputFiles } = await build({ entryPoints: [id], bundle: true, write: false, format: "esm" });
    return outputFiles[0].text;
  },
};

export default defineConfig({
  plugins: [bundledSolvers],
  test: {
    include: ["test/**/*.test.ts"],
    tags: [{ name: "slow", description: "Left out of `npm test`. CI runs these with `npm run test:slow`." }],
    globalSetup: "test/support/build.ts",
    env,
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
