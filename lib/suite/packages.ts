/** Recognizes the judges' package formats in a listing, and the folders in them that hold no cases. Linear. */
import { posix } from "node:path";
import { KATTIS_DATA } from "./keys.ts";
import { foldersAbove } from "./naming.ts";

interface Format {
  readonly kind: string;
  /** Matches an instance from the package's root on. */
  readonly home: RegExp;
  /** Files at the root that make it certain that this is such a package. */
  readonly markers: readonly string[];
  /** Whether `home` is so common a place that it says nothing without a marker. */
  readonly needsMarker?: true;
  /** Whether a path below the root is outside the cases. Where that is a guess, a key speaks for the file. */
  isAside(path: string, isMarked: boolean, hasKey: boolean): boolean;
}

const KATTIS_FOLDERS =
  /^(?:data\/(?:bad|fuzz|(?:in)?valid_\w+)|attachments|generators|include|submissions|(?:problem_)?statement|\w+_(?:validator|visualizer)s?)\//;

function inFolders(folders: RegExp): Format["isAside"] {
  return (path, isMarked, hasKey) => folders.test(path) && (isMarked || !hasKey);
}

const FORMATS: readonly Format[] = [
  {
    kind: "kattis",
    home: KATTIS_DATA,
    markers: ["problem.yaml", "domjudge-problem.ini"],
    isAside: (path, isMarked) =>
      /^data\/(?:sample|secret)\//.test(path)
        ? isMarked && /\.files\/|(?<!\.in|\.in\.gz)$/i.test(path)
        : isMarked || KATTIS_FOLDERS.test(path),
  },
  {
    kind: "polygon",
    home: /(?<=^|\/)tests\/\d+$/,
    markers: ["problem.xml"],
    isAside: inFolders(/^(?:statements|statement-sections|files|solutions|stresses)\//),
  },
  {
    kind: "cms",
    home: /(?<=^|\/)input\/input[^/]*$/,
    markers: ["task.yaml", "task.yaml.orig", "task.toml", "gen/GEN", "gen/cases.gen"],
    isAside: inFolders(/^(?:gen|att|testo|statement|sol)\//),
  },
  {
    kind: "tps",
    home: /(?<=^|\/)tests\/[^/]+\.in$/,
    markers: ["subtasks.json", "tests/mapping", "gen/data"],
    needsMarker: true,
    isAside: (path) => !path.startsWith("tests/"),
  },
  {
    kind: "sinol",
    home: /(?<=^|\/)in\/[a-z]+\d[a-z\d]*\.in$/i,
    markers: ["config.yml", "Makefile", "makefile", "makefile.user"],
    needsMarker: true,
    isAside: inFolders(/^(?:(?:prog|doc|attachments|dlazaw)\/|makefile\.in$)/i),
  },
  { kind: "atcoder", home: /(?<=^|\/)in\/[^/]+$/, markers: ["info.toml"], isAside: inFolders(/^gen\//) },
];

/** The packages in a listing, by root folder. */
export type Packages = Map<string, { format: Format; isMarked: boolean }[]>;

const MARKER_NAMES = new Set(FORMATS.flatMap(({ markers }) => markers.map((marker) => posix.basename(marker))));

export function findPackages(cases: readonly { instance: string }[], others: readonly string[]): Packages {
  const markers = new Set(others.filter((path) => MARKER_NAMES.has(path.slice(path.lastIndexOf("/") + 1))));
  const packages: Packages = new Map();
  for (const format of FORMATS) {
    if (format.needsMarker && markers.size === 0) continue;
    const roots = new Set<string>();
    for (const { instance } of cases) {
      const home = format.home.exec(instance);
      if (home) roots.add(instance.slice(0, home.index));
    }
    for (const root of roots) {
      const isMarked = format.markers.some((marker) => markers.has(root + marker));
      if (isMarked || !format.needsMarker) packages.set(root, [...(packages.get(root) ?? []), { format, isMarked }]);
    }
  }
  return packages;
}

/** Whether some package keeps this path outside its cases. */
export function isAside(packages: Packages, path: string, hasKey: boolean): boolean {
  if (packages.size === 0) return false;
  return foldersAbove(path).some((root) =>
    packages.get(root)?.some(({ format, isMarked }) => format.isAside(path.slice(root.length), isMarked, hasKey)),
  );
}

/** The convention that an instance's path follows. */
export function kindOf(instance: string, packages: Packages): string {
  const format = FORMATS.find((each) => {
    const home = each.home.exec(instance);
    return home && packages.get(instance.slice(0, home.index))?.some(({ format }) => format === each);
  });
  if (format) return format.kind;
  const file = instance.slice(instance.lastIndexOf("/") + 1);
  if (/^input[^a-z]*\.txt$/i.test(file)) return "cms";
  if (/^i\.\d+$/i.test(file)) return "usaco";
  if (/^\d+\.\d+\.in$/i.test(file)) return "dmoj";
  if (/^\d+$/.test(file)) return "polygon";
  return /\.dat$/i.test(file) ? "ejudge" : "plain";
}
