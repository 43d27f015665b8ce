/** The scanner's hot loop, in AssemblyScript: `scripts/wasm.mjs` compiles it, and `../number-runs.ts` calls it. */
// biome-ignore-all lint/correctness/noPrecisionLoss: whole numbers have 64 bits here

export const TEXT_BYTES = 1 << 16;
/** The text, with room for reads that pass its end. A byte that is no digit or space must follow it. */
export const text: usize = memory.data(TEXT_BYTES + 128, 64);
export const numbers: usize = memory.data(2 * TEXT_BYTES + 128, 64);

/** Where in the text the last `scan` stopped: at the start of a word, or at white space. */
let stoppedAt = 0;

export function position(): i32 {
  return stoppedAt;
}

function spaceBits(at: usize): u64 {
  return u64(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(32))));
}

function digitBits(at: usize): u64 {
  return u64(i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), i8x16.splat(48)), i8x16.splat(9))));
}

/** The number whose 1 to 8 digits start at `at`. Each multiplication joins neighbouring groups of digits. */
function valueAt(at: usize, digits: usize): u32 {
  const ones = (load<u64>(at) << (64 - 8 * u64(digits))) & 0x0f0f0f0f0f0f0f0f;
  const hundreds = ((ones * 2561) >> 8) & 0x00ff00ff00ff00ff;
  const myriads = ((hundreds * 6553601) >> 16) & 0x0000ffff0000ffff;
  return u32((myriads * ((u64(10000) << 32) + 1)) >> 32);
}

/** 64 bytes that hold 32 numbers of one digit. */
function storeDigits(block: usize, to: usize): void {
  for (let at: usize = 0; at < 64; at += 16) {
    const digits = v128.and(v128.load(block + at), i16x8.splat(15));
    v128.store(to + 2 * at, i32x4.extend_low_i16x8_u(digits));
    v128.store(to + 2 * at, i32x4.extend_high_i16x8_u(digits), 16);
  }
}

/**
 * Takes up to `room` numbers from `low` to `high` that a space follows, and writes them to `numbers`, less `low`.
 * Returns how many. It looks at 64 bytes at a time, so that no branch depends on a number's length.
 */
export function scan(from: i32, room: i32, low: u32, high: u32): i32 {
  const full = numbers + 4 * usize(min(room, TEXT_BYTES));
  let to = numbers;
  let word = text + from;
  for (let block = word, goesOn = true; goesOn; block += 64) {
    let spaces: u64 = 0;
    let others: u64 = 0;
    for (let at = block + 48; at >= block; at -= 16) {
      spaces = (spaces << 16) | spaceBits(at);
      others = (others << 16) | (digitBits(at) ^ 0xffff);
    }
    others ^= spaces;
    goesOn = others === 0;
    if (goesOn && spaces === 0xaaaaaaaaaaaaaaaa && word === block && low === 0 && high >= 9 && to + 128 <= full) {
      storeDigits(block, to);
      to += 128;
      word += 64;
      continue;
    }
    for (spaces &= (others - 1) & ~others; spaces !== 0; spaces &= spaces - 1) {
      const end = block + usize(ctz(spaces));
      const value = valueAt(word, end - word) - low;
      if (end - word - 1 >= 8 || value > high - low || to === full) {
        goesOn = false;
        break;
      }
      store<u32>(to, value);
      to += 4;
      word = end + 1;
    }
  }
  stoppedAt = i32(word - text);
  return i32(to - numbers) >> 2;
}
