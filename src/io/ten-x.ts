import { anyOf, refusal, words } from './advice.js';
import { quote } from './messages.js';
import { keepLines } from './select.js';
import type { Reading } from './types.js';

/** Cell Ranger's features take their symbols as names. */
export function nameFeatures(ids?: string[], symbols?: string[], types?: string[]) {
  return {
    rowNames: ids?.map((id, k) => symbols?.[k] || id) ?? symbols,
    rowAnnotations: { ...(ids && { id: ids }), ...(types && { feature_type: types }) },
  };
}

/** Keeps the features of the type that is wanted, or notes that there are several types. */
export function chooseFeatureType(name: string, reading: Reading, wanted?: string): Reading {
  const { feature_type, feature_types } = reading.rowAnnotations ?? {};
  const types = feature_type ?? feature_types ?? [];
  const known = [...new Set(types)].filter(Boolean);
  if (wanted === undefined) {
    if (known.length > 1) reading.notes.push(`mixed feature types (${known.join(', ')})`);
    return reading;
  }
  if (known.length === 0) {
    throw refusal(words`${name} gives no feature types; leave out ${{ featureType: undefined }}.`);
  }
  if (!known.includes(wanted)) {
    const choices = anyOf(known.map((featureType) => ({ featureType })));
    throw refusal(words`${name} has no features of type ${quote(wanted)}. Use ${choices}.`);
  }
  reading.notes.push(`only the features of type ${quote(wanted)}`);
  return keepLines(reading, 0, (k) => types[k] === wanted);
}
