/**
 * The one place where requests are tried again. The SDK's own retries are off: they share one budget among all requests
 * in flight, and cover neither a streamed request, a cut reply nor a batch that partly failed.
 */
import { setMaxListeners } from "node:events";
import pRetry, { type Options } from "p-retry";
import { AccessDeniedError, ElectricMailError, messageOf, OutageError } from "../common/errors.ts";

export interface RetryPolicy extends Pick<Options, "retries" | "minTimeout"> {
  /** How long a request is tried after its first failure. */
  seconds: number;
  /** Told once a request has failed for a second, and again now and then while that lasts. */
  onWaiting?: (message: string) => void;
}

const QUIET_MS = 1000;
const REMIND_MS = 20_000;
const PASSING_STATUSES = [408, 409, 429];
const PASSING_NAMES = /Throttl|RequestTimeout|RequestTimeTooSkewed|RequestLimitExceeded/;

/** The HTTP status behind an error of the SDK. */
export function httpStatusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | null)?.$metadata?.httpStatusCode;
}

/** With no status it is the network, unless it is about our own settings or files. A 200 is a reply that was cut. */
function mayPass(error: unknown): boolean {
  const { name = "", message, path } = error as NodeJS.ErrnoException;
  const status = httpStatusOf(error);
  if (status === undefined)
    return !(error instanceof ElectricMailError || path || /Credentials|Region is missing/.test(name + message));
  return (
    status < 300 || (status >= 500 && status !== 501) || PASSING_STATUSES.includes(status) || PASSING_NAMES.test(name)
  );
}

/** A reply to HEAD has no body, so the SDK can only call its error unknown. */
function causeOf(error: unknown): string {
  const status = httpStatusOf(error);
  const text = messageOf(error).split("\n")[0];
  if (status === undefined) return text;
  return text === "UnknownError" ? `HTTP ${status}` : `HTTP ${status}, ${text}`;
}

export class Retrier {
  private readonly closing = new AbortController();
  private toldAt = -Infinity;

  constructor(private readonly policy: RetryPolicy) {
    setMaxListeners(0, this.closing.signal);
  }

  /** @param what Completes "cannot …". */
  async run<T>(what: string, action: (isRepeat: boolean) => Promise<T>): Promise<T> {
    try {
      return await action(false);
    } catch (first) {
      const failure = mayPass(first) ? this.repeat(first, () => action(true)) : Promise.reject(first);
      return failure.catch((cause) => Promise.reject(this.explained(what, cause)));
    }
  }

  /** Ends all waiting. */
  close(): void {
    this.closing.abort(new ElectricMailError("the client is closed"));
  }

  private repeat<T>(first: unknown, action: () => Promise<T>): Promise<T> {
    const { seconds, onWaiting, retries = Infinity, minTimeout = 25 } = this.policy;
    const start = performance.now();
    return pRetry((attempt) => (attempt === 1 ? Promise.reject(first) : action()), {
      retries,
      minTimeout,
      maxTimeout: 2000,
      randomize: true,
      maxRetryTime: 1000 * seconds,
      signal: this.closing.signal,
      shouldRetry: ({ error }) => {
        if (!mayPass(error)) return false;
        const now = performance.now();
        if (now - start >= QUIET_MS && now - this.toldAt >= REMIND_MS) {
          this.toldAt = now;
          const left = Math.ceil(seconds - (now - start) / 1000);
          onWaiting?.(`requests are failing (${causeOf(error)}); waiting and trying again for up to ${left} s`);
        }
        return true;
      },
    });
  }

  private explained(what: string, cause: unknown): unknown {
    if (mayPass(cause)) {
      const outage = `the service has been unavailable for ${this.policy.seconds} s (${causeOf(cause)})`;
      return new OutageError(`cannot ${what}: ${outage}. Nothing is lost: try again later`, { cause });
    }
    if (httpStatusOf(cause) !== 403 && !/^AccessDenied/.test((cause as Error).name)) return cause;
    const advice = "Check the credentials, and that they hold the stack's policy";
    return new AccessDeniedError(`cannot ${what}: access denied (${causeOf(cause)}). ${advice}`, { cause });
  }
}
