// TF.js saves a model, and loads one, a layer at a time and without a pause. A layer cannot see its
// model, least of all from inside a wrapper. So an encoder signs in here as its turn comes, and a
// decoder looks for it.

// A program may load both the ESM and the CommonJS build, and only one's classes are registered.
const KEY = Symbol.for('tfjs-nmf.encoders');
const shared = globalThis as { [KEY]?: Map<string, object> };

export function signIn(encoder: { name: string }): void {
  if (!shared[KEY]) queueMicrotask(() => delete shared[KEY]);
  (shared[KEY] ??= new Map()).set(encoder.name, encoder);
}

/** The last encoder of that name to be saved or loaded since the program last paused. */
export const signedIn = (name: string): object | undefined => shared[KEY]?.get(name);
