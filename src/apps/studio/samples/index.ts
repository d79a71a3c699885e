import { baskets } from './baskets.js';
import { faces } from './faces.js';
import { notes } from './notes.js';
import { tune } from './tune.js';

/** Each is made by code from known parts, and suggests the rank that finds them. */
export const SAMPLES = { pictures: faces, text: notes, sound: tune, table: baskets };
