export type { AdaptOptions } from './adapt.js';
export { nmfDecoder, type NMFDecoderOptions } from './decoder.js';
export { nmfHamburger, type NMFHamburgerOptions } from './hamburger.js';
export { klLoss } from './kl-loss.js';
export { nmfLoss } from './nmf-loss.js';
export { nmfLayer, type NMFLayer, type NMFLayerOptions } from './nmf-layer.js';
