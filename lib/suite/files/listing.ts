/** Lists an archive of any format that we read. It is held to the limits before any file is unpacked. */
import { InputError } from "../../common/errors.ts";
import type { ByteSource } from "./bytes.ts";
import type { Listing } from "./entries.ts";
import { formatOf } from "./format.ts";
import { followLinks } from "./links.ts";
import { EntryNames, respelledWarning } from "./names.ts";
import type { Tally } from "./tally.ts";
import { tarEntries } from "./tar.ts";
import { zipEntries } from "./zip.ts";

export async function listArchive(source: ByteSource, tally: Tally): Promise<Listing> {
  const format = await formatOf(source);
  if (format === "other") throw new InputError("it is not a folder, a zip or a tar.gz");
  const names = new EntryNames();
  const entries = await (format === "zip"
    ? zipEntries(source, tally, names)
    : tarEntries(source, format === "tar.gz", tally, names));
  const { files, warnings } = followLinks(entries, names.folders, tally);
  return { files, warnings: [...warnings, ...respelledWarning(names.respelled)] };
}
