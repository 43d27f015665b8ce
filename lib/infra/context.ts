/** The stack's settings from `cdk deploy -c NAME=VALUE`, or from `cdk.json`. */
import { InputError } from "../common/errors.ts";
import { byLane, LANE_NAMES, type LaneName } from "../store/settings.ts";

const CAPS = { least: 2, most: 1000 };

/** One number for every lane, `uploads=10,regrades=4` for some, or the same as an object. */
function capsOf(value: unknown): Partial<Record<LaneName, number>> {
  const text = String(value).trim();
  const pairs =
    typeof value === "object" || text.startsWith("{")
      ? Object.entries(typeof value === "object" ? (value ?? {}) : JSON.parse(text))
      : text.includes("=")
        ? text.split(",").map((pair) => pair.split("=").map((word) => word.trim()))
        : Object.entries(byLane(() => text));
  const capOf = ([lane, cap]: unknown[]) => {
    if (!LANE_NAMES.includes(lane as LaneName))
      throw new InputError(`maxConcurrency: there is no lane "${lane}"; there are ${LANE_NAMES.join(", ")}`);
    if (!Number.isInteger(Number(cap)) || Number(cap) < CAPS.least || Number(cap) > CAPS.most)
      throw new InputError(`maxConcurrency: a cap is a whole number from ${CAPS.least} to ${CAPS.most}, not "${cap}"`);
    return [lane, Number(cap)];
  };
  return Object.fromEntries(pairs.map(capOf));
}

export function propsFromContext(context: (name: string) => unknown) {
  const [caps, notify] = [context("maxConcurrency"), context("notify")];
  const addresses = notify === undefined ? [] : `${notify}`.split(",").map((address) => address.trim());
  const odd = addresses.find((address) => !/^[^\s@]+@[^\s@]+$/.test(address));
  if (odd !== undefined) throw new InputError(`notify: "${odd}" is not an email address`);
  return {
    alarmTopicArn: context("alarmTopic") as string | undefined,
    maxConcurrency: caps === undefined ? undefined : capsOf(caps),
    notify: addresses,
  };
}
