/** Finds things in a synthesized template. */

/** `[logical id, properties]` of each resource of a type. */
export const resourcesOf = (template, type) =>
  Object.entries(template.Resources).flatMap(([id, { Type, Properties }]) =>
    Type === `AWS::${type}` ? [[id, Properties]] : [],
  );

/** The value of the output that has `name` in its id. */
export const outputOf = (template, name) => Object.entries(template.Outputs).find(([id]) => id.includes(name))[1].Value;

/** The function, its event source and its role's statements, for the queue with this logical id. */
export function laneOf(template, queue) {
  const [, source] = resourcesOf(template, "Lambda::EventSourceMapping").find(
    ([, { EventSourceArn }]) => EventSourceArn["Fn::GetAtt"][0] === queue,
  );
  const lambda = template.Resources[source.FunctionName.Ref].Properties;
  const policies = resourcesOf(template, "IAM::Policy").filter(
    ([, { Roles }]) => Roles[0].Ref === lambda.Role["Fn::GetAtt"][0],
  );
  return { source, lambda, statements: policies.flatMap(([, { PolicyDocument }]) => PolicyDocument.Statement) };
}
