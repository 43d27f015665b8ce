import type { Listed } from "./bucket-reader.ts";
import type { Failure } from "./records.ts";

/** Whether S3 wrote an object after SQS was sent a message. S3 may have rounded its time up to a whole second. */
export function isAfter({ modified }: Pick<Listed, "modified">, sentAt: number): boolean {
  return modified - (modified % 1000 === 0 ? 1000 : 0) > sentAt;
}

/** Whether a mark is about the instance's present upload. The same bytes uploaded again are a new attempt. */
export function isAbout({ inputETag, sentAt = Infinity }: Failure, mark: Listed, instance: Listed): boolean {
  return (
    (inputETag ?? instance.etag) === instance.etag && instance.modified <= mark.modified && !isAfter(instance, sentAt)
  );
}
