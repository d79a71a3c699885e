import type { DataFlags } from '../shared/data-flags.js';
import type { ImageFlags } from './image-flags.js';
import type { StartFlags } from './start-flags.js';

export interface FitFlags extends DataFlags, StartFlags, ImageFlags {
  queue?: string;
}
