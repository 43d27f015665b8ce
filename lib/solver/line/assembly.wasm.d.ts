/** `assembly/`, compiled to WebAssembly. `npm run build` writes the module. */
export const base64: string;
