/** One instance of a Lambda function. It loads its bundle with import(), as the Node 24 runtime does. */
import { pathToFileURL } from "node:url";

const loading = import(pathToFileURL(process.argv[2]));
process.on("disconnect", () => process.exit());
process.on("message", async ({ event, deadline }) => {
  const module = await loading;
  const context = { awsRequestId: crypto.randomUUID(), getRemainingTimeInMillis: () => deadline - Date.now() };
  process.send(await (module.handler ?? module.default.handler)(event, context));
});
