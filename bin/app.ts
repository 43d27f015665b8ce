/** The CDK app behind `cdk.json`. `docs/deploying.md` lists what `-c` can set. */
import { App, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { propsFromContext } from "../lib/infra/context.ts";
import { ElectricMailStack } from "../lib/infra/index.ts";

const app = new App();
const context = (name: string) => app.node.tryGetContext(name);
new ElectricMailStack(app, context("name") ?? "ElectricMail", propsFromContext(context));
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
app.synth();
