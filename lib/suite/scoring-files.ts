/** Which files of a listing bear on the score. Each pattern matches from the folder governed. */

const below = (pattern: RegExp, flags = "") => new RegExp(`(?<=^|/)(?:${pattern.source})$`, flags);

/** What each judge's reader in `points/` reads. */
export const JUDGE_FILES = {
  kattis: below(/(?:testdata|test_group|problem)\.yaml/),
  polygon: below(/problem\.xml/),
  dmoj: below(/init\.yml/),
  cms: below(/task\.(?:yaml|yaml\.orig|toml)|gen\/(?:GEN|cases\.gen|gen\.toml)/),
  tps: below(/subtasks\.json|problem\.json|tests\/mapping|gen\/data|subtasks\/[^/]+\.json/),
  // An old package has no settings, and is known by its generator or validator.
  sinol: below(/config\.yml|prog\/[^/]+(?:ingen|inwer)\.\w+/),
};

/** Checkers and graders, which may give part of a case's points. They are named and never run. */
export const SCORING_PROGRAM = below(
  /(?:check|cor|checker)\/(?:checker|correttore|manager)(?:\.\w+)?|prog\/[^/]+chk\.\w+|(?:graders|output_validator)\/[^/]+|files\/cms_conf\.py/,
);

/** A file whose name says that it holds points, in a format that we do not read. */
const POINTS_FILE = below(
  /(?:[a-z]+[-_.])?(?:scor(?:es?|ing)|points|subtasks?|weights|grading|groups|valuer|marks|rubric)(?:[-_][a-z]+)?(?:\.(?:txt|[ct]sv|json|ya?ml|toml|xml|cfg|conf|ini))?/,
  "i",
);

/** Settings of other judges, of which only the content can tell. */
const SETTINGS_FILE = below(
  /(?:config|problem|task|data|meta(?:data)?|info|init|settings|judge|spec|tests?|test_?(?:cases|data|set|group)|cases)\.(?:json|ya?ml|toml|xml)|[^/]+\.(?:cfg|conf|ini|properties)/,
  "i",
);

/** Whether a key or a text speaks of points. */
export const SCORING_WORDS =
  /scor(?:e|ing)|(?<!end|entry|check)point|subtask|weight|depend|grading|aggregat|partial|penalt|bonus/i;
const CMS_WORDS = /#[ \t]*ST[ \t]*:|total_value/;

const TELLING_NAMES = [...Object.values(JUDGE_FILES), SCORING_PROGRAM, POINTS_FILE];
const PATTERNS = [...TELLING_NAMES, SETTINGS_FILE];

/** Whether a file that no judge reads should be named. The zero bytes are what is left of UTF-16 read as UTF-8. */
export function looksLikeScoring(path: string, text: string): boolean {
  const plain = text.replaceAll("\0", "");
  return POINTS_FILE.test(path) || SCORING_WORDS.test(plain) || CMS_WORDS.test(plain);
}

/** Whether a file that `governedFolder` accepts turns out to have nothing to do with the score. */
export function isOtherSettings(path: string, text: string): boolean {
  return !TELLING_NAMES.some((pattern) => pattern.test(path)) && !looksLikeScoring(path, text);
}

/** The folder whose cases a file may score, or null if it is no scoring file. */
export function governedFolder(path: string): string | null {
  for (const pattern of PATTERNS) {
    const match = pattern.exec(path);
    if (match) return path.slice(0, match.index);
  }
  return null;
}
