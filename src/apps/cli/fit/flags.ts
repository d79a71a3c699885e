import type { BackendFlags } from '../shared/backend.js';
import type { DiskFlags } from '../shared/disk-flags.js';
import type { InputFlags } from '../shared/input.js';
import type { MeaningFlags } from '../shared/meaning-flags.js';
import type { OutputFlags } from '../shared/output-folder.js';
import type { ImageFlags } from './image-flags.js';
import type { StartFlags } from './start-flags.js';

export interface FitFlags
  extends InputFlags, DiskFlags, OutputFlags, StartFlags, BackendFlags, ImageFlags, MeaningFlags {
  queue?: string;
}
