import { setTimeout as sleep } from "node:timers/promises";

export const ATTEMPTS = 6;

export const backOff = (attempt: number) => sleep(Math.random() * 25 * 2 ** attempt);

/**
 * Tries again where the SDK does not: a streamed request, a cut response, a batch that partly failed.
 * An answer in the 400s other than a timeout or throttling will not change, and ends it at once.
 */
export async function retrying<T>(action: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action();
    } catch (error) {
      const status = statusOf(error) ?? 0;
      const isFinal = status >= 400 && status < 500 && status !== 429 && (error as Error).name !== "RequestTimeout";
      if (isFinal || attempt === ATTEMPTS) throw error;
      await backOff(attempt);
    }
  }
}

/** The HTTP status behind an error of the SDK. */
export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | null)?.$metadata?.httpStatusCode;
}
