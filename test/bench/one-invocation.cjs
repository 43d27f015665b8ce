/** Calls a handler's bundle once, as Lambda's runtime does: `node one-invocation.cjs BUNDLE EVENT SECONDS`. */
const [bundle, event, seconds] = process.argv.slice(2);
const deadline = Date.now() + 1000 * seconds;

// As with SIGKILL the handler gets no further step, but the process can still tell its peak memory.
process.on("SIGTERM", () => process.exit(143));

require(bundle)
  .handler(JSON.parse(event), { awsRequestId: "bench", getRemainingTimeInMillis: () => deadline - Date.now() })
  .then(({ batchItemFailures }) => process.exit(batchItemFailures.length));
