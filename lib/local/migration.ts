/** Brings a data folder of format 1, whose objects lie in `objects/` by hash alone, to the present format. */
import * as fs from "node:fs";
import { join } from "node:path";
import {
  FOLDER_FORMAT,
  FORMAT_FILE,
  FORMAT_TEXT,
  formatOf,
  namesIn,
  PRIVATE_FILE,
  PRIVATE_FOLDER,
} from "./data-folder.ts";
import type { Lease } from "./lease.ts";
import { groupOf, groupPath, isObjectName, objectName, readHeader, setAside } from "./object-file.ts";

function removeIfEmpty(folder: string): void {
  if (fs.existsSync(folder) && namesIn(folder).length === 0) fs.rmdirSync(folder);
}

/**
 * Each object moves by one rename, and every start moves what is left, so a kill at any moment loses nothing.
 * Returns whether any object moved.
 */
export function migrate(lease: Lease, onWarning: (warning: string) => void): boolean {
  const { dataFolder } = lease;
  // First, so that an earlier release refuses the folder and never shows half of it.
  if (formatOf(dataFolder) !== FOLDER_FORMAT) lease.write(join(dataFolder, FORMAT_FILE), [FORMAT_TEXT]);
  const objects = join(dataFolder, "objects");
  let moved = false;
  for (const name of namesIn(objects).filter(isObjectName)) {
    const from = join(objects, name);
    for (const file of namesIn(from).filter(isObjectName)) {
      lease.renew();
      const path = join(from, file);
      const header = readHeader(path);
      fs.chmodSync(path, PRIVATE_FILE.mode);
      if (header) {
        const to = groupPath(dataFolder, header.bucket, groupOf(header.key));
        fs.mkdirSync(to, PRIVATE_FOLDER);
        fs.renameSync(path, join(to, objectName(header.key)));
      } else onWarning(setAside(dataFolder, path));
      moved = true;
    }
    removeIfEmpty(from);
  }
  removeIfEmpty(objects);
  return moved;
}
