/** Finds a deployed stack's bucket and queues by its outputs. Credentials and region come from the SDK's usual places. */
import { CloudFormationClient, DescribeStacksCommand, type Stack } from "@aws-sdk/client-cloudformation";
import { InputError, messageOf } from "../common/errors.ts";
import { clientSettings, commandRetry, type Host, openBackend } from "../store/backend.ts";
import { Retrier, type RetryPolicy } from "../store/retrying.ts";
import { WIRING_OUTPUTS, wiringOf } from "../store/settings.ts";

/** S3 takes about five minutes to start a new notification, and a deploy a few more to get to it. */
const EVENTS_START_MS = 12 * 60_000;

async function describe(stack: string, retry: RetryPolicy): Promise<Stack | undefined> {
  const cloudFormation = new CloudFormationClient(clientSettings());
  try {
    const send = () => cloudFormation.send(new DescribeStacksCommand({ StackName: stack }));
    return (await new Retrier(retry).run("reach CloudFormation", send)).Stacks?.[0];
  } catch (error) {
    const advice = "Check its name, and AWS_PROFILE and AWS_REGION";
    throw new InputError(`cannot look up the stack "${stack}": ${messageOf(error).replace(/\.$/, "")}. ${advice}`);
  } finally {
    cloudFormation.destroy();
  }
}

export async function openDeployed(stack: string, onWarning?: (warning: string) => void): Promise<Host> {
  const retry = commandRetry(onWarning);
  const { Outputs = [], CreationTime, LastUpdatedTime = CreationTime } = (await describe(stack, retry)) ?? {};
  const wiring = wiringOf((part) => {
    const name = WIRING_OUTPUTS[part];
    const found = Outputs.filter(({ OutputKey = "" }) => new RegExp(`${name}([0-9A-F]{8})?$`).test(OutputKey));
    if (found.length === 1) return found[0].OutputValue ?? "";
    const lack = `it has no output ${name}${part === "bucket" ? "" : ". Deploy this release to it first"}`;
    throw new InputError(
      `cannot use the stack "${stack}": ${found.length ? "it holds the construct more than once" : lack}`,
    );
  });
  const eventsFrom = (LastUpdatedTime?.getTime() ?? 0) + EVENTS_START_MS;
  const backend = openBackend(wiring, { retry, eventsFrom });
  return { backend, work: async () => {}, othersWork: async () => true, close: backend.close };
}
