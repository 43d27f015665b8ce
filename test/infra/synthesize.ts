import { readFileSync } from "node:fs";
import { join } from "node:path";
import { App, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { ElectricMailStack } from "../../lib/infra/index.ts";
import { ROOT, scratch } from "../support/cli.ts";

/** Synthesizes as `bin/app.ts` does, with the context of `cdk.json`. `change` may spoil the stack first. */
export function synthesize(props = {}, change = (_stack) => {}) {
  const { context } = JSON.parse(readFileSync(join(ROOT, "cdk.json"), "utf8"));
  const app = new App({ context, outdir: scratch() });
  change(new ElectricMailStack(app, "ElectricMail", props));
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return app.synth().getStackByName("ElectricMail").template;
}
