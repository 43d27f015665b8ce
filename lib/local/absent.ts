import type { Backend, Host } from "../store/backend.ts";
import { NoDataFolderError } from "./data-folder.ts";

/** Stands in for a data folder that is not there: it lists nothing, and refuses all else. Rethrows any other error. */
export function absentHost(error: unknown, onWarning?: (warning: string) => void): Host {
  if (!(error instanceof NoDataFolderError)) throw error;
  onWarning?.(error.message);
  const refuse = () => Promise.reject(error);
  const page = async () => ({ objects: [], folders: [] });
  const part = new Proxy({}, { get: (_, name) => (name === "page" ? page : refuse) });
  const backend = { bucket: part, queues: part } as Backend;
  return { backend, work: refuse, othersWork: async () => false, close: async () => {} };
}
