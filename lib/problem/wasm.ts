import { ElectricMailError } from "../common/errors.ts";

/** Node's flag that spares WebAssembly its 10 GB of address space an instance, at some cost in speed. */
export const SMALL_ADDRESS_SPACE = "--disable-wasm-trap-handler";

/** A function that makes instances of a module from `scripts/wasm.mjs`. The module is compiled for the first. */
export function instancesOf<Exports>(base64: string): () => Exports {
  let compiled: WebAssembly.Module | undefined;
  return () => {
    compiled ??= new WebAssembly.Module(Buffer.from(base64, "base64"));
    try {
      return new WebAssembly.Instance(compiled).exports as Exports;
    } catch (cause) {
      const hint = `under a limit on address space (ulimit -v), set NODE_OPTIONS=${SMALL_ADDRESS_SPACE}`;
      throw new ElectricMailError(`there is no memory for WebAssembly: ${hint}`, { cause });
    }
  };
}

/** Whether the process may reserve the address space for the parser's instance and the solver's. */
export function hasRoomForWasm(): boolean {
  try {
    Array.from({ length: 2 }, () => new WebAssembly.Memory({ initial: 1 }));
    return true;
  } catch {
    return false;
  }
}
