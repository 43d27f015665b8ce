const ITEMS_A_PIECE = 500;

/** An object as one line of JSON, in pieces, since a million cases would pass the longest string that Node can hold. */
export function* jsonPieces(object: object): Generator<string> {
  let lead = "{";
  for (const [name, value] of Object.entries(object)) {
    if (value === undefined) continue;
    yield `${lead}${JSON.stringify(name)}:`;
    lead = ",";
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (let at = 0; at < value.length; at += ITEMS_A_PIECE) {
        yield (at === 0 ? "[" : ",") + JSON.stringify(value.slice(at, at + ITEMS_A_PIECE)).slice(1, -1);
      }
      yield "]";
    }
  }
  yield lead === "{" ? "{}" : "}";
}
