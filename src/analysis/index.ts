export { explain, type ExplainOptions, type Explanation } from './explain.js';
export type { KnownComponents } from './known.js';
