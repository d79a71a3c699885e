// Sound, text and pictures as matrices, and back. It loads no TensorFlow.js.
export { transpose } from '../matrix/storage.js';
export { decodePicture } from './pictures/decode.js';
export { encodePng, toPictures } from './pictures/draw.js';
export type { Picture } from './pictures/picture.js';
export { pixels, type PictureOptions } from './pictures/pixels.js';
export type { PictureRecipe, Recipe, SoundRecipe, TextRecipe } from './recipe.js';
export { recipeOf } from './recipe-of.js';
export { resynthesize, separate, softMask } from './sound/separate.js';
export type { Sound } from './sound/sound.js';
export { spectrogram, type SoundOptions } from './sound/spectrogram.js';
export { decodeWav, encodeWav } from './sound/wav.js';
export { countWords, type TextOptions } from './text/count-words.js';
export { wordsOf } from './text/words.js';
export type { Features } from './types.js';
