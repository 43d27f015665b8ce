/** Finds a deployed stack's bucket and queues by its outputs. Credentials and region come from the SDK's usual places. */
import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { InputError, messageOf } from "../common/errors.ts";
import { clientSettings, type Host, openBackend } from "../store/backend.ts";
import { WIRING_OUTPUTS, wiringOf } from "../store/settings.ts";

async function outputsOf(stack: string) {
  const cloudFormation = new CloudFormationClient(clientSettings());
  try {
    const { Stacks = [] } = await cloudFormation.send(new DescribeStacksCommand({ StackName: stack }));
    return Stacks[0]?.Outputs ?? [];
  } catch (error) {
    const advice = "Check its name, and AWS_PROFILE and AWS_REGION";
    throw new InputError(`cannot look up the stack "${stack}": ${messageOf(error).replace(/\.$/, "")}. ${advice}`);
  } finally {
    cloudFormation.destroy();
  }
}

export async function openDeployed(stack: string): Promise<Host> {
  const outputs = await outputsOf(stack);
  const wiring = wiringOf((part) => {
    const name = WIRING_OUTPUTS[part];
    const found = outputs.filter(({ OutputKey = "" }) => new RegExp(`${name}([0-9A-F]{8})?$`).test(OutputKey));
    if (found.length === 1) return found[0].OutputValue ?? "";
    const fault = found.length === 0 ? `it has no output ${name}` : "it holds the construct more than once";
    throw new InputError(`cannot use the stack "${stack}": ${fault}`);
  });
  const backend = openBackend(wiring);
  return { backend, work: async () => {}, othersWork: async () => true, close: backend.close };
}
